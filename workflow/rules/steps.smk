# The steps of every study: simulate by seed, pool, tabulate, judge, draw and summarise.
# Last, a study fails if one of its claims does.


include: "calls/outputs.smk"
include: "calls/steps.smk"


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


use rule tabulate as summarise with:
    input:
        PLANNER.inputs("summarise", lambda wildcards: summarising(wildcards.study)),
    output:
        new_summary("results/{study}", "{study}"),
    log:
        "logs/{study}/summarise.log",
    localrule: True
    conda:
        "../../envs/summarise.yaml"


use rule tabulate as require with:
    input:
        PLANNER.inputs("require", lambda wildcards: requiring(wildcards.study)),
    output:
        "results/{study}/claims.ok",
    log:
        "logs/{study}/require.log",
    retries: 0
    localrule: True
