"""The equations of the covariances, as one random walk on the pairs i <= k of nodes.

If a reset covers the fraction f of the way, then with the trap k,

    dc_ik/dt = f sum_j (W_ij c_jk + W_kj c_ij) - (f R_i + f R_k + 2k) c_ik              for i != k,
    dc_ii/dt = sum_j W_ij (f^2 c_jj + 2f (1 - f) c_ij) - (f (2 - f) R_i + 2k) c_ii + a gain.

All rates here are positive, and each row loses at least as much as it passes on.
"""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from nested_resetting.errors import InputError
from nested_resetting.validation import Floats, Integers

MOST_PAIRED, MOST_MOVES = 3000, 3e7  # nodes, and nodes times edges


def require_few_pairs(nodes: int, edges: int, what: str, most: int = MOST_PAIRED) -> None:
    if nodes > most or nodes * edges > MOST_MOVES:
        raise InputError(
            f"{what} may depend on at most {most:,} nodes, and the product of nodes and edges may "
            f"be {MOST_MOVES:,.0f}; these depend on {nodes:,} nodes and {edges:,} edges. "
            "simulation.sample can estimate them"
        )


class PairMoves:
    """The walk for the rates W between nodes, the rates `hearing` to the source, and a trap.

    Attributes:
        ends: The two nodes of each pair.
        place: The number of each pair, as a symmetric matrix.
    """

    def __init__(self, rates: csr_array, hearing: Floats, trap: float, fraction: float) -> None:
        self._edges, self._hearing = rates.tocoo(), hearing
        self._trap, self._fraction, size = trap, fraction, len(hearing)
        self.ends = np.triu_indices(size)
        self.count = len(self.ends[0])
        self.place: Any = np.empty((size, size), np.int32)
        self.place[self.ends] = self.place.T[self.ends] = np.arange(self.count)

    def of_covariances(self) -> tuple[csr_array, Floats]:
        """The rates between pairs and the leak of each, in the equations of this module."""
        f, (i, j), leak = self._fraction, self._edges.coords, self._leak_apart()
        leak[self.place.diagonal()] = f * (2 - f) * self._hearing + 2 * self._trap
        copying = self._matrix(f**2 * self._edges.data, self.place[i, i], self.place[j, j])
        return self.apart + copying + 2 * (1 - f) * self.splitting, leak

    def of_products(self) -> tuple[csr_array, Floats]:
        """The same for the products m_i m_k of the means, whose two factors move independently."""
        return self.apart + 2 * self.splitting, self._leak_apart()

    @cached_property
    def apart(self) -> csr_array:
        """The rates f W_ij from (i, k) to (j, k), for each k other than i."""
        (i, j), rates = self._edges.coords, self._fraction * self._edges.data
        is_other = i[:, None] != np.arange(len(self.place))
        each = np.broadcast_to(rates[:, None], is_other.shape)[is_other]
        return self._matrix(each, self.place[i][is_other], self.place[j][is_other])

    @cached_property
    def splitting(self) -> csr_array:
        """The rates f W_ij from (i, i) to (i, j)."""
        i, j = self._edges.coords
        return self._matrix(self._fraction * self._edges.data, self.place[i, i], self.place[i, j])

    def _leak_apart(self) -> Floats:
        return np.add.outer(*2 * [self._fraction * self._hearing + self._trap])[self.ends]

    def _matrix(self, values: Floats, rows: Integers, columns: Integers) -> csr_array:
        return csr_array((values, (rows, columns)), shape=(self.count, self.count))
