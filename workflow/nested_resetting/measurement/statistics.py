"""From means of powers and products to the statistics that the paper speaks of."""

from dataclasses import dataclass

import numpy as np

from nested_resetting.measurement.estimate import Estimates, jackknife
from nested_resetting.measurement.sums import Sums
from nested_resetting.validation import Floats, Integers


def variance(powers: Floats) -> Floats:
    """The last axis of `powers` holds <y>, <y^2> and so on."""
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
    """Statistics of every particle of a run, given the number of samples in each batch."""

    sums: Sums
    count: int

    def moments(self) -> Estimates:
        """[particle, order - 1], about the source's mean."""
        return jackknife(np.asarray, self.sums.powers / self.count)

    def variances(self) -> Estimates:
        return jackknife(variance, self.sums.powers / self.count)

    def excess_kurtoses(self) -> Estimates:
        return jackknife(excess_kurtosis, self.sums.powers / self.count)

    def covariances_at(self, j: int) -> Estimates:
        """Of each particle with the one j places later."""
        return jackknife(covariance, *self._pairs(j))

    def correlations_at(self, j: int) -> Estimates:
        return jackknife(correlation, *self._pairs(j))

    def bin_probabilities(self) -> Estimates:
        """[binned particle, bin], without the two bins that lie outside the edges."""
        return jackknife(np.asarray, self.sums.histograms[..., 1:-1] / self.count)

    def lagged_correlations(self, watched: Integers) -> Estimates:
        """[lag, later particle, earlier particle], among the watched ones."""
        powers = self.sums.powers[:, watched, :2] / self.count
        lagged = self.sums.lagged / self.count
        return jackknife(correlation, lagged, powers[:, :, None], powers[:, None])

    def _pairs(self, j: int) -> tuple[Floats, Floats, Floats]:
        powers = self.sums.powers[..., :2] / self.count
        pairs = powers.shape[1] - j
        return self.sums.products[:, :pairs, j] / self.count, powers[:, :pairs], powers[:, j:]
