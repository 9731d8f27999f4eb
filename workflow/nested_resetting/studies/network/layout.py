"""Where a network's nodes are drawn, and in which order its correlations are shown."""

import math

import networkx as nx
import numpy as np
from scipy.optimize import minimize
from scipy.sparse.csgraph import shortest_path
from scipy.sparse.linalg import eigsh

from nested_resetting.linalg.graphs import depths
from nested_resetting.model import Network
from nested_resetting.storage.tables import Table, table
from nested_resetting.validation import Floats, Integers

MOST_BLOCKS = 300  # along each side of the map of correlations
MOST_UNDIVIDED = 12  # nodes of a network that counts as a single community
_PIVOTS, _NEIGHBOURS = 300, 15


def arrange(network: Network, correlations: Floats) -> Table:
    """The layout's columns. Community 1 is the largest, and `rank` is the place in the map."""
    community, depth = _communities(network), _depths(network)
    # Within a community, the nodes that are most like the rest of it come first.
    likeness = (correlations * (community[:, None] == community)).sum(axis=1).round(6)
    order = (
        np.lexsort((-likeness, community))
        if community.max() > 1
        else np.argsort(depth, kind="stable")
    )
    x, y = _positions(network).round(4).T
    return table(depth=depth.astype(int), community=community, rank=1 + np.argsort(order), x=x, y=y)


def by_depth(network: Network) -> Table:
    """The same columns for a network that is too large to be drawn."""
    depth = _depths(network).astype(int)
    rank = 1 + np.argsort(np.argsort(depth, kind="stable"))
    return table(depth=depth, community=1, rank=rank, x=np.nan, y=np.nan)


def block_means(matrix: Floats, rank: Integers) -> Table:
    """The matrix in the order of `rank`. In a large one, each entry is the mean of a block."""
    size, order = len(rank), np.argsort(rank)
    starts = np.arange(0, size, math.ceil(size / MOST_BLOCKS))
    counts = np.diff(starts, append=size)
    sums = np.add.reduceat(np.add.reduceat(matrix[order], starts)[:, order], starts, axis=1)
    return table(row=1 + starts[:, None], column=1 + starts, exact=sums / np.outer(counts, counts))


def _depths(network: Network) -> Floats:
    return depths(network.wiring.sparse(), network.wiring.source_rates)


def _communities(network: Network) -> Integers:
    """Louvain's method on the rates. A small network is one community."""
    labels, rates = np.ones(len(network.nodes), np.int64), network.wiring.sparse()
    if len(labels) > MOST_UNDIVIDED and rates.nnz:
        graph = nx.from_scipy_sparse_array((rates + rates.T) / rates.max())
        # NetworkX can move a node to and fro for ever between communities that suit it equally.
        jitter = np.random.default_rng(0).random(graph.number_of_edges())
        for (*_, edge), share in zip(graph.edges(data=True), jitter, strict=True):
            edge["weight"] *= 1 + 1e-6 * share
        found = nx.community.louvain_communities(graph, seed=0)
        for number, members in enumerate(sorted(found, key=lambda c: (-len(c), min(c))), 1):
            labels[list(members)] = number
    return labels


def _positions(network: Network) -> Floats:
    """Distances on the page follow those along the edges, by Kamada and Kawai's stress.

    The source takes part, so that the graph is connected. An edge between nodes with few common
    neighbours is longer, which parts the communities. A large graph keeps only the distances to a
    few pivots and to each node's nearest.
    """
    wiring, size = network.wiring, len(network.nodes) + 1
    if size < 3:
        return np.zeros((1, 2))
    graph = nx.Graph(zip(wiring.copier.tolist(), wiring.copied.tolist(), strict=True))
    links = nx.to_scipy_sparse_array(graph, range(size), dtype=float, format="coo")
    degrees, common = links.sum(axis=1), (links @ links)[links.row, links.col]
    links.data = (degrees[links.row] + degrees[links.col] - 2 * common) ** 0.25
    links.coords = tuple(ends.astype(np.int32) for ends in (links.row, links.col))
    distances = shortest_path(links.tocsr(), "D")
    rng = np.random.default_rng(0)
    pivots = rng.permutation(size)[:_PIVOTS]
    near = np.argsort(distances + 1e-6 * rng.random(distances.shape), axis=1)[
        :, 1 : _NEIGHBOURS + 1
    ]
    k = np.hstack([np.broadcast_to(pivots, (size, len(pivots))), near])
    wanted = np.take_along_axis(distances, k, axis=1)
    weights = np.where(wanted > 0, 1 / np.maximum(wanted, 1e-9) ** 2, 0)
    weights[:, : len(pivots)] *= size / len(pivots)

    def stress(flat: Floats) -> tuple[float, Floats]:
        z = flat.view(complex)
        gaps = z[:, None] - z[k]
        lengths = np.abs(gaps) + 1e-9
        pulls = 2 * weights * (1 - wanted / lengths) * gaps
        back = [np.bincount(k.ravel(), part.ravel(), size) for part in (pulls.real, pulls.imag)]
        slope = pulls.sum(axis=1) - back[0] - 1j * back[1]
        return float((weights * (lengths - wanted) ** 2).sum()), slope.view(float)

    start = _classical(distances) + 0.05 * rng.standard_normal((size, 2))
    best = minimize(stress, start.ravel(), jac=True, method="L-BFGS-B", options={"maxiter": 100})
    return _turned(best.x.reshape(size, 2))[:-1]


def _classical(distances: Floats) -> Floats:
    """A first guess of the positions, by multidimensional scaling."""
    squares = -(distances**2) / 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    values, vectors = eigsh(squares, 2, which="LA", v0=np.cos(np.arange(len(squares))))
    return np.asarray(vectors * np.sign(vectors[-1] + 1e-9) * np.sqrt(np.abs(values)))


def _turned(points: Floats) -> Floats:
    """The points, turned to be widest from left to right, with the source at the upper left."""
    points = points - points.mean(axis=0)
    points = points @ np.linalg.svd(points, full_matrices=False)[2].T
    return np.asarray(points * np.where(points[-1] > 0, -1, 1) * [1, -1] / np.abs(points).max())
