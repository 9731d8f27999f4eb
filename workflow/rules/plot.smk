# One rule for each figure. A figure draws its input tables and nothing else.

LINEAGE_PARAMETERS = STUDY.parameters() | {"seed": SEEDS[0]}


rule plot_fig1_steady_state:
    input:
        **tables("density", "density_exact", "variance", "excess_kurtosis", "moments_exact"),
    output:
        **drawn("fig1_steady_state", "Fig. 1"),
    log:
        "logs/plot/fig1_steady_state.log",
    conda:
        "../../envs/plot.yaml"
    threads: 1
    resources:
        mem_mb=growing(1500),
        runtime=growing(10),
    params:
        **drawing("fig1_steady_state", STUDY.parameters("simulation")),
    script:
        "../scripts/plot.py"


use rule plot_fig1_steady_state as plot_fig2_mapping with:
    input:
        **tables("one_lineage", "one_lineage_resets"),
    output:
        **drawn("fig2_mapping", "Figs. 2 and S1"),
    log:
        "logs/plot/fig2_mapping.log",
    params:
        **drawing("fig2_mapping", LINEAGE_PARAMETERS),


use rule plot_fig1_steady_state as plot_fig3_correlations with:
    input:
        **tables("correlation_decay", "correlation_lengths"),
    output:
        **drawn("fig3_correlations", "Fig. 3"),
    log:
        "logs/plot/fig3_correlations.log",
    priority: 2
    params:
        **drawing("fig3_correlations", STUDY.parameters("analysis")),


use rule plot_fig1_steady_state as plot_figS1_trajectory with:
    input:
        **tables("one_lineage", "one_lineage_resets"),
    output:
        **drawn("figS1_trajectory", "Figs. 2 and S1"),
    log:
        "logs/plot/figS1_trajectory.log",
    params:
        **drawing("figS1_trajectory", LINEAGE_PARAMETERS),


use rule plot_fig1_steady_state as plot_figS2_two_trajectories with:
    input:
        **tables("two_lineages", "two_lineages_resets", "two_lineages_parting"),
    output:
        **drawn("figS2_two_trajectories", "Fig. S2"),
    log:
        "logs/plot/figS2_two_trajectories.log",
    params:
        **drawing("figS2_two_trajectories", LINEAGE_PARAMETERS),


use rule plot_fig1_steady_state as plot_figS3_random_walk with:
    input:
        **tables("walkers"),
    output:
        **drawn("figS3_random_walk", "Fig. S3"),
    log:
        "logs/plot/figS3_random_walk.log",
    params:
        **drawing("figS3_random_walk", {}),


use rule plot_fig1_steady_state as plot_figS4_convergence with:
    input:
        **tables("correlations", "convergence", "convergence_fit"),
    output:
        **drawn("figS4_convergence", "Fig. S4"),
    log:
        "logs/plot/figS4_convergence.log",
    params:
        **drawing("figS4_convergence", STUDY.parameters("simulation")),


use rule plot_fig1_steady_state as plot_extra_correlation_range with:
    input:
        **tables("window_lengths", "collapse", "collapse_limit"),
    output:
        **drawn("extra_correlation_range", "Range of correlations"),
    log:
        "logs/plot/extra_correlation_range.log",
    priority: 2
    params:
        **drawing("extra_correlation_range", STUDY.parameters()),
