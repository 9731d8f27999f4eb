# The paper. Its chains are simulated by length and seed.
#
# Each rule names the function that it calls, within workflow/nested_resetting/studies. For example,
# "paper.tables.theory.evaluate" is `evaluate` in paper/tables/theory.py, and the figure
# "paper/fig3_correlations" is `draw` in paper/figures/fig3_correlations.py.

TABLES = "results/tables"
LINEAGES = "results/simulations/lineages.h5"
LENGTHS = SETTINGS["simulation"]["chain_lengths"]
SEPARATION = SETTINGS["simulation"]["max_separation"]
POOLED = expand("results/pooled/n{n}.h5", n=LENGTHS)
LONGEST = seeds(f"results/simulations/n{LENGTHS[-1]}")


wildcard_constraints:
    n=r"[1-9]\d*",


SIMULATIONS.folders_by_wildcard["n"] = "simulations/n{}"
for length in LENGTHS:
    by_seed(
        f"simulations/n{length}",
        "paper.simulations.steady_state",
        Cost.of_chain(length, RESETS, SEPARATION),
        chain=chain_of(length),
        resets=RESETS,
        max_separation=SEPARATION,
    )


use rule simulate as simulate_chain with:
    output:
        "results/simulations/n{n}/seed{seed}.h5",
    log:
        "logs/simulate_chain/n{n}/seed{seed}.log",
    benchmark:
        "logs/benchmarks/n{n}/seed{seed}.tsv"


use rule simulate_once as trace_lineages with:
    input:
        to_simulate_once("paper.simulations.lineages", chain=chain_of(5), resets=RESETS),
    output:
        LINEAGES,
    log:
        "logs/trace_lineages.log",
    benchmark:
        "logs/benchmarks/lineages.tsv"
    priority: 3  # it compiles the kernel, while the jobs of priority 2 keep a second core busy
    localrule: True


use rule pool as pool_seeds with:
    output:
        "results/pooled/n{n}.h5",
    log:
        "logs/pool_seeds/n{n}.log",
    localrule: True


use rule tabulate as evaluate_theory with:
    input:
        to_tabulate(
            "paper.tables.theory.evaluate", chain=chain_of(LENGTHS[-1]), chain_lengths=LENGTHS
        ),
    output:
        new_tables("Fig. 1", TABLES, "density_exact", "moments_exact"),
        new_tables("Further: range of correlations", TABLES, "collapse", "collapse_limit"),
    log:
        "logs/evaluate_theory.log",
    priority: 2
    localrule: True


use rule tabulate as fit_correlation_lengths with:
    input:
        to_tabulate(
            "paper.tables.correlation_length.tabulate",
            chain=chain_of(1),
            analysis=SETTINGS["analysis"],
        ),
    output:
        new_tables("Fig. 3", TABLES, "correlation_decay", "correlation_lengths"),
        new_tables("Further: range of correlations", TABLES, "window_lengths"),
    log:
        "logs/fit_correlation_lengths.log",
    priority: 2
    localrule: True


use rule tabulate as compare_chains with:
    input:
        to_tabulate("paper.tables.comparison.compare", reads={"runs": POOLED}),
    output:
        new_tables("Fig. 1", TABLES, "density", "variance", "excess_kurtosis"),
        new_tables("Fig. S4", TABLES, "correlations", "accuracy"),
    log:
        "logs/compare_chains.log",
    localrule: True


use rule tabulate as fit_convergence with:
    input:
        to_tabulate("paper.tables.convergence.fit_convergence", reads={"runs": LONGEST}),
    output:
        new_tables("Fig. S4", TABLES, "convergence", "convergence_fit"),
    log:
        "logs/fit_convergence.log",
    localrule: True


use rule tabulate as select_windows with:
    input:
        to_tabulate("paper.tables.mapping.tabulate", reads={"traced": LINEAGES}),
    output:
        new_tables("Fig. 2", TABLES, "one_lineage", "one_lineage_resets"),
        new_tables("Fig. S2", TABLES, "two_lineages", "two_lineages_resets"),
        new_tables("Fig. S2", TABLES, "two_lineages_parting"),
        new_tables("Fig. S3", TABLES, "walkers"),
    log:
        "logs/select_windows.log",
    localrule: True


use rule judge as check_claims with:
    input:
        to_judge(
            "paper.claims.claims",
            reads={
                "tables": [
                    *rules.evaluate_theory.output,
                    *rules.fit_correlation_lengths.output,
                    *rules.compare_chains.output,
                    *rules.fit_convergence.output,
                    *rules.select_windows.output,
                ],
                "runs": POOLED,
                "seeds": LONGEST,
                "traced": LINEAGES,
            },
            chain=chain_of(LENGTHS[-1]),
            effort=effort(),
        ),
    output:
        new_claims("Claims", "results"),
    log:
        "logs/check_claims.log",
    localrule: True


use rule draw as plot_fig1_steady_state with:
    input:
        to_draw(
            "paper/fig1_steady_state",
            tables(
                TABLES, "density", "density_exact", "variance", "excess_kurtosis", "moments_exact"
            ),
        ),
    output:
        new_figure("Fig. 1", "paper/fig1_steady_state"),
    log:
        "logs/plot/fig1_steady_state.log",
    localrule: True


use rule draw as plot_fig2_mapping with:
    input:
        to_draw("paper/fig2_mapping", tables(TABLES, "one_lineage", "one_lineage_resets")),
    output:
        new_figure("Fig. 2", "paper/fig2_mapping"),
    log:
        "logs/plot/fig2_mapping.log",
    localrule: True


use rule draw as plot_fig3_correlations with:
    input:
        to_draw(
            "paper/fig3_correlations", tables(TABLES, "correlation_decay", "correlation_lengths")
        ),
    output:
        new_figure("Fig. 3", "paper/fig3_correlations"),
    log:
        "logs/plot/fig3_correlations.log",
    localrule: True


use rule draw as plot_figS1_trajectory with:
    input:
        to_draw("paper/figS1_trajectory", tables(TABLES, "one_lineage", "one_lineage_resets")),
    output:
        new_figure("Fig. S1", "paper/figS1_trajectory"),
    log:
        "logs/plot/figS1_trajectory.log",
    localrule: True


use rule draw as plot_figS2_two_trajectories with:
    input:
        to_draw(
            "paper/figS2_two_trajectories",
            tables(TABLES, "two_lineages", "two_lineages_resets", "two_lineages_parting"),
        ),
    output:
        new_figure("Fig. S2", "paper/figS2_two_trajectories"),
    log:
        "logs/plot/figS2_two_trajectories.log",
    localrule: True


use rule draw as plot_figS3_random_walk with:
    input:
        to_draw("paper/figS3_random_walk", tables(TABLES, "walkers")),
    output:
        new_figure("Fig. S3", "paper/figS3_random_walk"),
    log:
        "logs/plot/figS3_random_walk.log",
    localrule: True


use rule draw as plot_figS4_convergence with:
    input:
        to_draw(
            "paper/figS4_convergence",
            tables(TABLES, "correlations", "convergence", "convergence_fit"),
        ),
    output:
        new_figure("Fig. S4", "paper/figS4_convergence"),
    log:
        "logs/plot/figS4_convergence.log",
    localrule: True


use rule draw as plot_extra_correlation_range with:
    input:
        to_draw(
            "paper/extra_correlation_range",
            tables(TABLES, "window_lengths", "collapse", "collapse_limit"),
        ),
    output:
        new_figure("Further: range of correlations", "paper/extra_correlation_range"),
    log:
        "logs/plot/extra_correlation_range.log",
    localrule: True


opened_by(
    "paper",
    "paper.summary.opening",
    tables(TABLES, "accuracy", "convergence_fit", "correlation_lengths"),
    keys=["model", "simulation", "analysis"],
)


use rule summarise as summarise_paper with:
    input:
        planned(lambda wildcards: summarising("paper")),
    output:
        new_summary("results", "the paper"),
    log:
        "logs/summarise_paper.log",
    localrule: True


use rule require as require_claims with:
    input:
        planned(lambda wildcards: requiring("paper")),
    output:
        "results/claims.ok",
    log:
        "logs/require_claims.log",
    localrule: True
