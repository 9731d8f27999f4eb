"""The first page of a network's summary."""

from typing import Any

from nested_resetting.storage.tables import Tables
from nested_resetting.summarising.opening import Opening, listed, number, shortened, stated

_QUESTION = """Each node of a network is a Brownian particle. At the rate of an edge, a node jumps
to where the node that it copies is, or to a draw from the source. How far does each stray, and
which move together? Exact results, which go beyond the paper, are checked against a simulation."""


def opening(settings: dict[str, Any], tables: Tables) -> Opening:
    ((name, entry),) = settings["networks"].items()
    variances, pairs = tables["variance"], tables["correlations"]
    least, most = variances["exact"].argmin(), variances["exact"].argmax()
    findings = (
        f"Over the {len(variances['node']):,} simulated nodes, the exact variance runs from "
        f"{number(variances['exact'][least])} to {number(variances['exact'][most])}."
    )
    details = {
        "Node of least variance": variances["node"][least],
        "Node of largest variance": variances["node"][most],
    }
    if len(pairs["exact"]):
        top = pairs["exact"].argmax()
        findings += (
            f" Over the {len(pairs['exact']):,} measured pairs, the exact correlation runs from "
            f"{number(pairs['exact'].min())} to {number(pairs['exact'][top])}."
        )
        details["Most correlated pair"] = f"{pairs['node'][top]} and {pairs['other'][top]}"
    details |= {f"Note {k}": note for k, note in enumerate(tables["notes"]["message"], 1)}
    diffusion = entry["diffusion"]
    return Opening(
        f"Nested stochastic resetting on the network {name}",
        _QUESTION,
        {
            "File": entry["edges"],
            "Diffusion coefficient :math:`D`": (
                listed([diffusion]) if isinstance(diffusion, float | int) else "each node's own"
            ),
            "Source": stated(entry["source"]),
            "Copy noise": listed([entry["copy_noise"]]),
            "Seeds": f"{len(settings['simulation']['seeds']):,}",
            "Length of a run, ``resets_per_particle``": listed([entry["resets_per_particle"]]),
        },
        findings,
        {key: shortened(str(text)) for key, text in details.items()},
    )
