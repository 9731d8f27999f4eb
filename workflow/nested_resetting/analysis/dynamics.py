"""The tables of a chain's relaxation and of its correlations at a time lag."""

import numpy as np

from nested_resetting import exact
from nested_resetting.analysis.comparison import beside, binned_density
from nested_resetting.analysis.theory import positions
from nested_resetting.exact.one_particle import bin_probabilities
from nested_resetting.exact.two_particles import lagged_correlations
from nested_resetting.measurement import statistics
from nested_resetting.measurement.ensembles import Relaxation
from nested_resetting.measurement.estimate import Estimates, jackknife
from nested_resetting.measurement.run import Run
from nested_resetting.model import Chain
from nested_resetting.storage.tables import Table, stacked, table
from nested_resetting.validation import Floats

SNAPSHOTS = (1, 7, 31)  # the sampling times at which the density is shown


def tabulate(relaxation: Relaxation, run: Run) -> dict[str, Table]:
    chain, times = relaxation.chain, relaxation.times
    particles = sorted({1, *(max(1, chain.length // part) for part in (4, 2, 1))})
    measured, rate = relaxing_variances(relaxation), chain.reset_rate
    fine, x = np.linspace(0, times[-1], 161), positions(chain)
    return {
        "relaxation_variance": stacked(
            table(n=n, rt=rate * times) | beside(measured[n - 1], variances_at(chain, n, times))
            for n in particles
        ),
        "relaxation_variance_exact": stacked(
            table(n=n, rt=rate * fine, exact=variances_at(chain, n, fine)) for n in particles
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


def relaxing_variances(relaxation: Relaxation) -> Estimates:
    """[particle - 1, time]."""
    return jackknife(statistics.variance, relaxation.powers / relaxation.trials)


def variances_at(chain: Chain, n: int, times: Floats) -> Floats:
    return np.array([exact.variance(chain, n, time=time) for time in times])


def _density(relaxation: Relaxation, step: int) -> Table:
    chain, time = relaxation.chain, relaxation.times[step]
    edges, samples = (
        chain.source.centre + relaxation.bin_edges,
        len(relaxation.powers) * relaxation.trials,
    )
    share = relaxation.histograms[step] / samples
    measured = Estimates(share, np.sqrt(share * (1 - share) / samples))
    expected = bin_probabilities(chain, chain.length, edges, time)
    return table(
        n=chain.length,
        rt=chain.reset_rate * time,
        **binned_density(edges, measured, expected, samples),
    )


def _lagged(chain: Chain, run: Run, particles: list[int]) -> dict[str, Table]:
    """Each particle at t + lag, with the second of the shown ones at t."""
    m, everyone = particles[1], np.arange(chain.length)
    lags = np.array(run.plan.lags)
    lags, fine = np.concatenate([-lags[::-1], [0], lags]), lags[-1] * np.linspace(-1, 1, 193)

    def expected(n: int, lags: Floats) -> Floats:
        matrices = (lagged_correlations(chain, everyone, abs(lag)) for lag in lags)
        return np.array(
            [(c if lag > 0 else c.T)[n - 1, m - 1] for c, lag in zip(matrices, lags, strict=True)]
        )

    def measured(n: int) -> Estimates:
        values = [run.correlation(n, m, lag=lag) for lag in lags]
        return Estimates(np.array([v.value for v in values]), np.array([v.error for v in values]))

    rate = chain.reset_rate
    return {
        "lagged": stacked(
            table(n=n, m=m, r_lag=rate * lags) | beside(measured(n), expected(n, lags))
            for n in particles
        ),
        "lagged_exact": stacked(
            table(n=n, m=m, r_lag=rate * fine, exact=expected(n, fine)) for n in particles
        ),
    }
