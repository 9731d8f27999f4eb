"""The outcome of a simulation."""

import math
from dataclasses import dataclass, field

import numpy as np

from nested_resetting.measurement import statistics
from nested_resetting.measurement.estimate import Estimate, jackknife
from nested_resetting.measurement.plan import HIGHEST_ORDER, Grid, Plan
from nested_resetting.measurement.statistics import Averages
from nested_resetting.measurement.sums import Sums
from nested_resetting.measurement.trajectory import Trajectory
from nested_resetting.model import Model, Node
from nested_resetting.validation import Floats, InputError, finite, shown, whole


@dataclass(frozen=True, eq=False)
class Run:
    """Steady-state statistics with error bars, from one seed or pooled over several."""

    plan: Plan
    seeds: tuple[int, ...]
    grid: Grid = field(repr=False)
    sums: Sums = field(repr=False)
    trajectory: Trajectory = field(repr=False)
    versions: dict[str, str] = field(repr=False)

    @property
    def model(self) -> Model:
        return self.plan.model

    @property
    def averages(self) -> Averages:
        """The statistics of all particles at once."""
        return Averages(self.sums, self.grid.batch_size * len(self.seeds))

    def moment(self, n: Node, order: int) -> Estimate:
        """<x_n^order> about the origin, up to order 6."""
        order, centre = whole("order", order, 1, HIGHEST_ORDER), self.model.source.centre
        weights = [math.comb(order, k) * centre ** (order - k) for k in range(1, order + 1)]
        powers = self._powers(n)[:, :order]
        return jackknife(lambda mean: centre**order + (mean * weights).sum(), powers).one()

    def variance(self, n: Node) -> Estimate:
        return jackknife(statistics.variance, self._powers(n)).one()

    def excess_kurtosis(self, n: Node) -> Estimate:
        return jackknife(statistics.excess_kurtosis, self._powers(n)).one()

    def covariance(self, n: Node, m: Node, *, lag: float = 0.0) -> Estimate:
        """Cov(x_n(t + lag), x_m(t)). A lag must be one of those given to `simulate`."""
        return jackknife(statistics.covariance, *self._pair(n, m, lag)).one()

    def correlation(self, n: Node, m: Node, *, lag: float = 0.0) -> Estimate:
        """The covariance over the product of the standard deviations, Eq. (17)."""
        return jackknife(statistics.correlation, *self._pair(n, m, lag)).one()

    def _powers(self, n: Node) -> Floats:
        return self.sums.powers[:, self.model.index(n)] / self.averages.count

    def _pair(self, n: Node, m: Node, lag: float) -> tuple[Floats, Floats, Floats]:
        if finite("lag", lag) < 0:
            n, m, lag = m, n, -lag
        products = self._lagged_products(n, m, lag) if lag else self._products(n, m)
        return products / self.averages.count, self._powers(n), self._powers(m)

    def _products(self, n: Node, m: Node) -> Floats:
        first, last = sorted((self.model.index(n), self.model.index(m)))
        if last - first >= self.sums.products.shape[-1]:
            raise InputError(
                f"{shown(n)} and {shown(m)} are {last - first} places apart, but this run has "
                f"max_separation = {self.plan.max_separation}"
            )
        return self.sums.products[:, first, last - first]

    def _lagged_products(self, n: Node, m: Node, lag: float) -> Floats:
        (matches,) = np.nonzero(np.isclose(self.plan.lags, lag, rtol=1e-9, atol=0))
        if not matches.size:
            raise InputError(f"this run has no lag {lag:g}; pass lags=[{lag:g}] to simulate")
        watched = [self.model.nodes[index] for index in self.grid.watched]
        n, m = (self.model.nodes[self.model.index(node)] for node in (n, m))
        if missing := [node for node in (n, m) if node not in watched]:
            raise InputError(f"lags are kept only for {watched}, got {shown(missing[0])}")
        return self.sums.lagged[:, matches[0], watched.index(n), watched.index(m)]
