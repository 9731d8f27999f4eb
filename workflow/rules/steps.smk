# The steps of every study: simulate by seed, pool, tabulate, judge, draw, and fail if a claim does.
# A job calls the library function that its `task` names, with its named inputs as arguments.


rule simulate:
    output:
        "results/{study}/seed{seed}.h5",
    log:
        "logs/{study}/simulate_seed{seed}.log",
    benchmark:
        "logs/benchmarks/{study}/seed{seed}.tsv"
    priority: 1
    group:
        SESSION.group
    conda:
        "../../envs/simulate.yaml"
    threads: 1
    resources:
        mem_mb=SESSION.memory(copies=2),
        runtime=SESSION.runtime,
        lane=1,
    params:
        step="simulate",
        task=SESSION.simulation,
    script:
        "../scripts/nested_resetting_step.py"


rule simulate_once:
    log:
        "logs/simulate_once.log",
    localrule: True
    conda:
        "../../envs/simulate.yaml"
    threads: 1
    resources:
        mem_mb=1500,
        runtime=30,
    params:
        step="simulate",
    script:
        "../scripts/nested_resetting_step.py"


rule tabulate:
    log:
        "logs/tabulate.log",
    localrule: True
    conda:
        "../../envs/analyse.yaml"
    threads: 1
    resources:
        mem_mb=SESSION.memory(copies=3),
        runtime=60 + len(PLANS.seeds) // 30,
    params:
        step="tabulate",
    script:
        "../scripts/nested_resetting_step.py"


use rule tabulate as pool with:
    input:
        seeds("results/{study}"),
    output:
        "results/{study}/pooled.h5",
    log:
        "logs/{study}/pool.log",
    params:
        step="pool",
        task=SESSION.pooling,


use rule tabulate as judge with:
    params:
        step="judge",


use rule tabulate as draw with:
    conda:
        "../../envs/plot.yaml"
    params:
        step="draw",
        task=lambda wildcards, output: drawing(output[0].rpartition("figures/")[2][:-4]),


use rule tabulate as require with:
    input:
        figures=lambda wildcards: figures_of(wildcards.study),
        claims="results/{study}/claims.json",
    output:
        "results/{study}/claims.ok",
    log:
        "logs/{study}/require.log",
    retries: 0
    params:
        step="require",
        task=task("orchestration.messages.require_no_failure"),
