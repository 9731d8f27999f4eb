"""A model's edges in the order of the nodes that copy."""

from dataclasses import dataclass

import numpy as np

from nested_resetting.model.wiring import Wiring
from nested_resetting.validation import Floats, Integers


@dataclass(frozen=True, eq=False)
class SortedEdges:
    """The edges, sorted by the node that copies. The numbers of a seed depend on this order."""

    copier: Integers
    copied: Integers
    rate: Floats
    first: Integers  # [node + 1]: the index of each node's first edge

    @staticmethod
    def of(wiring: Wiring) -> "SortedEdges":
        order = np.argsort(wiring.copier, kind="stable")
        first = np.searchsorted(wiring.copier[order], np.arange(wiring.size + 1))
        return SortedEdges(wiring.copier[order], wiring.copied[order], wiring.rate[order], first)

    @property
    def nodes_needed(self) -> Integers:
        """The number of first nodes that must be simulated to follow nodes 0 to n, for each n.

        A later node matters only if an earlier one depends on it.
        """
        nodes = np.arange(len(self.first) - 1)
        farthest = np.maximum.accumulate(self.copied % len(nodes))[self.first[1:] - 1]
        closed = np.flatnonzero(farthest <= nodes)
        return 1 + closed[np.searchsorted(closed, nodes)]
