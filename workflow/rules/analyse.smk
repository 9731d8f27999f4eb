# Exact results, pooled simulations and fits, as the tables that the figures draw.


rule evaluate_theory:
    output:
        **reported("Fig. 1", "density_exact", "moments_exact"),
        **reported("Range of correlations", "collapse", "collapse_limit"),
    log:
        "logs/evaluate_theory.log",
    priority: 2
    conda:
        "../../envs/analyse.yaml"
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(10),
    params:
        chain=CHAIN,
        lengths=list(STUDY.lengths),
        code=code("evaluate_theory"),
    script:
        "../scripts/evaluate_theory.py"


rule pool_seeds:
    input:
        runs=expand("results/simulations/n{{n}}/seed{seed}.h5", seed=SEEDS),
    output:
        run="results/pooled/n{n}.h5",
    log:
        "logs/pool_seeds/n{n}.log",
    conda:
        "../../envs/analyse.yaml"
    threads: 1
    resources:
        mem_mb=lambda wildcards, attempt: cost_of(wildcards).memory_mb(attempt, copies=3),
        runtime=growing(5 + len(SEEDS) // 30),
    params:
        plan=plan_of,
        seeds=SEEDS,
        code=code("pool_seeds"),
    script:
        "../scripts/pool_seeds.py"


rule compare_chains:
    input:
        runs=expand("results/pooled/n{n}.h5", n=STUDY.lengths),
    output:
        **reported("Fig. 1", "density", "variance", "excess_kurtosis"),
        **reported("Fig. S4", "correlations", "accuracy"),
    log:
        "logs/compare_chains.log",
    conda:
        "../../envs/analyse.yaml"
    threads: 1
    resources:
        mem_mb=memory_for_runs(copies=2),
        runtime=growing(10),
    params:
        code=code("compare_chains"),
    script:
        "../scripts/compare_chains.py"


rule select_windows:
    input:
        lineages="results/simulations/lineages.h5",
    output:
        **reported("Figs. 2 and S1", "one_lineage", "one_lineage_resets"),
        **reported("Fig. S2", "two_lineages", "two_lineages_resets"),
        **reported("Fig. S2", "two_lineages_parting"),
        **reported("Fig. S3", "walkers"),
    log:
        "logs/select_windows.log",
    conda:
        "../../envs/analyse.yaml"
    threads: 1
    resources:
        mem_mb=growing(400),
        runtime=growing(5),
    params:
        code=code("select_windows"),
    script:
        "../scripts/select_windows.py"


rule fit_correlation_lengths:
    output:
        **reported("Fig. 3", "correlation_decay", "correlation_lengths"),
        **reported("Range of correlations", "window_lengths"),
    log:
        "logs/fit_correlation_lengths.log",
    priority: 2
    conda:
        "../../envs/analyse.yaml"
    threads: 1
    resources:
        mem_mb=growing(400),
        runtime=growing(5),
    params:
        chain=CHAIN | {"length": 1},
        particles=list(STUDY.settings.analysis.particles),
        window=list(STUDY.settings.analysis.fit_window),
        code=code("fit_correlation_lengths"),
    script:
        "../scripts/fit_correlation_lengths.py"


rule fit_convergence:
    input:
        runs=expand("results/simulations/n{n}/seed{seed}.h5", n=STUDY.chain.length, seed=SEEDS),
    output:
        **reported("Fig. S4", "convergence", "convergence_fit"),
    log:
        "logs/fit_convergence.log",
    conda:
        "../../envs/analyse.yaml"
    threads: 1
    resources:
        mem_mb=memory_for_runs(copies=2),
        runtime=growing(5 + len(SEEDS) // 30),
    params:
        plan=work(str(STUDY.chain.length))[0],
        seeds=SEEDS,
        code=code("fit_convergence"),
    script:
        "../scripts/fit_convergence.py"
