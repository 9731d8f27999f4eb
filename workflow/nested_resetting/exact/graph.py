"""A network's rates as a sparse matrix, and the parts of it that a lineage can reach."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from nested_resetting.model import Network
from nested_resetting.model.wiring import Wiring
from nested_resetting.validation import Floats, Integers


def sparse_rates(wiring: Wiring) -> csr_array:
    """W, the rates between nodes."""
    inner = wiring.copied < wiring.size
    ends = wiring.copier[inner].astype(np.int32), wiring.copied[inner].astype(np.int32)
    return csr_array((wiring.rate[inner], ends), shape=(wiring.size, wiring.size))


def depths(wiring: Wiring) -> Floats:
    """The fewest copies that take a value from the source to each node."""
    return 1 + _steps(sparse_rates(wiring).T, np.flatnonzero(wiring.source_rates))


def upstream_of(network: Network, nodes: Integers) -> tuple[Network, Integers]:
    """All that the values of these nodes can have passed through, and its indices in the whole."""
    (kept,) = np.nonzero(np.isfinite(_steps(sparse_rates(network.wiring), np.unique(nodes))))
    if len(kept) == len(network.nodes):
        return network, kept
    diffusion = {network.nodes[i]: network.wiring.diffusion[i] for i in kept}
    edges = [edge for edge in network.edges if edge[0] in diffusion]
    return Network(edges, diffusion, network.source, network.copy_noise), kept


def _steps(rates: csr_array, starts: Integers) -> Floats:
    return np.asarray(dijkstra(rates, indices=starts, unweighted=True, min_only=True))
