"""The outcome of a simulation."""

import math
import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from nested_resetting.errors import InputError, shown
from nested_resetting.measurement import statistics
from nested_resetting.measurement.error_bar_warnings import (
    reason_to_doubt_correlations,
    reason_to_warn,
)
from nested_resetting.measurement.estimate import Density, Estimate
from nested_resetting.measurement.grid import Grid
from nested_resetting.measurement.plan import HIGHEST_ORDER, Plan
from nested_resetting.measurement.statistics import Averages, PairStatistic
from nested_resetting.measurement.sums import Sums
from nested_resetting.measurement.trajectory import Trajectory
from nested_resetting.model import Model, Nodes
from nested_resetting.validation import (
    Floats,
    Integers,
    broadcast,
    finite_array,
    whole,
    whole_array,
)

_MAX_MATRIX = 5000
_MISSED_COUNTS = 2


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """Steady-state statistics with error bars, as `simulate`, `pool` and `load` give them.

    Each method returns an `Estimate`, and warns if its error bar may be too small. `model` is what
    was simulated, and `seeds` are the seeds that it holds.
    """

    plan: Plan
    seeds: tuple[int, ...]
    grid: Grid
    sums: Sums
    trajectory: Trajectory
    versions: dict[str, str]

    def __repr__(self) -> str:
        plan, samples = self.plan, self.grid.batches * self.grid.batch_size
        length = (
            f"{samples:,} independent samples" if plan.backward else f"duration {plan.duration:g}"
        )
        lags = f", lags {shown(list(plan.lags))}" if plan.lags else ""
        return f"<Run of {self.model!r}: {length}, seeds {shown(list(self.seeds))}{lags}>"

    @property
    def model(self) -> Model:
        return self.plan.model

    @property
    def averages(self) -> Averages:
        return Averages(self.sums, self.grid, self.grid.batch_size * len(self.seeds))

    def moment(self, n: Nodes, order: ArrayLike) -> Estimate:
        """<x_n^order> about the origin.

        Args:
            n: A particle's number, counted from 1, or a node's name; or an array of them.
            order: The power, from 1 to 6. Arrays broadcast.
        """
        orders, centre = whole_array("order", order, 1, HIGHEST_ORDER), self.model.source.centre
        i, orders = broadcast(n=self.model.indices(n), order=orders)
        self._warn_about(i, int(orders.max(initial=1)))
        every = range(HIGHEST_ORDER + 1)
        terms = np.array(
            [[math.comb(p, k) * centre ** max(p - k, 0) for k in every] for p in every]
        )
        shifted = self.averages.of(lambda powers: (powers * terms[orders, 1:]).sum(axis=-1), i)
        return shifted + terms[orders, 0]

    def variance(self, n: Nodes) -> Estimate:
        """The variance of x_n.

        Args:
            n: A particle's number, counted from 1, or a node's name; or an array of them.
        """
        return self.averages.of(statistics.variance, self._warn_about(self.model.indices(n), 2))

    def excess_kurtosis(self, n: Nodes) -> Estimate:
        """The fourth cumulant of x_n over its squared variance.

        Args:
            n: A particle's number, counted from 1, or a node's name; or an array of them.
        """
        return self.averages.of(
            statistics.excess_kurtosis, self._warn_about(self.model.indices(n), 4)
        )

    def covariance(self, n: Nodes, m: Nodes, *, lag: ArrayLike = 0.0) -> Estimate:
        """Cov(x_n(t + lag), x_m(t)).

        Args:
            n: A particle's number, counted from 1, or a node's name; or an array of them.
            m: Another, likewise. Arrays broadcast.
            lag: How much later x_n is taken than x_m: 0, or plus or minus one of the `lags` that
                were given to `simulate`.
        """
        return self._of_nodes(statistics.covariance, n, m, lag)

    def correlation(self, n: Nodes, m: Nodes, *, lag: ArrayLike = 0.0) -> Estimate:
        """The covariance over the product of the standard deviations, Eq. (17).

        Args:
            n: A particle's number, counted from 1, or a node's name; or an array of them.
            m: Another, likewise. Arrays broadcast.
            lag: How much later x_n is taken than x_m: 0, or plus or minus one of the `lags` that
                were given to `simulate`.
        """
        return self._of_nodes(statistics.correlation, n, m, lag)

    def covariance_matrix(self) -> Estimate:
        """The covariances in the order of `model.nodes`; NaN for pairs that were not measured."""
        return self._matrix(statistics.covariance)

    def correlation_matrix(self) -> Estimate:
        """The correlations in the order of `model.nodes`; NaN for pairs that were not measured."""
        return self._matrix(statistics.correlation)

    def density(self, n: Nodes) -> Density:
        """The histogram of x_n.

        A bin with few counts may have missed a visit or two, which its error allows for.

        Args:
            n: A particle's number, counted from 1, or a node's name; or an array of them.

        Returns:
            An `Estimate` for each bin, which also has the bins' middles `x` and their `edges`.
        """
        i, binned, averages = self.model.indices(n), self.grid.binned, self.averages
        self._require(i, binned, "histograms")
        rows = np.argmax(self._warn_about(i, 2)[..., None] == binned, axis=-1)
        chances, edges = averages.bin_probabilities(rows), self.grid.edges_of(rows)
        samples, widths = averages.count * self.grid.batches, np.diff(edges)
        counting = np.sqrt(chances.value * (1 - chances.value) / samples)
        error = np.maximum(chances.error, counting + _MISSED_COUNTS / samples)
        return Density(chances.value / widths, error / widths, self.model.source.centre + edges)

    def _warn_about(self, indices: Integers, order: int) -> Integers:
        if cause := reason_to_warn(self.plan, self.grid, len(self.seeds), indices, order):
            warnings.warn(f"error bars may be too small: {cause}", stacklevel=3)
        return indices

    def _warn_about_pairs(
        self, statistic: PairStatistic, i: Integers, k: Integers, found: Floats, differ: ArrayLike
    ) -> None:
        """`differ` is false where a value is paired with itself."""
        run, where = (self.plan, self.grid, len(self.seeds)), np.asarray(differ)
        cause = reason_to_warn(*run, np.append(i, k), 2)
        if not cause and statistic is statistics.correlation:
            cause = reason_to_doubt_correlations(*run, (i[where], k[where]), found[where])
        if cause:
            warnings.warn(f"error bars may be too small: {cause}", stacklevel=4)

    def _of_nodes(self, statistic: PairStatistic, n: Nodes, m: Nodes, lag: ArrayLike) -> Estimate:
        model = self.model
        i, k, lags = broadcast(n=model.indices(n), m=model.indices(m), lag=finite_array("lag", lag))
        later, earlier = np.where(lags < 0, k, i), np.where(lags < 0, i, k)
        found, still = np.empty((2, *lags.shape)), lags == 0
        for where, part in (
            (still, self._at_once(statistic, i[still], k[still])),
            (~still, self._lagged(statistic, later[~still], earlier[~still], np.abs(lags[~still]))),
        ):
            found[:, where] = part.value, part.error
        self._warn_about_pairs(statistic, i, k, found[0, ...], (i != k) | ~still)
        return Estimate(*found)

    def _at_once(self, statistic: PairStatistic, i: Integers, k: Integers) -> Estimate:
        if not (measured := self.averages.has_pairs(i, k)).all():
            first, second = i[~measured][0], k[~measured][0]
            raise InputError(
                f"{shown(self.model.nodes[first])} and {shown(self.model.nodes[second])} are "
                f"{abs(first - second)} places apart, but this run has "
                f"max_separation = {self.plan.max_separation}"
            )
        return self.averages.of_pairs(statistic, i, k)

    def _lagged(self, statistic: PairStatistic, i: Integers, k: Integers, lags: Floats) -> Estimate:
        matches = np.isclose(lags[:, None], [*self.plan.lags, -1], rtol=1e-9, atol=0)
        for lag in lags[~matches.any(axis=1)]:
            raise InputError(f"this run has no lag {lag:g}; pass lags=[{lag:g}] to simulate")
        self._require(np.append(i, k), self.grid.watched, "lags")
        return self.averages.of_lagged(statistic, matches.argmax(axis=1), i, k)

    def _matrix(self, statistic: PairStatistic) -> Estimate:
        size = whole("the particles of a simulated matrix", len(self.model.nodes), 1, _MAX_MATRIX)
        i, k = (np.append(ends, np.arange(size)) for ends in self.averages.measured_pairs())
        pairs, found = self.averages.of_pairs(statistic, i, k), np.full((2, size, size), np.nan)
        found[:, i, k] = found[:, k, i] = pairs.value, pairs.error
        self._warn_about_pairs(statistic, i, k, found[0, i, k], i != k)
        return Estimate(*found)

    def _require(self, indices: Integers, kept: Integers, what: str) -> None:
        for index in np.setdiff1d(indices, kept):
            names = [self.model.nodes[each] for each in np.sort(kept)]
            raise InputError(
                f"{what} are kept only for {names}, got {shown(self.model.nodes[index])}"
            )
