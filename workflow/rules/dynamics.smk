# The chain in time: its relaxation from the start, and its correlations at a lag.

DYNAMICS = "results/dynamics"
DYNAMICS_TABLES = [
    f"{name}{suffix}"
    for name in ("relaxation_variance", "relaxation_density", "lagged")
    for suffix in ("", "_exact")
]


rule simulate_relaxation:
    output:
        relaxation=f"{DYNAMICS}/relaxation.h5",
    log:
        "logs/dynamics/simulate_relaxation.log",
    benchmark:
        "logs/benchmarks/dynamics/relaxation.tsv"
    conda:
        "../../envs/simulate.yaml"
    threads: 1
    resources:
        mem_mb=growing(1500),
        runtime=growing(10),
    params:
        chain=STUDY.dynamics.model.describe(),
        trials=STUDY.relaxation_trials,
        seed=SEEDS[0],
        code=code("simulate_relaxation"),
    script:
        "../scripts/simulate_relaxation.py"


use rule simulate_chain as simulate_lags with:
    output:
        run=f"{DYNAMICS}/seed{{seed}}.h5",
    log:
        "logs/dynamics/simulate_seed{seed}.log",
    benchmark:
        "logs/benchmarks/dynamics/seed{seed}.tsv"


use rule pool_seeds as pool_lags with:
    input:
        runs=[f"{DYNAMICS}/seed{seed}.h5" for seed in SEEDS],
    output:
        run=f"{DYNAMICS}/pooled.h5",
    log:
        "logs/dynamics/pool.log",


rule compare_dynamics:
    input:
        relaxation=f"{DYNAMICS}/relaxation.h5",
        run=f"{DYNAMICS}/pooled.h5",
    output:
        **reported("Dynamics", *DYNAMICS_TABLES, folder=DYNAMICS),
    log:
        "logs/dynamics/compare.log",
    conda:
        "../../envs/analyse.yaml"
    threads: 1
    resources:
        mem_mb=growing(800),
        runtime=growing(30),
    params:
        code=code("compare_dynamics"),
    script:
        "../scripts/compare_dynamics.py"


rule check_dynamics:
    input:
        relaxation=f"{DYNAMICS}/relaxation.h5",
        run=f"{DYNAMICS}/pooled.h5",
    output:
        **judged(DYNAMICS, "Dynamics"),
    log:
        "logs/dynamics/check.log",
    conda:
        "../../envs/analyse.yaml"
    threads: 1
    resources:
        mem_mb=growing(800),
        runtime=growing(30),
    params:
        code=code("check_dynamics"),
    script:
        "../scripts/check_dynamics.py"


use rule plot_fig1_steady_state as plot_dynamics with:
    input:
        **tables(*DYNAMICS_TABLES, folder=DYNAMICS),
    output:
        **drawn("dynamics", "Dynamics"),
    log:
        "logs/dynamics/plot.log",
    params:
        **drawing("dynamics", STUDY.parameters("simulation", "dynamics")),


use rule require_claims as require_dynamics_claims with:
    input:
        figures=multiext("figures/dynamics", ".pdf", ".png"),
        claims=f"{DYNAMICS}/claims.json",
    output:
        f"{DYNAMICS}/claims.ok",
    log:
        "logs/dynamics/require.log",
