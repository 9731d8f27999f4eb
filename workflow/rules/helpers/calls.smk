# A study's rule takes a step with `use rule`, and gets its `input` from that step's `to_...`.
# There, `function` is "STUDY.MODULE.NAME". It is called with the settings that follow, and with the
# files of `reads` opened. docs/study-reference.md explains the helpers that users may rely on.

from nested_resetting.calls import Call
from nested_resetting.pipeline.catalogue import ENVIRONMENT_FILE
from nested_resetting.pipeline.planning.by_point import ByPoint, Points
from nested_resetting.pipeline.planning.cost import Cost, memory_to_read
from nested_resetting.pipeline.planning.listed_rule import ListedRule
from nested_resetting.pipeline.planning.planner import TRIAL, Planner
from nested_resetting.pipeline.planning.seeds import Simulations
from nested_resetting.pipeline.planning.summaries import Summaries

ENVIRONMENTS = WORKFLOW.parent / "envs"


def results_folder():
    return Path(rules.simulate.output[0]).parents[1]


SIMULATIONS = Simulations(SEEDS)
SUMMARIES = Summaries(SETTINGS)
LISTED_RULES = []  # listed_rules.smk makes these
STEP_MINUTES = 60 + len(SEEDS) // 30  # that a job asks of a cluster, unless it simulates
OWN_ENVIRONMENTS = {
    name: path for name in STUDIES if (path := STUDIES[name].folder / ENVIRONMENT_FILE).exists()
}
PLANNER = Planner(
    HOST,
    ancient,
    unpack,
    results_folder,
    SET_ASIDE.causes,
    places=OWNERS,
    environments=[ENVIRONMENTS, *OWN_ENVIRONMENTS.values()],
    seconds_for=SIMULATIONS.seconds_for,
)
planned = PLANNER.inputs


def to_call(step, function, reads, settings):
    files = {name: as_files(reads[name]) for name in reads}
    has_points = any(isinstance(read, Points) for read in reads.values())
    call = Call(function, settings, files, step, by_point=has_points)
    SUMMARIES.note(call)
    return planned(lambda wildcards: call)


def as_files(read):
    """The points of a scan stand for the files of their pooled seeds."""
    if isinstance(read, dict):
        points = read if isinstance(read, Points) else {at: [read[at]] for at in read}
        return {f"results/{folder}/pooled.h5": points[folder] for folder in points}
    return read


def by_seed(folder, function, cost=None, reads={}, notice="", **settings):
    """Have `simulate` make results/FOLDER/seed{seed}.h5, and `pool` make pooled.h5 beside them."""
    require_own_folder(folder)
    call = Call(function, settings, reads, notice=notice)
    SUMMARIES.note(call)
    SIMULATIONS.add(folder, call, cost)


def by_point(function):
    """Simulate and pool each point of the study's scan, with the settings that `function` names."""
    study = owner_of(function.partition(".")[0])
    require_own_folder(study.name)
    found = ByPoint(study, function, SETTINGS, data_file)
    for folder in found.points:
        SUMMARIES.note(found.call_at(folder), found.shared)
        SIMULATIONS.add(folder, found.call_at(folder), found.cost_at(folder))
    return found.points


def to_simulate_once(function, **settings):
    SUMMARIES.note(call := SIMULATIONS.once(Call(function, settings)))
    return planned(lambda wildcards: call)


def to_tabulate(function, reads={}, **settings):
    return to_call("tabulate", function, reads, settings)


def to_judge(function, reads, **settings):
    """Unless `effort` names another setting, an inconclusive claim asks for more seeds."""
    return to_call("judge", function, reads, {"effort": effort("simulation", "seeds")} | settings)


def to_draw(figure, tables):
    """The figure "STUDY/NAME" is drawn by `draw` in that study's file figures/NAME.py."""
    study, name = figure.split("/")
    own = SETTINGS["figures"]
    given = {"dpi": own["dpi"]} | ({"style": data_file(own["style"])} if own["style"] else {})
    return to_call("draw", f"{study}.figures.{name}.draw", {"tables": tables}, given)


def drawn_from(category, figure, tables):
    """Have a rule draw the figure "STUDY/NAME" from these tables."""
    study, name = figure.split("/")
    end = "" if name == study else f"__{name}"
    LISTED_RULES.append(
        ListedRule(
            f"draw_{study}{end}".replace("-", "_"),
            to_draw(figure, tables),
            new_figure(category, figure),
            f"logs/{study}/draw{end}.log",
            "plot",
            is_local=True,
        )
    )


def effort(section="simulation", key="resets_per_particle"):
    """The setting that lengthens a study's simulations, for the advice of its claims."""
    with refusing():
        return effort_in(SETTINGS, section, key)


def effort_of(study):
    """The study's setting `draws` if that is a number, and otherwise the number of seeds."""
    draws = SETTINGS["studies"].get(study, {}).get("draws")
    return (
        effort(f"studies.{study}", "draws")
        if type(draws) in (int, float)
        else effort("simulation", "seeds")
    )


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
    """A rule's conda environment: envs/NAME.yaml, unless the job's study has one of its own.

    It is a plain path wherever that is enough, since --containerize refuses a function.
    """
    if not HOST.names_environments:
        return None
    ours = str(ENVIRONMENTS / f"{name}.yaml")
    if not OWN_ENVIRONMENTS or name == "summarise":
        return ours
    return lambda wildcards, input: str(OWN_ENVIRONMENTS.get(PLANNER.call_of(input).study, ours))


def group_of(wildcards):
    return "short" if HOST.wants_group("short") and SIMULATIONS.is_short(wildcards) else None
