"""The tables of the approach to the steady state: accumulation times, the front, correlations."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from nested_resetting import exact
from nested_resetting.exact.one_particle import bin_accumulation_times
from nested_resetting.judging.steady_state.side_by_side import beside
from nested_resetting.measurement import statistics, trust
from nested_resetting.measurement.estimate import Estimate, jackknife_of_means
from nested_resetting.measurement.observations import Observations
from nested_resetting.model import Network
from nested_resetting.model.sources.point import ORIGIN
from nested_resetting.storage.tables import Table, stacked, table
from nested_resetting.studies.dynamics.approach.design import (
    STEADY_SHARE,
    model_of,
    shown_particles,
    trials_in_a_batch,
)
from nested_resetting.validation import Floats, Integers

FRONTS = [1, 3, 5, 8]  # the sampling times at which the front is shown
_RAREST = 1e-3  # of the peak; an accumulation time is drawn where the density is above that


@dataclass(frozen=True)
class Approach:
    """The pooled batches, and how far their error bars can be trusted."""

    pooled: Observations

    @cached_property
    def model(self) -> Network:
        return model_of(self.pooled.arguments["chain"], self.pooled.arguments["rates"])

    @property
    def particles(self) -> Integers:
        return np.arange(1, len(self.model.nodes) + 1)

    @property
    def shown(self) -> Integers:
        return shown_particles(len(self.model.nodes))

    @property
    def draws(self) -> int:
        return len(self.pooled["span"]) * trials_in_a_batch(self.pooled.arguments["draws"])

    @cached_property
    def _variances(self) -> Floats:
        return exact.variance(self.model, self.particles, time=self.pooled["times"][:, None])

    @cached_property
    def renewed(self) -> Floats:
        """The probability that a position carries a source draw, as [time, particle - 1].

        For a point source that makes no difference, and the value is 0.
        """
        about_a_point = replace(self.model, source=ORIGIN)
        own = exact.variance(about_a_point, self.particles, time=self.pooled["times"][:, None])
        return np.clip((self._variances - own) / (self.model.source.variance or np.inf), 0, 1)

    @cached_property
    def kurtoses(self) -> Floats:
        """Roughly the largest kurtosis that a position can have, as [time, particle - 1]."""
        fourth = float(self.model.source.central_moments(4)[4])
        return 6 + self.renewed * fourth / self._variances**2

    def shortfall_of_bins(self, shares: Floats) -> Floats:
        """An accumulation time divides by a share, so it needs ten times a density's counts."""
        return trust.of_probabilities(shares, STEADY_SHARE * self.draws / 10)

    def shortfall_of_variances(self, steps: Integers, n: Integers) -> Floats:
        return trust.of_powers(self.kurtoses[steps, n - 1], self.draws)

    def shortfall_of_correlations(self, steps: Integers, n: Integers, found: Floats) -> Floats:
        kurtoses = np.maximum(self.kurtoses[steps, n - 1], self.kurtoses[steps, n - 2])
        return trust.of_powers(kurtoses, np.maximum(1 - found, 1e-12) * self.draws)


def tabulate(pooled: Observations) -> dict[str, Table]:
    run = Approach(pooled)
    return {
        "accumulation": stacked(_accumulation(run, k) for k in range(len(run.shown))),
        "accumulation_exact": stacked(_accumulation_line(run, k) for k in range(len(run.shown))),
        **_front(run),
        **_growth(run),
    }


def accumulation_times(pooled: Observations, k: int, bins: Integers) -> Estimate:
    """The simulated accumulation times of these bins, for the k-th shown particle."""
    return jackknife_of_means(
        lambda span, relaxing, steady: span - relaxing / steady,
        pooled["span"][:, k],
        *(pooled[name][:, k, bins] for name in ("relaxing", "steady")),
    )


def _accumulation(run: Approach, k: int) -> Table:
    """The bins that too few steady-state draws have hit are left out."""
    n, shares = run.shown[k], run.pooled["steady"][:, k].mean(axis=0)
    edges = run.model.source.centre + run.pooled["edges"][k]
    bins = np.flatnonzero(shares * STEADY_SHARE * run.draws >= trust.FOR_COUNTS)
    return table(n=n, x=((edges[1:] + edges[:-1]) / 2)[bins]) | beside(
        accumulation_times(run.pooled, k, bins),
        bin_accumulation_times(run.model, int(n), edges)[bins],
        run.shortfall_of_bins(shares[bins]) <= 1,
    )


def _accumulation_line(run: Approach, k: int) -> Table:
    n, source, reach = run.shown[k], run.model.source, 1.1 * run.pooled["edges"][k, -1]
    cusps = source.landmarks[np.abs(source.landmarks - source.centre) < reach][:50]
    x = np.union1d(source.centre + reach * np.linspace(-1, 1, 121), cusps)
    steady = exact.density(run.model, n, x)
    x = x[steady > max(_RAREST * steady.max(), 1e-100)]
    return table(n=n, x=x, exact=exact.accumulation_time(run.model, n, x))


def _front(run: Approach) -> dict[str, Table]:
    n, steps = run.particles, np.array(FRONTS)[:, None]
    times = run.pooled["times"][steps]
    measured = jackknife_of_means(statistics.variance, run.pooled["powers"][:, FRONTS])
    expected = exact.variance(run.model, n, time=times)
    trusted = run.shortfall_of_variances(steps, n) <= 1
    return {
        "front": table(t=times, n=n) | beside(measured, expected, trusted),
        "front_exact": table(n=n, steady=exact.variance(run.model, n)),
    }


def _growth(run: Approach) -> dict[str, Table]:
    """The correlation of each shown particle n with its predecessor, at equal times."""

    def correlation(own: Floats, before: Floats, products: Floats) -> Floats:
        widths = np.sqrt(statistics.variance(own)) * np.sqrt(statistics.variance(before))
        return np.asarray((products - own[..., 0] * before[..., 0]) / widths)

    n, times, powers = run.shown[1:, None], run.pooled["times"], run.pooled["powers"]
    steps, fine = np.arange(len(times)), times[-1] * np.linspace(0.01, 1, 100) ** 2
    measured = jackknife_of_means(
        correlation,
        powers[:, steps, n - 1],
        powers[:, steps, n - 2],
        run.pooled["products"][:, steps, n - 2],
    )
    expected, line = (exact.correlation(run.model, n, n - 1, time=t) for t in (times, fine))
    trusted = run.shortfall_of_correlations(steps, n, measured.value) <= 1
    return {
        "growth": table(n=n, t=times) | beside(measured, expected, trusted),
        "growth_exact": table(n=n, t=fine, exact=line),
    }
