"""From the user's file and its entry in the configuration to the network that all jobs read."""

import sys
import warnings
from typing import Any

from nested_resetting.errors import InputError, spoken
from nested_resetting.linalg.pairs.choice import seconds_for_pairs
from nested_resetting.linalg.rate_matrix import MOST_DENSE
from nested_resetting.model import Network
from nested_resetting.model.described import from_description
from nested_resetting.progress import LONG
from nested_resetting.reading.networks import Options, read_file

# The entries of the largest sparse factorisation that the solvers attempt. A network with few edges
# can need it too, if some of them are long-range links.
_MOST_FILL = 1.4e8


def read(
    name: str, edges: str, diffusion: Any, source: Any, copy_noise: float, **options: Any
) -> dict[str, Any]:
    """The arguments are the keys of docs/networks.md."""
    try:
        with warnings.catch_warnings(action="ignore"):  # the notes are told below, one to a line
            network = read_file(
                edges, Options(**options), diffusion, from_description("source", source), copy_noise
            )
    except InputError as error:
        raise InputError(f"networks.{name}: {error}") from None
    for note in network.notes:
        print(f"Network {name}: {note}", file=sys.stderr)
    cost = _cost_of_exact_results(network)
    if cost["seconds"] > LONG:
        print(
            f"Network {name}: exact results take roughly {spoken(cost['seconds'])}.",
            file=sys.stderr,
        )
    return {"network": {"model": network.describe()}, "size": {"cost": cost}}


def _cost_of_exact_results(network: Network) -> dict[str, float]:
    """A job asks for three times these megabytes."""
    nodes, edges = len(network.nodes), len(network.wiring.rate)
    paired = nodes if nodes <= MOST_DENSE else 0
    filled = 0 if paired else min(nodes**2, _MOST_FILL)
    return {
        "seconds": seconds_for_pairs(paired) + 1.5e-5 * edges,
        "megabytes": 4e-5 * paired**2 + 6e-6 * filled + 2e-4 * edges,
    }
