"""The first page of a network's summary."""

from typing import Any

import numpy as np

from nested_resetting.errors import plural, with_and
from nested_resetting.storage.tables import Table, Tables
from nested_resetting.summarising.opening import (
    CREDIT,
    Opening,
    listed,
    number,
    shortened,
    stated,
)

_QUESTION = """How far does each node of this network stray from the source, and which nodes move
together? The paper named below treats a chain. The exact results here extend it to any network, and
are checked against a simulation where one is feasible."""

_MODEL = r"""Each node :math:`i` is a Brownian particle with the position :math:`x_i` and the
diffusion coefficient :math:`D_i`. At the rate :math:`w_{ik}` of an edge, node :math:`i` *copies*
node :math:`k`: it is reset to :math:`x_k`. At the rate :math:`w_{i0}` it *hears the source*: it is
reset to a fresh draw from a fixed density :math:`P_0`. So the probability density :math:`P_i(x, t)`
of :math:`x_i` obeys

.. math:: \partial_t P_i = D_i \, \partial_x^2 P_i + \sum_{k \ge 0} w_{ik} (P_k - P_i) .

With a copy noise, each reset also misses by a Gaussian of that standard deviation. All results are
for the steady state. A correlation is the covariance of two positions, divided by both standard
deviations.
"""

_DIRECTIONS = {
    "influences": "influences: an edge from a to b means that b copies a",
    "copies": "copies: an edge from a to b means that a copies b",
    "both": "both: the two ends of an edge copy each other",
}
_MOST_LISTENERS = 8


def opening(settings: dict[str, Any], tables: Tables) -> Opening:
    ((name, entry),) = settings["networks"].items()
    nodes, pairs, diffusion = tables["nodes"], tables["correlations_exact"], entry["diffusion"]
    least, most = nodes["variance"].argmin(), nodes["variance"].argmax()
    findings = (
        f"Over the {plural(len(nodes['node']), 'node')}, the exact variance runs from "
        f"{number(nodes['variance'][least])} to {number(nodes['variance'][most])}."
    )
    details = {
        "Node of least variance": _named(nodes, nodes["node"][least]),
        "Node of largest variance": _named(nodes, nodes["node"][most]),
    }
    if len(pairs["exact"]):
        top = pairs["exact"].argmax()
        findings += (
            f" Over the {plural(len(pairs['exact']), 'tabulated pair')}, the exact correlation "
            f"runs from {number(pairs['exact'].min())} to {number(pairs['exact'][top])}."
        )
        ends = (_named(nodes, pairs[end][top]) for end in ("node", "other"))
        details["Most correlated pair"] = " and ".join(ends)
    notes = {f"Note {k}": str(note) for k, note in enumerate(tables["notes"]["message"], 1)}
    return Opening(
        f"Nested stochastic resetting on the network {name}",
        _QUESTION,
        {
            "File": entry["edges"],
            "Nodes that hear the source": shortened(_listeners(nodes)),
            "Direction of the edges": _DIRECTIONS.get(entry.get("direction"), "as the file states"),
            "Weights of the edges": shortened(_weights(entry, tables["edges"])),
            "Diffusion coefficient :math:`D`": (
                listed([diffusion]) if isinstance(diffusion, float | int) else "each node's own"
            ),
            "Source": stated(entry["source"]),
            "Copy noise": listed([entry["copy_noise"]]),
            "Number of seeds": f"{len(settings['simulation']['seeds']):,}",
            "Length of a run, ``resets_per_particle``": listed([entry["resets_per_particle"]]),
        },
        findings,
        {key: shortened(text) for key, text in details.items()}
        | {key: shortened(text, 1000) for key, text in notes.items()},
        f"{_MODEL}\n{CREDIT}",
        _cautions(tables),
    )


def _named(nodes: Table, name: str) -> str:
    """The fonts may lack the characters of a name beyond ASCII, so its row is given too."""
    row = 1 + int(np.argmax(nodes["node"] == name))
    return str(name) if name.isascii() else f"{name} (#{row} in nodes.csv)"


def _listeners(nodes: Table) -> str:
    rows = np.flatnonzero(nodes["source_rate"])
    named = [
        f"{_named(nodes, nodes['node'][row])} at the rate {nodes['source_rate'][row]:.6g}"
        for row in rows[:_MOST_LISTENERS]
    ]
    more = len(rows) - len(named)
    return ", ".join(named) + (f", and {more:,} more" if more else "")


def _weights(entry: dict[str, Any], edges: Table) -> str:
    chosen, rates = entry.get("weight", "auto"), edges["rate"][edges["copies"] != "source"]
    origins = {"auto": "the file's, where it has any", "none": "ignored", None: "ignored"}
    text = origins.get(chosen, f"from the column or attribute {chosen}")
    text += "; each node's are scaled to a sum of 1" if entry.get("normalise") else ""
    if not len(rates):
        return text
    low, high = number(rates.min()), number(rates.max())
    return f"{text}; the rates between nodes " + (
        f"are all {low}" if low == high else f"run from {low} to {high}"
    )


def _cautions(tables: Tables) -> str:
    """How many of the simulated values cannot be trusted."""
    nouns = {"variance": "variances", "excess_kurtosis": "kurtoses", "correlations": "correlations"}
    counts = [
        f"{np.sum(trusted == 0):,} of the {len(trusted):,} {noun}"
        for name, noun in nouns.items()
        if not (trusted := tables[name]["trusted"]).all()
    ]
    if not counts:
        return ""
    return (
        f"The run has too few samples for reliable error bars on {with_and(counts)}. These "
        "simulated values can be far from the truth, and their column ``trusted`` is 0 in the "
        "tables. The exact values are not affected."
    )
