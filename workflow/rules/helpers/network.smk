# The calls of a network's jobs, which depend on its entry in the configuration.

from nested_resetting.errors import InputError, suggestion


def entry_of(name):
    if name not in SETTINGS["networks"]:
        hint = suggestion(name, SETTINGS["networks"])
        raise InputError(f"the configuration has no network {name!r}{hint}")
    return SETTINGS["networks"][name]


def reading_network(wildcards):
    options = {"name": wildcards.network, **entry_of(wildcards.network)}
    del options["resets_per_particle"]
    options |= {k: data_file(options[k]) for k in ("edges", "diffusion") if type(options[k]) is str}
    notice = ""
    if SETTINGS["model"]["reset_rate"] != 1:
        notice = "model.reset_rate has no effect on networks: their edges give the rates."
    return Call("network.reading.read", options, step="prepare", notice=notice)


def scheduling_network(wildcards):
    settings = {
        "name": wildcards.network,
        "resets": entry_of(wildcards.network)["resets_per_particle"],
        "max_separation": SETTINGS["simulation"]["max_separation"],
        "generator": GENERATOR,
    }
    return Call(
        "network.simulations.make_schedule", settings, {"network": NETWORK_AS_READ}, "prepare"
    )


def judging_network(wildcards):
    key = f"networks.{wildcards.network}.resets_per_particle"
    own = effort() | {"key": key, "value": entry_of(wildcards.network)["resets_per_particle"]}
    reads = {
        "tables": [*rules.solve_network.output, *rules.compare_network.output],
        **NETWORK_SOLVED,
        "run": f"{NETWORK}/pooled.h5",
        "seeds": seeds(NETWORK),
    }
    return Call("network.claims.claims", {"effort": own}, reads, "judge")


def exact_cost(wildcards):
    """The cost of a job that solves the network, whose size is known once it has been read."""
    return Cost.stated_in(rules.read_network.output.size_file.format(network=wildcards.network))


EXACT_RESOURCES = {
    "mem_mb": lambda wildcards, attempt: exact_cost(wildcards).memory_mb(attempt),
    "runtime": lambda wildcards, attempt: exact_cost(wildcards).runtime_minutes(attempt),
}
