"""Searches in a network's graph: each node's depth, and the nodes upstream of given ones."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from nested_resetting.model import Network
from nested_resetting.model.edges import SOURCE, EdgeArrays
from nested_resetting.validation import Floats, Integers


def depths(rates: csr_array, source_rates: Floats) -> Floats:
    """For each node, the smallest number of copies that takes a value from the source to it."""
    return 1 + _steps(rates.T, np.flatnonzero(source_rates))


def upstream_of(network: Network, nodes: Integers) -> tuple[Network, Integers]:
    """The subnetwork that the lineages of `nodes` can visit, and its indices in `network`."""
    (kept,) = np.nonzero(np.isfinite(_steps(network.wiring.sparse(), np.unique(nodes))))
    if len(kept) == len(network.nodes):
        return network, kept
    wiring = network.wiring
    own = np.isin(wiring.copier, kept)
    edges = EdgeArrays(
        [*network.nodes, SOURCE], wiring.copier[own], wiring.copied[own], wiring.rate[own]
    )
    diffusion = {network.nodes[i]: wiring.diffusion[i] for i in kept}
    dynamics = {"motion": network.motion, "clock": network.clock}
    return Network(edges, diffusion, network.source, network.copy_noise, **dynamics), kept


def _steps(rates: csr_array, starts: Integers) -> Floats:
    return np.asarray(dijkstra(rates, indices=starts, unweighted=True, min_only=True))
