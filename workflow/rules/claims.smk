# Is the paper right? One job writes the verdicts, and another acts on them.


rule check_claims:
    input:
        **tables("correlation_lengths", "convergence", "convergence_fit"),
        runs=expand("results/pooled/n{n}.h5", n=STUDY.lengths),
        lineages="results/simulations/lineages.h5",
    output:
        **judged("results", "Claims"),
    log:
        "logs/check_claims.log",
    conda:
        "../../envs/analyse.yaml"
    threads: 1
    resources:
        mem_mb=memory_for_runs(copies=2),
        runtime=growing(15),
    params:
        chain=CHAIN,
        code=code("check_claims"),
    script:
        "../scripts/check_claims.py"


rule require_claims:
    input:
        figures=PAPER_FIGURES,
        claims="results/claims.json",
    output:
        "results/claims.ok",
    log:
        "logs/require_claims.log",
    retries: 0
    conda:
        "../../envs/analyse.yaml"
    threads: 1
    resources:
        mem_mb=200,
        runtime=5,
    script:
        "../scripts/require_claims.py"
