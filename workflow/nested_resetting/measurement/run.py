"""The outcome of a simulation."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nested_resetting.errors import InputError, NoErrorBar, shown
from nested_resetting.measurement import statistics
from nested_resetting.measurement.estimate import (
    AnyEstimate,
    Density,
    Estimate,
    labelled,
    labels_of,
)
from nested_resetting.measurement.experiment import HIGHEST_ORDER, Experiment
from nested_resetting.measurement.grid import Grid
from nested_resetting.measurement.jackknife import checked_jackknife, numbers
from nested_resetting.measurement.statistics import Averages, PairStatistic
from nested_resetting.measurement.sums import Sums
from nested_resetting.measurement.trajectory import Trajectory
from nested_resetting.measurement.trust import Shortfall, Trust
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

    Each method returns an `Estimate`. If the run is too short for an error bar to be trusted, that
    error is NaN, and a warning says why. `model` is the model that was simulated, and `seeds` are
    the seeds that the run holds.

    >>> from nested_resetting import Chain
    >>> from nested_resetting.simulation import simulate
    >>> run = simulate(Chain(2), duration=1e5, seed=1)
    >>> print(f"{run.correlation(1, 2):.3f}")
    0.355 ± 0.004
    """

    experiment: Experiment
    seeds: tuple[int, ...]
    grid: Grid
    sums: Sums
    trajectory: Trajectory
    versions: dict[str, Any]

    def __repr__(self) -> str:
        experiment, samples = self.experiment, self.grid.batches * self.grid.batch_size
        length = (
            f"{samples:,} independent samples"
            if experiment.backward
            else f"duration {experiment.duration:g}"
        )
        lags = f", lags {shown(list(experiment.lags))}" if experiment.lags else ""
        return f"<Run of {self.model!r}: {length}, seeds {shown(list(self.seeds))}{lags}>"

    @property
    def model(self) -> Model:
        return self.experiment.model

    @property
    def averages(self) -> Averages:
        return Averages(self.sums, self.grid, self.grid.batch_size * len(self.seeds))

    @property
    def trust(self) -> Trust:
        return Trust(self.experiment, self.grid, len(self.seeds))

    def moment(self, n: Nodes, order: ArrayLike) -> Estimate:
        """The moment <x_n^order> about the origin.

        Args:
            n: A particle's number, counted from 1, or a node's name; or an array of them.
            order: The power, from 1 to 6. Arrays broadcast.
        """
        orders, centre = whole_array("order", order, 1, HIGHEST_ORDER), self.model.source.centre
        i, orders = broadcast(n=self.model.indices(n), order=orders)
        every = range(HIGHEST_ORDER + 1)
        terms = np.array(
            [[math.comb(p, k) * centre ** max(p - k, 0) for k in every] for p in every]
        )
        shifted = self.averages.of(lambda powers: (powers * terms[orders, 1:]).sum(axis=-1), i)
        found = self._checked(shifted + terms[orders, 0], self.trust.of_moments(i, orders), 3)
        return labelled(found, node=self._names(i), order=orders)

    def variance(self, n: Nodes) -> Estimate:
        """The variance of x_n.

        Args:
            n: A particle's number, counted from 1, or a node's name; or an array of them.
        """
        return self._of_one(statistics.variance, n, order=2)

    def excess_kurtosis(self, n: Nodes) -> Estimate:
        """The fourth cumulant of x_n over its squared variance.

        Args:
            n: A particle's number, counted from 1, or a node's name; or an array of them.
        """
        return self._of_one(statistics.excess_kurtosis, n, order=4)

    def covariance(self, n: Nodes, m: Nodes, *, lag: ArrayLike = 0.0) -> Estimate:
        """The covariance of x_n(t + lag) with x_m(t).

        Args:
            n: A particle's number, counted from 1, or a node's name; or an array of them.
            m: The second particle, given in the same way. Arrays broadcast.
            lag: How much later x_n is taken than x_m: 0, or plus or minus one of the `lags` that
                were given to `simulate`.
        """
        return self._of_nodes(statistics.covariance, n, m, lag)

    def correlation(self, n: Nodes, m: Nodes, *, lag: ArrayLike = 0.0) -> Estimate:
        """The covariance over the product of the standard deviations, Eq. (17).

        Args:
            n: A particle's number, counted from 1, or a node's name; or an array of them.
            m: The second particle, given in the same way. Arrays broadcast.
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

        A bin with few counts may have missed a visit or two, so its error is widened by two counts.

        Args:
            n: A particle's number, counted from 1, or a node's name; or an array of them.

        Returns:
            An `Estimate` for each bin, which also has the bins' middles `x` and their `edges`.
        """
        i, binned, averages = self.model.indices(n), self.grid.binned, self.averages
        self._require(i, binned, "histograms")
        rows = np.argmax(i[..., None] == binned, axis=-1)
        chances, edges = averages.bin_probabilities(rows), self.grid.edges_of(rows)
        samples, widths = averages.count * self.grid.batches, np.diff(edges)
        counting = np.sqrt(chances.value * (1 - chances.value) / samples)
        error = np.maximum(chances.error, counting + _MISSED_COUNTS / samples)
        found = Density(chances.value / widths, error / widths, self.model.source.centre + edges)
        found = self._checked(found, self.trust.of_moments(i[..., None], 2), 3)
        return labelled(found, node=self._names(i)[..., None], x=found.x)

    def jackknife(self, function: Callable[[Run], ArrayLike]) -> Estimate:
        """Any quantity that is derived from this run's statistics, with its error.

        The function is applied to the whole run, which gives the value, and then to the run with
        each of its batches left out in turn. The scatter of those results gives the error, which
        therefore allows for correlations between the statistics that the function combines.

        The error is NaN if the function uses a statistic whose own error is not trusted, or if the
        batches show that the function is not smooth, as the place of a maximum is not.

        Args:
            function: Takes a `Run`, and returns a number or an array.

        >>> from nested_resetting import Chain
        >>> from nested_resetting.simulation import simulate
        >>> run = simulate(Chain(4), 1e6, seed=1)
        >>> ratio = run.jackknife(lambda run: run.variance(4).value / run.variance(2).value)
        >>> abs(ratio.value - 2) < 4 * ratio.error < 0.05
        True
        """
        if not callable(function):
            raise InputError(f"jackknife takes a function of a run, got {shown(function)}")
        whole_run, batches = Unchecked.of(self), np.arange(self.grid.batches)
        value = numbers(returned := function(whole_run))
        for cause in whole_run.doubts:
            warnings.warn(f"this jackknife has no error bar, because {cause}.", NoErrorBar, 2)
            return labelled(Estimate(value, np.nan), **labels_of(returned))
        found = checked_jackknife(
            function,
            value,
            np.ones_like(batches),
            lambda low, high: numbers(function(self._with_batches(batches[low:high]))),
            lambda k: numbers(function(self._with_batches(np.delete(batches, k)))),
        )
        return labelled(found, **labels_of(returned))

    def _with_batches(self, kept: Integers) -> Run:
        sums = Sums(**{name: array[kept] for name, array in vars(self.sums).items()})
        return Unchecked.of(replace(self, sums=sums, grid=replace(self.grid, batches=len(kept))))

    def _checked(self, found: AnyEstimate, shortfall: Shortfall, stacklevel: int) -> AnyEstimate:
        """The estimate, with NaN for each error that is not trusted."""
        if shortfall.trusted.all():
            return found
        text = f"this run is too short for an error bar, because {shortfall.worst_cause}."
        warnings.warn(text, NoErrorBar, stacklevel)
        return replace(found, error=np.where(shortfall.trusted, found.error, np.nan))

    def _names(self, indices: Integers) -> np.ndarray:
        nodes = self.model.nodes
        return np.asarray(indices + 1 if isinstance(nodes, range) else np.array(nodes)[indices])

    def _of_one(self, statistic: Callable[[Floats], Floats], n: Nodes, order: int) -> Estimate:
        i = self.model.indices(n)
        found = self._checked(self.averages.of(statistic, i), self.trust.of_moments(i, order), 4)
        return labelled(found, node=self._names(i))

    def _checked_pairs(
        self, found: Estimate, statistic: PairStatistic, i: Integers, k: Integers, lag: ArrayLike
    ) -> Estimate:
        if statistic is statistics.correlation:
            return self._checked(found, self.trust.of_correlations(i, k, found.value, lag), 5)
        return self._checked(found, self.trust.of_covariances(i, k), 5)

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
        pairs = self._checked_pairs(Estimate(*found), statistic, i, k, lags)
        labels = {"node": self._names(i), "other": self._names(k)}
        return labelled(pairs, **labels, **({} if still.all() else {"lag": lags}))

    def _at_once(self, statistic: PairStatistic, i: Integers, k: Integers) -> Estimate:
        if not (measured := self.averages.has_pairs(i, k)).all():
            first, second = i[~measured][0], k[~measured][0]
            raise InputError(
                f"{shown(self.model.nodes[first])} and {shown(self.model.nodes[second])} are "
                f"{abs(first - second)} places apart, but this run has "
                f"max_separation = {self.experiment.max_separation}"
            )
        return self.averages.of_pairs(statistic, i, k)

    def _lagged(self, statistic: PairStatistic, i: Integers, k: Integers, lags: Floats) -> Estimate:
        matches = np.isclose(lags[:, None], [*self.experiment.lags, -1], rtol=1e-9, atol=0)
        for lag in lags[~matches.any(axis=1)]:
            raise InputError(f"this run has no lag {lag:g}; pass lags=[{lag:g}] to simulate")
        self._require(np.append(i, k), self.grid.watched, "lags")
        return self.averages.of_lagged(statistic, matches.argmax(axis=1), i, k)

    def _matrix(self, statistic: PairStatistic) -> Estimate:
        size = whole("the particles of a simulated matrix", len(self.model.nodes), 1, _MAX_MATRIX)
        i, k = (np.append(ends, np.arange(size)) for ends in self.averages.measured_pairs())
        pairs, found = self.averages.of_pairs(statistic, i, k), np.full((2, size, size), np.nan)
        pairs = self._checked_pairs(pairs, statistic, i, k, 0.0)
        found[:, i, k] = found[:, k, i] = pairs.value, pairs.error
        names = self._names(np.arange(size))
        return labelled(Estimate(*found), node=names[:, None], other=names)

    def _require(self, indices: Integers, kept: Integers, what: str) -> None:
        for index in np.setdiff1d(indices, kept):
            names = [self.model.nodes[each] for each in np.sort(kept)]
            raise InputError(
                f"{what} are kept only for {names}, got {shown(self.model.nodes[index])}"
            )


@dataclass(frozen=True, eq=False, repr=False)
class Unchecked(Run):
    """A run that keeps every error, and lists in `doubts` why some are not trusted.

    It serves within a jackknife, and for our tables, whose column `trusted` marks those errors.
    """

    doubts: list[str] = field(default_factory=list)

    @staticmethod
    def of(run: Run) -> Unchecked:
        return Unchecked(
            run.experiment, run.seeds, run.grid, run.sums, run.trajectory, run.versions
        )

    def _checked(self, found: AnyEstimate, shortfall: Shortfall, stacklevel: int) -> AnyEstimate:
        if not shortfall.trusted.all():
            self.doubts.append(shortfall.worst_cause)
        return found
