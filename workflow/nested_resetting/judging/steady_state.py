"""Claims about simulated steady states, for chains and networks alike."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from nested_resetting.judging.comparison import FEWEST_IN_BIN, Comparison
from nested_resetting.judging.evidence import Measure, Sample, together
from nested_resetting.judging.verdict import Claim
from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.run import Run

_OF_PAIRS = "the product of the two standard deviations, so weaker correlations are not resolved"


def claims(comparisons: Sequence[Comparison]) -> Iterator[Claim]:
    yield _claim(
        comparisons,
        Comparison.densities,
        ("density_simulated", "(6)", "The simulated histograms follow the exact density."),
        f"for each bin that is expected to hold {FEWEST_IN_BIN} samples or more",
        "the highest bin; bins with fewer samples are left out",
    )
    yield _claim(
        comparisons,
        Comparison.moments,
        ("moments_simulated", "(8)", "The simulated moments through order 6 are the exact ones."),
        "about the source's mean, for up to 32 particles of each run",
        "each moment, times half its order; an odd one counts by the mean of its neighbours",
    )
    yield _claim(
        comparisons,
        Comparison.variances,
        ("variance_simulated", "(9)", "The simulated variances are the exact ones."),
        "for 32 chosen nodes" if comparisons[0].is_large_network else "for every particle",
        "each variance",
    )
    yield _claim(
        comparisons,
        Comparison.kurtoses,
        ("kurtosis_simulated", "(11)", "The simulated excess kurtoses are the exact ones."),
        "for up to 32 particles of each run",
        "each kurtosis, which is its excess plus 3",
    )
    yield _claim(
        comparisons,
        Comparison.covariances,
        ("covariance_simulated", "(14)", "The simulated covariances are the exact ones."),
        "for every pair that was measured",
        _OF_PAIRS,
    )


def kurtosis_difference_claim(comparison: Comparison) -> Claim:
    statement = "The simulated kurtoses of two particles differ by the exact amount."
    return _claim(
        [comparison],
        Comparison.kurtosis_differences,
        ("kurtosis_difference_simulated", "(18)", statement),
        "for all pairs among up to 32 particles of the longest chain",
        "the larger of the two kurtoses, so smaller differences are not resolved",
    )


def lag_claim(comparison: Comparison) -> Claim:
    statement = "The simulated correlations at a time lag are the exact ones."
    return _claim(
        [comparison],
        Comparison.lagged,
        ("lagged_correlation_simulated", "none", statement),
        "for all ordered pairs among up to 32 particles, at each lag",
        _OF_PAIRS,
    )


def seeds_claim(records: Iterable[Run | Observations]) -> Claim:
    """Seeds that shared a stream would give a right mean and an honest, but larger, error bar."""
    batches = np.vstack([_some_sums(record)[:, :2].copy() for record in records])
    return Claim(
        "seeds_differ",
        "none",
        "No two batches, of one seed or of two, share their random numbers.",
        f"The number of repeats among the sums of {len(batches):,} batches.",
        Measure(len(batches) - len(np.unique(batches, axis=0)), 0, "batches"),
    )


def _some_sums(record: Run | Observations) -> np.ndarray:
    """A row of numbers for each batch, or for each trial."""
    array = record.sums.powers[:, -1] if isinstance(record, Run) else next(iter(record.values()))
    return array.reshape(len(array), -1)


def _claim(
    comparisons: Sequence[Comparison],
    test: Callable[[Comparison], Sample],
    about: tuple[str, str, str],
    scope: str,
    resolution_of: str,
) -> Claim:
    batches = "batches of independent draws" if comparisons[0].run.plan.backward else "time batches"
    obstacle = next((comparison.obstacle for comparison in comparisons if comparison.obstacle), "")
    evidence = together(map(test, comparisons))
    return Claim(*about, f"Student's t on {batches}, {scope}.", evidence, resolution_of, obstacle)
