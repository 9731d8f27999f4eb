# A study's rule takes a step with `use rule`, and gets its `input` from that step's `to_...`.
# There, `function` is named from within `nested_resetting.studies`. It is called with the settings
# that follow, and with the files of `reads` opened.

from nested_resetting.planning.cost import Cost, memory_to_read
from nested_resetting.planning.places import JOB_SCRIPT
from nested_resetting.planning.planner import Call, Planner
from nested_resetting.planning.schema import largest
from nested_resetting.planning.seeds import Simulation, Simulations

PLANNER = Planner(HOST, ancient, results=lambda: Path(rules.simulate.output[0]).parents[1])
SIMULATIONS = Simulations(SEEDS)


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
    claims = "results/claims.json" if study == "paper" else f"results/{study}/claims.json"
    return Call("require", "", reads={"claims": claims, "figures": figures_of(study)})


def group_of(wildcards):
    return "short" if HOST.wants_group("short") and SIMULATIONS.is_short(wildcards) else None


def start_job(wildcards, input):
    """It takes `input` so that Snakemake does not run a job again when these paths move."""
    return [HOST.python, str(JOB_SCRIPT)]
