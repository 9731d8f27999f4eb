# The paper. Its chains are simulated by length and seed.

TABLES = "results/tables"
LINEAGES = "results/simulations/lineages.h5"
POOLED = expand("results/pooled/n{n}.h5", n=PLANS.lengths)
LONGEST = seeds(f"results/simulations/n{PLANS.chain.length}")


use rule simulate as simulate_chain with:
    output:
        "results/simulations/n{n}/seed{seed}.h5",
    log:
        "logs/simulate_chain/n{n}/seed{seed}.log",
    benchmark:
        "logs/benchmarks/n{n}/seed{seed}.tsv"


use rule simulate_once as trace_lineages with:
    output:
        LINEAGES,
    log:
        "logs/trace_lineages.log",
    benchmark:
        "logs/benchmarks/lineages.tsv"
    priority: 3  # it compiles the kernel, while the jobs of priority 2 keep a second core busy
    params:
        task=task("simulation.lineages.trace_lineages", **PLANS.lineages),


use rule pool as pool_seeds with:
    input:
        seeds("results/simulations/n{n}"),
    output:
        "results/pooled/n{n}.h5",
    log:
        "logs/pool_seeds/n{n}.log",


use rule tabulate as evaluate_theory with:
    output:
        new_tables("Fig. 1", TABLES, "density_exact", "moments_exact"),
        new_tables("Range of correlations", TABLES, "collapse", "collapse_limit"),
    log:
        "logs/evaluate_theory.log",
    priority: 2
    params:
        task=task("analysis.theory.evaluate", chain=PLANS.chain, chain_lengths=PLANS.lengths),


use rule tabulate as fit_correlation_lengths with:
    output:
        new_tables("Fig. 3", TABLES, "correlation_decay", "correlation_lengths"),
        new_tables("Range of correlations", TABLES, "window_lengths"),
    log:
        "logs/fit_correlation_lengths.log",
    priority: 2
    params:
        task=task(
            "analysis.correlation_length.tabulate", chain=PLANS.link, **dict(SETTINGS.analysis)
        ),


use rule tabulate as compare_chains with:
    input:
        runs=POOLED,
    output:
        new_tables("Fig. 1", TABLES, "density", "variance", "excess_kurtosis"),
        new_tables("Fig. S4", TABLES, "correlations", "accuracy"),
    log:
        "logs/compare_chains.log",
    params:
        task=task("analysis.comparison.compare"),


use rule tabulate as fit_convergence with:
    input:
        runs=LONGEST,
    output:
        new_tables("Fig. S4", TABLES, "convergence", "convergence_fit"),
    log:
        "logs/fit_convergence.log",
    params:
        task=task("analysis.convergence.fit_convergence"),


use rule tabulate as select_windows with:
    input:
        traced=LINEAGES,
    output:
        new_tables("Figs. 2 and S1", TABLES, "one_lineage", "one_lineage_resets"),
        new_tables("Fig. S2", TABLES, "two_lineages", "two_lineages_resets"),
        new_tables("Fig. S2", TABLES, "two_lineages_parting"),
        new_tables("Fig. S3", TABLES, "walkers"),
    log:
        "logs/select_windows.log",
    params:
        task=task("analysis.mapping.tabulate"),


use rule judge as check_claims with:
    input:
        tables=[
            *rules.evaluate_theory.output,
            *rules.fit_correlation_lengths.output,
            *rules.compare_chains.output,
            *rules.fit_convergence.output,
            *rules.select_windows.output,
        ],
        runs=POOLED,
        seeds=LONGEST,
        traced=LINEAGES,
    output:
        new_claims("Claims", "results"),
    log:
        "logs/check_claims.log",
    priority: 1
    params:
        task=task(
            "claims.paper.claims",
            chain=PLANS.chain,
            effort=PLANS.effort("paper"),
            **dict(SETTINGS.analysis),
        ),


use rule draw as plot_fig1_steady_state with:
    input:
        tables(TABLES, "density", "density_exact", "variance", "excess_kurtosis", "moments_exact"),
    output:
        new_figure("Fig. 1", "fig1_steady_state"),
    log:
        "logs/plot/fig1_steady_state.log",


use rule draw as plot_fig2_mapping with:
    input:
        tables(TABLES, "one_lineage", "one_lineage_resets"),
    output:
        new_figure("Figs. 2 and S1", "fig2_mapping"),
    log:
        "logs/plot/fig2_mapping.log",


use rule draw as plot_fig3_correlations with:
    input:
        tables(TABLES, "correlation_decay", "correlation_lengths"),
    output:
        new_figure("Fig. 3", "fig3_correlations"),
    log:
        "logs/plot/fig3_correlations.log",


use rule draw as plot_figS1_trajectory with:
    input:
        tables(TABLES, "one_lineage", "one_lineage_resets"),
    output:
        new_figure("Figs. 2 and S1", "figS1_trajectory"),
    log:
        "logs/plot/figS1_trajectory.log",


use rule draw as plot_figS2_two_trajectories with:
    input:
        tables(TABLES, "two_lineages", "two_lineages_resets", "two_lineages_parting"),
    output:
        new_figure("Fig. S2", "figS2_two_trajectories"),
    log:
        "logs/plot/figS2_two_trajectories.log",


use rule draw as plot_figS3_random_walk with:
    input:
        tables(TABLES, "walkers"),
    output:
        new_figure("Fig. S3", "figS3_random_walk"),
    log:
        "logs/plot/figS3_random_walk.log",


use rule draw as plot_figS4_convergence with:
    input:
        tables(TABLES, "correlations", "convergence", "convergence_fit"),
    output:
        new_figure("Fig. S4", "figS4_convergence"),
    log:
        "logs/plot/figS4_convergence.log",


use rule draw as plot_extra_correlation_range with:
    input:
        tables(TABLES, "window_lengths", "collapse", "collapse_limit"),
    output:
        new_figure("Range of correlations", "extra_correlation_range"),
    log:
        "logs/plot/extra_correlation_range.log",


use rule require as require_claims with:
    input:
        figures=figures_of("paper"),
        claims="results/claims.json",
    output:
        "results/claims.ok",
    log:
        "logs/require_claims.log",
