# A study's rule takes a step with `use rule`, and gets its `input` from that step's `to_...`.
# There, `function` is named from within `nested_resetting.studies`. It is called with the settings
# that follow, and with the files of `reads` opened.

from nested_resetting.planning.cost import Cost, memory_to_read
from nested_resetting.planning.places import JOB_SCRIPT
from nested_resetting.planning.planner import Call, Planner
from nested_resetting.planning.schema import largest
from nested_resetting.planning.seeds import Simulation, Simulations


def results_folder():
    return Path(rules.simulate.output[0]).parents[1]


PLANNER = Planner(HOST, ancient, results_folder)
SIMULATIONS = Simulations(SEEDS)
OPENINGS = {}


def by_seed(folder, function, cost=Cost(seconds=60), reads={}, notice="", **settings):
    """Have `simulate` make results/FOLDER/seed{seed}.h5, and `pool` make pooled.h5 beside them."""
    SIMULATIONS.by_folder[folder] = Simulation(function, settings, cost, reads, notice)


def task(step, function, reads, settings):
    return PLANNER.inputs(function, lambda wildcards: Call(step, function, settings, reads))


def to_simulate_once(function, **settings):
    return task("simulate", function, {}, settings | {"seed": SEEDS[0]})


def to_tabulate(function, reads={}, **settings):
    return task("tabulate", function, reads, settings)


def to_judge(function, reads, **settings):
    return task("judge", function, reads, {"effort": effort()} | settings)


def to_draw(figure, tables):
    """The figure "STUDY/NAME" is drawn by the module NAME among that study's figures."""
    study, name = figure.split("/")
    return task("draw", f"{study}.figures.{name}.draw", {"tables": tables}, SETTINGS["figures"])


def effort(section="simulation", key="resets_per_particle"):
    """The setting that lengthens a study's simulations, for the advice of its claims."""
    value, limit = SETTINGS[section][key], largest(section, key)
    return {"key": f"{section}.{key}", "value": value, "limit": limit, "seeds": len(SEEDS)}


def requiring(study):
    """The summary comes first, so that it is written even if a claim fails."""
    folder = folder_of(study)
    reads = {"claims": f"{folder}/claims.json", "summary": f"{folder}/summary.pdf"}
    return Call("require", "", reads=reads)


def opened_by(study, function, tables, keys):
    """Have `function` write the first page of a study's summary, from the settings of `keys`."""
    OPENINGS[study] = function, tables, keys


def summarising(study):
    function, tables, keys = OPENINGS.get(study, ("", [], ["model", "simulation"]))
    pooled = [f"results/{study}/pooled.h5"] if study in SIMULATIONS.by_folder else []
    reads = {
        "claims": f"{folder_of(study)}/claims.json",
        "figures": [path for path in figures_of(study) if path.endswith(".pdf")],
        "tables": tables,
        "simulations": POOLED[-1:] if study == "paper" else pooled,
    }
    arguments = {
        "study": study,
        "target": f"{folder_of(study)}/summary.pdf",
        "settings": chosen(SETTINGS, keys),
        "captions": {name: path.read_text("utf-8") for name, path in captions_of(study).items()},
    }
    return Call("summarise", function, arguments, reads)


def group_of(wildcards):
    return "short" if HOST.wants_group("short") and SIMULATIONS.is_short(wildcards) else None


def start_job(wildcards, input):
    """It takes `input` so that Snakemake does not run a job again when these paths move."""
    return [HOST.python, str(JOB_SCRIPT)]
