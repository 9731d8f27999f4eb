# The user's own networks. One job reads each file, and all others read what that job wrote.

from nested_resetting.studies.network.calls import NetworkCalls

NETWORK, NETWORK_TITLE = "results/networks/{network}", "Network {network}"
NETWORK_AS_READ = f"{NETWORK}/network.json"
NETWORK_SOLVED = {"network": NETWORK_AS_READ, "covariances": f"{NETWORK}/covariances.npy"}
NETWORK_SUMMARY_TABLES = (
    "nodes",
    "edges",
    "notes",
    "correlations_exact",
    "correlations",
    "variance",
    "excess_kurtosis",
)
NETWORK_CALLS = NetworkCalls(SETTINGS, data_file)
# The cost of a job that solves a network, whose size is known once the network has been read.
EXACT_COST = lambda wildcards: Cost.stated_in(
    rules.read_network.output.size_file.format(network=wildcards.network)
)
EXACT_RESOURCES = {
    "mem_mb": lambda wildcards, attempt: EXACT_COST(wildcards).memory_mb(attempt),
    "runtime": lambda wildcards, attempt: EXACT_COST(wildcards).runtime_minutes(attempt),
}


wildcard_constraints:
    network="[A-Za-z0-9][A-Za-z0-9_-]*",


for name in SETTINGS["networks"]:
    FIGURES[f"networks/{name}"] = {"network": f"networks/{name}"}
    by_seed(
        f"networks/{name}",
        "network.simulations.steady_state",
        reads={part: f"results/networks/{name}/{part}.json" for part in ("network", "schedule")},
    )
    opened_by(
        f"networks/{name}",
        "network.summary.opening",
        tables(f"results/networks/{name}", *NETWORK_SUMMARY_TABLES),
        keys=[f"networks.{name}", "simulation.seeds", "simulation.max_separation"],
    )


use rule prepare as read_network with:
    input:
        planned(lambda wildcards: NETWORK_CALLS.reading(wildcards.network)),
    output:
        NETWORK_AS_READ,
        size_file=f"{NETWORK}/size.json",
    log:
        "logs/networks/{network}/read.log",
    localrule: True


use rule prepare as schedule_network with:
    input:
        planned(
            lambda wildcards: NETWORK_CALLS.scheduling(
                wildcards.network, {"network": NETWORK_AS_READ}
            ),
        ),
    output:
        f"{NETWORK}/schedule.json",
    log:
        "logs/networks/{network}/schedule.log",
    localrule: True


use rule prepare as solve_network_pairs with:
    input:
        to_call("prepare", "network.tables.solve", {"network": NETWORK_AS_READ}, {}),
    output:
        NETWORK_SOLVED["covariances"],
    log:
        "logs/networks/{network}/solve_pairs.log",
    resources:
        **EXACT_RESOURCES,


use rule tabulate as solve_network with:
    input:
        to_tabulate("network.tables.evaluate", reads=NETWORK_SOLVED),
    output:
        new_tables(NETWORK_TITLE, NETWORK, "edges", "nodes", "notes"),
        new_tables(NETWORK_TITLE, NETWORK, "correlations_exact", "correlation_map"),
    log:
        "logs/networks/{network}/solve.log",
    priority: 2
    resources:
        **EXACT_RESOURCES,


use rule tabulate as compare_network with:
    input:
        to_tabulate(
            "network.tables.compare",
            reads=NETWORK_SOLVED | {"run": f"{NETWORK}/pooled.h5"},
        ),
    output:
        new_tables(NETWORK_TITLE, NETWORK, "variance", "excess_kurtosis"),
        new_tables(NETWORK_TITLE, NETWORK, "correlations", "lagged_correlations"),
    log:
        "logs/networks/{network}/compare.log",
    resources:
        **EXACT_RESOURCES,


use rule judge as check_network with:
    input:
        planned(
            lambda wildcards: NETWORK_CALLS.judging(
                wildcards.network,
                {
                    "tables": [*rules.solve_network.output, *rules.compare_network.output],
                    **NETWORK_SOLVED,
                    "run": f"{NETWORK}/pooled.h5",
                    "seeds": seeds(NETWORK),
                },
                effort(),
            ),
        ),
    output:
        new_claims(NETWORK_TITLE, NETWORK),
    log:
        "logs/networks/{network}/check.log",
    resources:
        mem_mb=lambda wildcards, attempt: EXACT_COST(wildcards).memory_mb(attempt),
        # It also works out the densities, and the independent checks.
        runtime=lambda wildcards, attempt: 3 * EXACT_COST(wildcards).runtime_minutes(attempt),


use rule draw as plot_network with:
    input:
        to_draw(
            "network/network",
            tables(NETWORK, "edges", "nodes", "correlation_map", "variance", "correlations"),
        ),
    output:
        new_figure(NETWORK_TITLE, "network/network", path="networks/{network}"),
    log:
        "logs/networks/{network}/plot.log",
    localrule: True


use rule draw as plot_exact_network with:
    input:
        to_draw("network/network", rules.solve_network.output),
    output:
        new_figure(NETWORK_TITLE, "network/network", path="networks/exact/{network}"),
    log:
        "logs/networks/{network}/plot_exact.log",
    localrule: True
