"""The tables of a chain's relaxation and of its correlations at a time lag."""

import numpy as np
from scipy.special import gammainc

from nested_resetting import exact
from nested_resetting.exact.one_particle import bin_probabilities
from nested_resetting.judging.steady_state.side_by_side import beside, binned_density, density_grid
from nested_resetting.measurement import statistics, trust
from nested_resetting.measurement.estimate import Estimate, jackknife_of_means
from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.run import Run, Unchecked
from nested_resetting.model import Chain
from nested_resetting.storage.tables import Table, stacked, table
from nested_resetting.validation import Floats

SNAPSHOTS = (1, 7, 31)  # the sampling times at which the density is shown


def tabulate(relaxation: Observations, run: Run) -> dict[str, Table]:
    chain, times = relaxation.arguments["chain"], relaxation["times"]
    particles = sorted({1, *(max(1, chain.length // part) for part in (4, 2, 1))})
    measured, rate = relaxing_variances(relaxation), chain.reset_rate
    trusted = trust.of_powers(kurtosis_bounds(relaxation), copies_in(relaxation)) <= 1
    fine, x = np.linspace(0, times[-1], 161), density_grid(chain)
    return {
        "relaxation_variance": stacked(
            table(n=n, rt=rate * times)
            | beside(measured[n - 1], exact.variance(chain, n, time=times), trusted[n - 1])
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
    return jackknife_of_means(
        statistics.variance, relaxation["powers"] / relaxation.arguments["trials"]
    )


def copies_in(relaxation: Observations) -> int:
    """The number of independent chains that were simulated."""
    return int(len(relaxation["powers"]) * relaxation.arguments["trials"])


def renewed_shares(relaxation: Observations) -> Floats:
    """The probability that a position descends from a source draw, as [particle - 1, time]."""
    chain = relaxation.arguments["chain"]
    return gammainc(np.array(chain.nodes)[:, None], chain.reset_rate * relaxation["times"])


def kurtosis_bounds(relaxation: Observations) -> Floats:
    """Roughly the largest kurtosis that a position can have, as [particle - 1, time].

    Early on, the few copies that already carry a source draw can make the tails heavy.
    """
    chain = relaxation.arguments["chain"]
    variances = exact.variance(chain, np.array(chain.nodes)[:, None], time=relaxation["times"])
    return 6 + renewed_shares(relaxation) * float(chain.source.central_moments(4)[4]) / variances**2


def _density(relaxation: Observations, step: int) -> Table:
    chain, time = relaxation.arguments["chain"], relaxation["times"][step]
    edges = chain.source.centre + relaxation["bin_edges"]
    samples = copies_in(relaxation)
    share = relaxation["histograms"][step] / samples
    measured = Estimate(share, np.sqrt(share * (1 - share) / samples))
    expected = bin_probabilities(chain, chain.length, edges, time)
    return table(
        n=chain.length,
        rt=chain.reset_rate * time,
        **binned_density(
            edges, measured, expected, samples, trust.of_probabilities(share, samples) <= 1
        ),
    )


def _lagged(chain: Chain, run: Run, particles: list[int]) -> dict[str, Table]:
    """The correlation of each shown particle at t + lag with the second of them at t."""
    n, m, lags = np.array(particles)[:, None], particles[1], np.array(run.experiment.lags)
    lags, fine = np.concatenate([-lags[::-1], [0], lags]), lags[-1] * np.linspace(-1, 1, 193)
    measured = Unchecked.of(run).correlation(n, m, lag=lags)
    i, k, signed = np.broadcast_arrays(n - 1, m - 1, lags)
    trusted = run.trust.of_correlations(i, k, measured.value, signed).trusted
    return {
        "lagged": table(n=n, m=m, r_lag=chain.reset_rate * lags)
        | beside(measured, exact.correlation(chain, n, m, lag=lags), trusted),
        "lagged_exact": table(
            n=n, m=m, r_lag=chain.reset_rate * fine, exact=exact.correlation(chain, n, m, lag=fine)
        ),
    }
