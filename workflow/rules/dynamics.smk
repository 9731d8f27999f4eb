# The chain in time: its relaxation from the start, and its correlations at a lag.

DYNAMICS = "results/dynamics"


use rule simulate_once as simulate_relaxation with:
    output:
        f"{DYNAMICS}/relaxation.h5",
    log:
        "logs/dynamics/simulate_relaxation.log",
    benchmark:
        "logs/benchmarks/dynamics/relaxation.tsv"
    params:
        task=task("simulation.relaxation.relax", **PLANS.relaxation),


use rule tabulate as compare_dynamics with:
    input:
        relaxation=f"{DYNAMICS}/relaxation.h5",
        run=f"{DYNAMICS}/pooled.h5",
    output:
        new_tables("Dynamics", DYNAMICS, "relaxation_variance", "relaxation_variance_exact"),
        new_tables("Dynamics", DYNAMICS, "relaxation_density", "relaxation_density_exact"),
        new_tables("Dynamics", DYNAMICS, "lagged", "lagged_exact"),
    log:
        "logs/dynamics/compare.log",
    params:
        task=task("analysis.dynamics.tabulate"),


use rule judge as check_dynamics with:
    input:
        tables=rules.compare_dynamics.output,
        relaxation=f"{DYNAMICS}/relaxation.h5",
        run=f"{DYNAMICS}/pooled.h5",
        seeds=seeds(DYNAMICS),
    output:
        new_claims("Dynamics", DYNAMICS),
    log:
        "logs/dynamics/check.log",
    params:
        task=task("claims.dynamics.claims", effort=PLANS.effort("dynamics")),


use rule draw as plot_dynamics with:
    input:
        rules.compare_dynamics.output,
    output:
        new_figure("Dynamics", "dynamics", caption="dynamics"),
    log:
        "logs/dynamics/plot.log",
