"""The choice of an edge for a reset that is simulated forward, in proportion to the rates."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nested_resetting.model import Model
from nested_resetting.simulation.shared.compiling import inlined
from nested_resetting.simulation.shared.sorted_edges import SortedEdges
from nested_resetting.validation import Floats

Indices = NDArray[np.uint32]  # unsigned, which spares Numba the test for a negative index

_BUCKETS_PER_EDGE, _MOST_BUCKETS = 16, 2**16  # of the guide, which has at least one for each edge


class Edges(NamedTuple):
    """A model's edges, sorted by the node that copies, with the tables to choose among them."""

    copier: Indices
    copied: Indices  # the source is the number of nodes
    first: Indices  # [node + 1]: the index of each node's first edge
    # The running sum of the rates for the Poisson clock. For any other, it is the running sum of
    # the edges' shares of their nodes' rates.
    bounds: Floats
    equal: bool  # whether all terms of that sum are equal
    # The sum passes x at one of the edges from guide[int(x scale)] to the next entry of the guide.
    guide: Indices
    scale: float

    @staticmethod
    def of(model: Model) -> "Edges":
        wiring = model.wiring
        edges = SortedEdges.of(wiring)
        terms = edges.rate / (1 if model.clock.is_poisson else wiring.total_rates[edges.copier])
        bounds, equal = np.cumsum(terms), bool((terms == terms[0]).all())
        buckets = (
            1 if equal else max(len(terms), min(_BUCKETS_PER_EDGE * len(terms), _MOST_BUCKETS))
        )
        scale = float(buckets / bounds[-1])
        below = np.cumsum(
            np.bincount((bounds[:-1] * scale).astype(np.int64) + 1, None, buckets + 3)
        )
        copier, copied, first, guide = (
            each.astype(np.uint32) for each in (edges.copier, edges.copied, edges.first, below)
        )
        return Edges(copier, copied, first, bounds, equal, guide, scale)


@inlined
def edge_among(edges: Edges, count: np.uint32, uniform: float) -> np.uint32:
    """Choose one of the first `count` edges, for the Poisson clock."""
    if edges.equal:
        return np.uint32(np.int64(uniform * count))
    last = np.uint32(count - 1)
    return min(_edge_at(edges, uniform * edges.bounds[last]), last)


@inlined
def edge_of(edges: Edges, node: np.uint32, uniform: float) -> np.uint32:
    """Choose one of this node's edges, for any other clock."""
    first, last = edges.first[node], np.uint32(edges.first[np.uint32(node + 1)] - 1)
    if edges.equal:
        return np.uint32(first + np.int64(uniform * (last - first + 1)))
    return max(first, min(_edge_at(edges, abs(edges.bounds[last] - uniform)), last))


@inlined
def _edge_at(edges: Edges, mark: float) -> np.uint32:
    """Find the first edge whose bound exceeds `mark`. The guide mostly leaves nothing to bisect."""
    bucket = np.uint32(np.int64(mark * edges.scale))
    low, high = edges.guide[bucket], edges.guide[np.uint32(bucket + 1)]
    while low < high:
        middle = np.uint32((low + high) >> 1)
        if edges.bounds[middle] <= mark:
            low = np.uint32(middle + 1)
        else:
            high = middle
    return low


@inlined
def has_choices(edges: Edges) -> bool:
    """Whether any node has several edges. If none has, each edge has the index of its copier."""
    return len(edges.copied) >= len(edges.first)
