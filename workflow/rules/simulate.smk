# The microscopic process.


rule simulate_chain:
    output:
        run="results/simulations/n{n}/seed{seed}.h5",
    log:
        "logs/simulate_chain/n{n}/seed{seed}.log",
    benchmark:
        "logs/benchmarks/n{n}/seed{seed}.tsv"
    priority: 1
    group:
        group_of
    conda:
        "../../envs/simulate.yaml"
    threads: 1
    resources:
        mem_mb=memory_of,
        runtime=runtime_of,
    params:
        plan=plan_of,
        code=code("simulate"),
    script:
        "../scripts/simulate.py"


rule trace_lineages:
    output:
        lineages="results/simulations/lineages.h5",
    log:
        "logs/trace_lineages.log",
    benchmark:
        "logs/benchmarks/lineages.tsv"
    priority: 3  # it compiles the kernel, while the jobs of priority 2 keep a second core busy
    conda:
        "../../envs/simulate.yaml"
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        chain=CHAIN | {"length": 1},
        trials=STUDY.lineage_trials,
        seed=SEEDS[0],
        code=code("trace_lineages"),
    script:
        "../scripts/trace_lineages.py"
