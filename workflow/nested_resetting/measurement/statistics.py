"""From means of powers and products to the statistics that the paper speaks of."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from nested_resetting.measurement.estimate import Estimate, jackknife_of_means
from nested_resetting.measurement.grid import Grid
from nested_resetting.measurement.sums import Sums
from nested_resetting.validation import Floats, Integers

PairStatistic = Callable[[Floats, Floats, Floats], Floats]

_PAIRS_AT_ONCE = 20_000


def variance(powers: Floats) -> Floats:
    """The variance of y. The last axis of `powers` holds <y>, <y^2> and so on."""
    return powers[..., 1] - powers[..., 0] ** 2


def excess_kurtosis(powers: Floats) -> Floats:
    m1, m2, m3, m4 = (powers[..., k] for k in range(4))
    return (m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4) / variance(powers) ** 2 - 3


def covariance(product: Floats, first: Floats, second: Floats) -> Floats:
    return product - first[..., 0] * second[..., 0]


def correlation(product: Floats, first: Floats, second: Floats) -> Floats:
    return covariance(product, first, second) / np.sqrt(variance(first) * variance(second))


@dataclass(frozen=True, eq=False)
class Averages:
    """Statistics of a run, for particles by their place in arrays."""

    sums: Sums
    grid: Grid
    count: int  # samples in each batch

    def of(self, statistic: Callable[[Floats], Floats], i: Integers | slice) -> Estimate:
        """A statistic of the powers, which are about the source's mean."""
        return jackknife_of_means(statistic, self.sums.powers[:, i] / self.count)

    def bin_probabilities(self, rows: Integers | int) -> Estimate:
        """The probability in each bin, without the two bins that lie outside the edges."""
        return jackknife_of_means(np.asarray, self.sums.histograms[:, rows, 1:-1] / self.count)

    def has_pairs(self, i: Integers, k: Integers) -> np.ndarray:
        near = np.abs(i - k) < self.sums.products.shape[-1]
        return np.asarray(near | np.isin(i, self.grid.anchors) | np.isin(k, self.grid.anchors))

    def measured_pairs(self) -> tuple[Integers, Integers]:
        """All i < k whose products were kept, in order."""
        (_, size, width), anchors = self.sums.products.shape, self.grid.anchors[:, None]
        everyone = np.arange(size)
        i, j = np.nonzero(np.add.outer(everyone, np.arange(1, width)) < size)
        far = np.minimum(anchors, everyone) * size + np.maximum(anchors, everyone)
        return np.divmod(np.union1d(i * size + i + j + 1, far[anchors != everyone]), size)

    def of_pairs(self, statistic: PairStatistic, i: Integers, k: Integers) -> Estimate:
        """A statistic of pairs at equal times. All the pairs must have been measured."""
        parts = [
            self._of_products(statistic, self._products(*ends), *ends)
            for ends in np.array_split(
                np.stack([i.ravel(), k.ravel()]), 1 + i.size // _PAIRS_AT_ONCE, axis=1
            )
        ]
        return Estimate(*np.hstack([[p.value, p.error] for p in parts]).reshape(2, *i.shape))

    def of_lagged(
        self, statistic: PairStatistic, lag: Integers, later: Integers, earlier: Integers
    ) -> Estimate:
        """A statistic of pairs at the grid's lags number `lag`. The particles must be watched."""
        rows, columns = (np.searchsorted(self.grid.watched, i) for i in (later, earlier))
        return self._of_products(statistic, self.sums.lagged[:, lag, rows, columns], later, earlier)

    def _products(self, i: Integers, k: Integers) -> Floats:
        band, anchors = self.sums.products, self.grid.anchors
        products = band[:, np.minimum(i, k), np.minimum(np.abs(i - k), band.shape[-1] - 1)]
        for one, other in ((i, k), (k, i)):
            far = np.isin(one, anchors) & (np.abs(i - k) >= band.shape[-1])
            products[:, far] = self.sums.anchored[:, np.searchsorted(anchors, one[far]), other[far]]
        return products

    def _of_products(
        self, statistic: PairStatistic, products: Floats, i: Integers, k: Integers
    ) -> Estimate:
        sums = products, self.sums.powers[:, i, :2], self.sums.powers[:, k, :2]
        return jackknife_of_means(statistic, *(part / self.count for part in sums))
