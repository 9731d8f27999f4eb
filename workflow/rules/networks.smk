# The user's own networks.

NETWORK, NETWORK_TITLE = "results/networks/{network}", "Network {network}"


use rule tabulate as solve_network with:
    output:
        new_tables(NETWORK_TITLE, NETWORK, "edges", "nodes", "notes"),
        new_tables(NETWORK_TITLE, NETWORK, "correlations_exact", "correlation_map"),
    log:
        "logs/networks/{network}/solve.log",
    priority: 2
    params:
        task=by_wildcards(
            lambda wildcards: task(
                "analysis.network.evaluate", network=PLANS.network(wildcards.network)
            )
        ),


use rule tabulate as compare_network with:
    input:
        run=f"{NETWORK}/pooled.h5",
    output:
        new_tables(NETWORK_TITLE, NETWORK, "variance", "excess_kurtosis"),
        new_tables(NETWORK_TITLE, NETWORK, "correlations", "lagged_correlations"),
    log:
        "logs/networks/{network}/compare.log",
    params:
        task=task("analysis.network.compare"),


use rule judge as check_network with:
    input:
        tables=[*rules.solve_network.output, *rules.compare_network.output],
        run=f"{NETWORK}/pooled.h5",
        seeds=seeds(NETWORK),
    output:
        new_claims(NETWORK_TITLE, NETWORK),
    log:
        "logs/networks/{network}/check.log",
    params:
        task=by_wildcards(
            lambda wildcards: task(
                "claims.network.claims", effort=PLANS.effort(study_of(wildcards))
            )
        ),


use rule draw as plot_network with:
    input:
        tables(NETWORK, "edges", "nodes", "correlation_map", "variance", "correlations"),
    output:
        new_figure(NETWORK_TITLE, "networks/{network}", caption="network"),
    log:
        "logs/networks/{network}/plot.log",
    params:
        task=drawing("network"),


use rule plot_network as plot_exact_network with:
    input:
        tables(NETWORK, "edges", "nodes", "correlation_map"),
    output:
        new_figure(NETWORK_TITLE, "networks/exact/{network}", caption="network"),
    log:
        "logs/networks/{network}/plot_exact.log",
