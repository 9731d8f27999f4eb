"""The rates of a random walk that is absorbed at a source, which are all that the solvers know."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from nested_resetting.validation import Floats, Integers

MOST_DENSE = 5000  # the largest number of nodes whose equations are held in a dense matrix


@dataclass(frozen=True, eq=False)
class RateMatrix(ABC):
    """A sparse matrix whose entry in the row `copier[e]` and the column `copied[e]` is `rate[e]`.

    Nodes count from 0. The last column has the index `size`, and holds the rates to the source.
    """

    copier: Integers
    copied: Integers
    rate: Floats

    @property
    @abstractmethod
    def size(self) -> int:
        """The number of nodes."""

    @property
    def total_rates(self) -> Floats:
        """The rate R_i at which each node resets."""
        return self._by_node(self.rate)

    @property
    def source_rates(self) -> Floats:
        """The rate w_i0 at which each node copies the source."""
        return self._by_node(self.rate * (self.copied == self.size))

    def inflow(self, values: Floats, at_source: float) -> Floats:
        """The sum of W_ik values_k over k, plus w_i0 at_source, for each node i."""
        copied = np.append(values, at_source)[self.copied]
        return self._by_node(self.rate * copied)

    def sparse(self) -> Any:
        """The matrix W of rates between nodes, as a SciPy `csr_array`."""
        # Imported late, because chains and figures need no SciPy.
        from scipy.sparse import csr_array

        inner = self.copied < self.size
        ends = self.copier[inner].astype(np.int32), self.copied[inner].astype(np.int32)
        return csr_array((self.rate[inner], ends), shape=(self.size, self.size))

    def dense(self) -> tuple[Floats, Floats]:
        """The matrix W of rates between nodes, and the vector w_0 of rates to the source."""
        rates = np.zeros((self.size, self.size + 1))
        rates[self.copier, self.copied] = self.rate
        return rates[:, :-1], rates[:, -1]

    def _by_node(self, values: Floats) -> Floats:
        return np.bincount(self.copier, values, self.size).astype(np.float64)
