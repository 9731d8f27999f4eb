"""The tables of a chain's relaxation and of its correlations at a time lag."""

import warnings

import numpy as np

from nested_resetting import exact
from nested_resetting.exact.one_particle import bin_probabilities
from nested_resetting.judging.side_by_side import beside, binned_density, density_grid
from nested_resetting.measurement import statistics
from nested_resetting.measurement.estimate import Estimate, jackknife
from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.run import Run
from nested_resetting.model import Chain
from nested_resetting.storage.tables import Table, stacked, table

SNAPSHOTS = (1, 7, 31)  # the sampling times at which the density is shown


def tabulate(relaxation: Observations, run: Run) -> dict[str, Table]:
    chain, times = relaxation.arguments["chain"], relaxation["times"]
    particles = sorted({1, *(max(1, chain.length // part) for part in (4, 2, 1))})
    measured, rate = relaxing_variances(relaxation), chain.reset_rate
    fine, x = np.linspace(0, times[-1], 161), density_grid(chain)
    return {
        "relaxation_variance": stacked(
            table(n=n, rt=rate * times)
            | beside(measured[n - 1], exact.variance(chain, n, time=times))
            for n in particles
        ),
        "relaxation_variance_exact": stacked(
            table(n=n, rt=rate * fine, exact=exact.variance(chain, n, time=fine)) for n in particles
        ),
        "relaxation_density": stacked(_density(relaxation, step) for step in SNAPSHOTS),
        "relaxation_density_exact": stacked(
            table(
                n=chain.length,
                rt=rate * t,
                x=x,
                exact=exact.density(chain, chain.length, x, time=t),
            )
            for t in times[list(SNAPSHOTS)]
        ),
        **_lagged(chain, run, particles),
    }


def relaxing_variances(relaxation: Observations) -> Estimate:
    """The simulated variances, as [particle - 1, time]."""
    return jackknife(statistics.variance, relaxation["powers"] / relaxation.arguments["trials"])


def _density(relaxation: Observations, step: int) -> Table:
    chain, time = relaxation.arguments["chain"], relaxation["times"][step]
    edges = chain.source.centre + relaxation["bin_edges"]
    samples = len(relaxation["powers"]) * relaxation.arguments["trials"]
    share = relaxation["histograms"][step] / samples
    measured = Estimate(share, np.sqrt(share * (1 - share) / samples))
    expected = bin_probabilities(chain, chain.length, edges, time)
    return table(
        n=chain.length,
        rt=chain.reset_rate * time,
        **binned_density(edges, measured, expected, samples),
    )


def _lagged(chain: Chain, run: Run, particles: list[int]) -> dict[str, Table]:
    """Each particle at t + lag, with the second of the shown ones at t."""
    n, m, lags = np.array(particles)[:, None], particles[1], np.array(run.plan.lags)
    lags, fine = np.concatenate([-lags[::-1], [0], lags]), lags[-1] * np.linspace(-1, 1, 193)
    with warnings.catch_warnings(action="ignore"):  # the claims say if the run is too short
        measured = run.correlation(n, m, lag=lags)
    return {
        "lagged": table(n=n, m=m, r_lag=chain.reset_rate * lags)
        | beside(measured, exact.correlation(chain, n, m, lag=lags)),
        "lagged_exact": table(
            n=n, m=m, r_lag=chain.reset_rate * fine, exact=exact.correlation(chain, n, m, lag=fine)
        ),
    }
