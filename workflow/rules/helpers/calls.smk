# A study's rule takes a step with `use rule`, and gets its `input` from that step's `to_...`.
# There, `function` is "STUDY.MODULE.NAME". It is called with the settings that follow, and with the
# files of `reads` opened. docs/study-reference.md explains the helpers that users may rely on.

from nested_resetting.calls import Call
from nested_resetting.pipeline.catalogue import ENVIRONMENT_FILE
from nested_resetting.pipeline.planning.cost import Cost, memory_to_read
from nested_resetting.pipeline.planning.planner import Planner
from nested_resetting.pipeline.planning.seeds import Simulations
from nested_resetting.pipeline.planning.summaries import Summaries

ENVIRONMENTS = WORKFLOW.parent / "envs"


def results_folder():
    return Path(rules.simulate.output[0]).parents[1]


PLANNER = Planner(HOST, ancient, results_folder, FAULTY.causes)
SIMULATIONS = Simulations(SEEDS)
SUMMARIES = Summaries(SETTINGS)


def planned(name, call_for, cost_for=None):
    """The named inputs of a rule whose jobs make the call `call_for(wildcards)`."""
    return unpack(PLANNER.inputs(name, call_for, cost_for))


def to_call(step, function, reads, settings):
    call = Call(function, settings, {name: as_files(reads[name]) for name in reads}, step)
    SUMMARIES.note(call)
    return planned(function, lambda wildcards: call)


def as_files(read):
    """The points of a scan stand for the files of their pooled seeds."""
    if isinstance(read, dict):
        return {f"results/{folder}/pooled.h5": point for folder, point in read.items()}
    return read


def by_seed(folder, function, cost=None, reads={}, notice="", **settings):
    """Have `simulate` make results/FOLDER/seed{seed}.h5, and `pool` make pooled.h5 beside them."""
    require_own_folder(folder)
    call = Call(function, settings, reads, notice=notice)
    SUMMARIES.note(call)
    SIMULATIONS.add(folder, call, cost)


def to_simulate_once(function, **settings):
    return to_call("simulate", function, {}, settings | {"seed": SEEDS[0]})


def to_tabulate(function, reads={}, **settings):
    return to_call("tabulate", function, reads, settings)


def to_judge(function, reads, **settings):
    """Unless `effort` names another setting, an inconclusive claim asks for more seeds."""
    return to_call("judge", function, reads, {"effort": effort("simulation", "seeds")} | settings)


def to_draw(figure, tables):
    """The figure "STUDY/NAME" is drawn by `draw` in that study's file figures/NAME.py."""
    study, name = figure.split("/")
    return to_call("draw", f"{study}.figures.{name}.draw", {"tables": tables}, SETTINGS["figures"])


def effort(section="simulation", key="resets_per_particle"):
    """The setting that lengthens a study's simulations, for the advice of its claims."""
    with refusing():
        return effort_in(SETTINGS, section, key)


def opened_by(study, function, tables=(), keys=None):
    """Have `function` write the first page of a study's summary, from the settings of `keys`."""
    owner_of(study)
    SUMMARIES.open_with(study, function, tables, keys)


def summarising(study):
    files = {
        "claims": f"{folder_of(study)}/claims.json",
        "figures": [path for path in figures_of(study) if path.endswith(".pdf")],
    }
    target = f"{folder_of(study)}/summary.pdf"
    return SUMMARIES.call(study, owner_of(study), target, list(FIGURES.get(study, {})), files)


def requiring(study):
    """The summary comes first, so that it is written even if a claim fails."""
    folder = folder_of(study)
    reads = {"claims": f"{folder}/claims.json", "summary": f"{folder}/summary.pdf"}
    return Call("", reads=reads, step="require")


def environment(name):
    """A rule's conda environment: envs/NAME.yaml, unless the job's study has one of its own."""

    def of_job(wildcards, input):
        if not HOST.names_environments:
            return None
        call = PLANNER.call_of(input)
        study = STUDIES.get(call.study) if call.step != "summarise" else None
        own = study and study.folder / ENVIRONMENT_FILE
        return str(own if own and own.exists() else ENVIRONMENTS / f"{name}.yaml")

    return of_job


def group_of(wildcards):
    return "short" if HOST.wants_group("short") and SIMULATIONS.is_short(wildcards) else None
