# The steps of every study: simulate by seed, pool, tabulate, judge, draw and summarise.
# Last, a study fails if one of its claims does.
#
# Every job is one call of a study's function, which `snakemake -np` shows with its settings. The
# module of nested_resetting/pipeline/jobs/steps that is named after the step makes the call.


include: "helpers/paths.smk"
include: "helpers/outputs.smk"
include: "helpers/calls.smk"
include: "helpers/standard.smk"


# What all steps share. A rule that uses it gives its call as `input`.
rule step:
    log:
        "logs/step.log",
    conda:
        environment("analyse")
    threads: 1
    resources:
        mem_mb=lambda wildcards, input, attempt: memory_to_read(input, attempt),
        runtime=STEP_MINUTES,
    params:
        # It takes `input`, so Snakemake does not run the job again when only a path in it moves.
        call=lambda wildcards, input: PLANNER.command(input),
    shell:
        "{params.call} --cores {threads} --output {output:q} --log {log:q}"


use rule step as prepare with:
    priority: 3


use rule step as simulate with:
    input:
        planned(SIMULATIONS.one_seed),
    output:
        "results/{study}/seed{seed}.h5",
    log:
        "logs/{study}/simulate_seed{seed}.log",
    benchmark:
        "logs/benchmarks/{study}/seed{seed}.tsv"
    priority: 1
    group:
        group_of
    conda:
        environment("simulate")
    resources:
        mem_mb=lambda wildcards, input, attempt: (
            SIMULATIONS.cost(wildcards, input).memory_mb(attempt)
        ),
        runtime=lambda wildcards, input, attempt: (
            SIMULATIONS.cost(wildcards, input).runtime_minutes(attempt)
        ),


if HOST.keeps_simulations:

    use rule step as try_keeping with:
        input:
            planned(lambda wildcards: SIMULATIONS.trial(wildcards.name)),
        output:
            TRIAL,
        log:
            "logs/{name}/try_keeping.log",
        conda:
            environment("simulate")
        resources:
            mem_mb=lambda wildcards, attempt: (
                SIMULATIONS.largest_cost(wildcards.name).memory_mb(attempt)
            ),
            runtime=lambda wildcards, attempt: (
                SIMULATIONS.largest_cost(wildcards.name).runtime_minutes(attempt)
            ),


use rule step as simulate_once with:
    conda:
        environment("simulate")
    resources:
        mem_mb=1500,
        runtime=30,


use rule step as pool with:
    input:
        planned(SIMULATIONS.pooling),
    output:
        "results/{study}/pooled.h5",
    log:
        "logs/{study}/pool.log",
    localrule: True
    conda:
        environment("simulate")


use rule step as tabulate with:
    log:
        "logs/tabulate.log",


use rule step as judge with:
    priority: 1  # the verdicts come before the figures


use rule step as draw with:
    conda:
        environment("plot")


use rule step as summarise with:
    input:
        planned(lambda wildcards: summarising(wildcards.study)),
    output:
        new_summary("results/{study}", "{study}"),
    log:
        "logs/{study}/summarise.log",
    localrule: True
    conda:
        environment("summarise")


use rule step as require with:
    input:
        planned(lambda wildcards: requiring(wildcards.study)),
    output:
        "results/{study}/claims.ok",
    log:
        "logs/{study}/require.log",
    retries: 0
    localrule: True
