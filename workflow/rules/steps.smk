# The steps of every study: simulate by seed, pool, tabulate, judge, draw, and fail if a claim does.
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
    function = f"{figure.replace('/', '.figures.')}.draw"
    return task("draw", function, {"tables": tables}, SETTINGS["figures"])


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


rule simulate:
    input:
        PLANNER.inputs("simulate", SIMULATIONS.one_seed),
    output:
        update("results/{study}/seed{seed}.h5"),  # the job keeps a file that fits
    log:
        "logs/{study}/simulate_seed{seed}.log",
    benchmark:
        "logs/benchmarks/{study}/seed{seed}.tsv"
    priority: 1
    group:
        group_of
    conda:
        "../../envs/simulate.yaml"
    threads: 1
    resources:
        mem_mb=lambda wildcards, input, attempt: (
            SIMULATIONS.cost(wildcards, input).memory_mb(attempt)
        ),
        runtime=lambda wildcards, input, attempt: (
            SIMULATIONS.cost(wildcards, input).runtime_minutes(attempt)
        ),
    params:
        start=start_job,
    shell:
        "{params.start:q} --input {input:q} --output {output:q} --log {log:q}"


rule tabulate:
    log:
        "logs/tabulate.log",
    conda:
        "../../envs/analyse.yaml"
    threads: 1
    resources:
        mem_mb=lambda wildcards, input, attempt: memory_to_read(input, attempt),
        runtime=60 + len(SEEDS) // 30,
    params:
        start=start_job,
    shell:
        "{params.start:q} --input {input:q} --output {output:q} --log {log:q}"


use rule tabulate as simulate_once with:
    conda:
        "../../envs/simulate.yaml"
    resources:
        mem_mb=1500,
        runtime=30,


use rule tabulate as pool with:
    input:
        PLANNER.inputs("pool", SIMULATIONS.pooling),
    output:
        "results/{study}/pooled.h5",
    log:
        "logs/{study}/pool.log",
    localrule: True
    conda:
        "../../envs/simulate.yaml"


use rule tabulate as judge with:
    log:
        "logs/judge.log",


use rule tabulate as draw with:
    conda:
        "../../envs/plot.yaml"


use rule tabulate as require with:
    input:
        PLANNER.inputs("require", lambda wildcards: requiring(wildcards.study)),
    output:
        "results/{study}/claims.ok",
    log:
        "logs/{study}/require.log",
    retries: 0
    localrule: True
