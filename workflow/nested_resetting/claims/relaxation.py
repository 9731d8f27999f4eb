"""A chain's approach to its steady state, against independent simulated copies."""

from collections.abc import Iterator

import numpy as np
from scipy.special import gammainc

from nested_resetting.analysis.dynamics import SNAPSHOTS, relaxing_variances, variances_at
from nested_resetting.claims.evidence import Sample, binomial_test, student_test, together
from nested_resetting.claims.steady_state import nearly_normal
from nested_resetting.claims.verdict import Claim
from nested_resetting.exact.one_particle import bin_probabilities
from nested_resetting.measurement.ensembles import Relaxation


def claims(relaxed: Relaxation) -> Iterator[Claim]:
    chain, copies = relaxed.chain, len(relaxed.powers) * relaxed.trials
    yield Claim(
        "relaxing_variance_simulated",
        "none",
        "The simulated variances at a time t after the start are the exact ones.",
        f"Student's t on batches of {copies:,} independent chains, for every particle and time.",
        _variances(relaxed, copies),
    )
    edges = chain.source.centre + relaxed.bin_edges
    chances = {
        k: bin_probabilities(chain, chain.length, edges, relaxed.times[k]) for k in SNAPSHOTS
    }
    yield Claim(
        "relaxing_density_simulated",
        "none",
        "The simulated histograms of the last particle at a time t follow the exact density.",
        f"Exact binomial tails for each bin and for the count up to it, at three times, from "
        f"{copies:,} independent chains.",
        together(
            binomial_test(counted(relaxed.histograms[k]), copies, counted(p))
            for k, p in chances.items()
            for counted in (np.asarray, np.cumsum)
        ),
    )


def _variances(relaxed: Relaxation, copies: int) -> Sample:
    chain, times = relaxed.chain, relaxed.times
    expected = np.array([variances_at(chain, n, times) for n in chain.nodes])
    # Early on, the few copies that already carry a source draw can make the tails heavy.
    renewed = gammainc(np.array(chain.nodes)[:, None], chain.reset_rate * times)
    kurtosis = 6 + renewed * chain.source.central_moment(4) / expected**2
    trusted = np.vectorize(nearly_normal)(kurtosis, copies)
    return student_test(
        relaxing_variances(relaxed), expected, len(relaxed.powers), expected, trusted
    )
