# The calls of a network's jobs, which depend on its entry in the configuration.

from nested_resetting.errors import InputError, suggestion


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
        "network": MODEL,
        "run": f"{NETWORK}/pooled.h5",
        "seeds": seeds(NETWORK),
    }
    return Call("judge", "network.claims.claims", {"effort": own}, reads)


def exact_cost(wildcards):
    """For a job that works out the network's exact results. Its size is known once it is read."""
    return Cost.stated_in(rules.read_network.output.size_file.format(network=wildcards.network))
