# The user's own networks. One job reads each file, and all others read what that job wrote.

from nested_resetting.errors import InputError, suggestion

NETWORK, NETWORK_TITLE = "results/networks/{network}", "Network {network}"
MODEL = f"{NETWORK}/network.json"


def entry_of(name):
    if name not in SETTINGS["networks"]:
        hint = suggestion(name, SETTINGS["networks"])
        raise InputError(f"the configuration has no network {name!r}{hint}")
    return SETTINGS["networks"][name]


def reading(wildcards):
    options = {"name": wildcards.network, **entry_of(wildcards.network)}
    del options["resets_per_particle"]
    files = {key: options.pop(key) for key in ("edges", "diffusion") if type(options[key]) is str}
    notice = ""
    if SETTINGS["model"]["reset_rate"] != 1:
        notice = "model.reset_rate has no effect on networks: their edges give the rates."
    return Call("prepare", "network.reading.read", options, user_files=files, notice=notice)


def scheduling(wildcards):
    settings = {
        "name": wildcards.network,
        "resets": entry_of(wildcards.network)["resets_per_particle"],
        "max_separation": SETTINGS["simulation"]["max_separation"],
        "generator": GENERATOR,
    }
    return Call("prepare", "network.simulations.make_schedule", settings, {"network": MODEL})


def judging(wildcards):
    key = f"networks.{wildcards.network}.resets_per_particle"
    own = effort() | {"key": key, "value": entry_of(wildcards.network)["resets_per_particle"]}
    reads = {
        "tables": [*rules.solve_network.output, *rules.compare_network.output],
        "run": f"{NETWORK}/pooled.h5",
        "seeds": seeds(NETWORK),
    }
    return Call("judge", "network.claims.claims", {"effort": own}, reads)


for name in SETTINGS["networks"]:
    by_seed(
        f"networks/{name}",
        "network.simulations.steady_state",
        cost=None,
        reads={part: f"results/networks/{name}/{part}.json" for part in ("network", "schedule")},
    )


use rule tabulate as read_network with:
    input:
        PLANNER.inputs("read", reading),
    output:
        MODEL,
    log:
        "logs/networks/{network}/read.log",
    priority: 3
    localrule: True


use rule tabulate as schedule_network with:
    input:
        PLANNER.inputs("schedule", scheduling),
    output:
        f"{NETWORK}/schedule.json",
    log:
        "logs/networks/{network}/schedule.log",
    priority: 3
    localrule: True


use rule tabulate as solve_network with:
    input:
        to_tabulate("network.tables.evaluate", reads={"network": MODEL}),
    output:
        new_tables(NETWORK_TITLE, NETWORK, "edges", "nodes", "notes"),
        new_tables(NETWORK_TITLE, NETWORK, "correlations_exact", "correlation_map"),
    log:
        "logs/networks/{network}/solve.log",
    priority: 2
    localrule: True


use rule tabulate as compare_network with:
    input:
        to_tabulate("network.tables.compare", reads={"run": f"{NETWORK}/pooled.h5"}),
    output:
        new_tables(NETWORK_TITLE, NETWORK, "variance", "excess_kurtosis"),
        new_tables(NETWORK_TITLE, NETWORK, "correlations", "lagged_correlations"),
    log:
        "logs/networks/{network}/compare.log",
    localrule: True


use rule judge as check_network with:
    input:
        PLANNER.inputs("judge", judging),
    output:
        new_claims(NETWORK_TITLE, NETWORK),
    log:
        "logs/networks/{network}/check.log",
    localrule: True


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
        to_draw("network/network", tables(NETWORK, "edges", "nodes", "correlation_map")),
    output:
        new_figure(NETWORK_TITLE, "network/network", path="networks/exact/{network}"),
    log:
        "logs/networks/{network}/plot_exact.log",
    localrule: True
