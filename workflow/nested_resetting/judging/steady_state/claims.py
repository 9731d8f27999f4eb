"""The claims about a simulated steady state, for chains and networks alike."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from nested_resetting.judging.evidence import Comparisons, Measure, together
from nested_resetting.judging.steady_state.comparison import Comparison
from nested_resetting.judging.verdict import Claim
from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.run import Run
from nested_resetting.measurement.trust import FOR_COUNTS

# By the id of each claim, the equation of the paper and the statement.
STATEMENTS = {
    "density_simulated": ("(6)", "The simulated histograms follow the exact density."),
    "moments_simulated": ("(8)", "The simulated moments up to order 6 equal the exact ones."),
    "variance_simulated": ("(9)", "The simulated variances equal the exact ones."),
    "kurtosis_simulated": ("(11)", "The simulated excess kurtoses equal the exact ones."),
    "covariance_simulated": ("(14)", "The simulated covariances equal the exact ones."),
    "lagged_correlation_simulated": (
        "none",
        "The simulated correlations at a time lag equal the exact ones.",
    ),
}
_QUANTITIES = {
    "density_simulated": "the probability of a bin",
    "moments_simulated": "a moment",
    "variance_simulated": "the variance",
    "kurtosis_simulated": "the excess kurtosis",
    "covariance_simulated": "a covariance",
    "lagged_correlation_simulated": "a lagged correlation",
}
_OF_PAIRS = "the product of the two standard deviations"


def claims(comparisons: Sequence[Comparison]) -> Iterator[Claim]:
    yield _claim(
        "density_simulated",
        comparisons,
        Comparison.densities,
        f"each bin that is expected to hold at least {FOR_COUNTS} independent samples",
        "the highest bin",
    )
    yield _claim(
        "moments_simulated",
        comparisons,
        Comparison.moments,
        "the moments about the source's mean of up to 32 particles of each run. The size of an odd "
        "moment is taken to be the geometric mean of the two even moments beside it. An "
        "error of 1 % in the variance would change the moment of order k by k/2 %, so the "
        "resolution is stated for the variance",
        "the variance that each moment implies",
    )
    yield _claim(
        "variance_simulated",
        comparisons,
        Comparison.variances,
        "32 chosen nodes" if comparisons[0].is_large_network else "each particle",
        "each variance",
    )
    yield _claim(
        "kurtosis_simulated",
        comparisons,
        Comparison.kurtoses,
        "up to 32 particles of each run. A kurtosis is the excess kurtosis plus 3",
        "each kurtosis",
    )
    yield _claim(
        "covariance_simulated",
        comparisons,
        Comparison.covariances,
        "each pair that was measured. Correlations below the resolution are not tested by this",
        _OF_PAIRS,
    )


def kurtosis_difference_claim(comparison: Comparison) -> Claim:
    return Claim(
        "kurtosis_difference_simulated",
        "(18)",
        "The simulated kurtoses of two particles differ by the exact amount.",
        _method(comparison, "all pairs among up to 32 particles of the longest chain"),
        comparison.kurtosis_differences(),
        "the larger of the two kurtoses",
        comparison.obstacle,
        quantity="a difference of two kurtoses",
    )


def lag_claim(comparison: Comparison) -> Claim:
    scope = "all ordered pairs among up to 32 particles, at each lag"
    return _claim("lagged_correlation_simulated", [comparison], Comparison.lagged, scope, _OF_PAIRS)


def seeds_claim(records: Iterable[Run | Observations]) -> Claim:
    """The claim that no two batches or seeds share their random numbers.

    Seeds that shared their random numbers would agree with theory, but add no precision.
    """
    batches = np.vstack([_some_sums(record)[:, :2].copy() for record in records])
    repeats = len(batches) - len(np.unique(batches, axis=0))
    return Claim(
        "seeds_differ",
        "none",
        "No two batches share their random numbers, within a seed or between seeds.",
        "Batches with the same random numbers would have the same sums, so repeats are counted.",
        Measure(repeats, 0, "batches"),
        outcome=f"Of {len(batches):,} batches, {repeats or 'none'} had the sums of another.",
        quantity="the number of repeated batches",
    )


def _some_sums(record: Run | Observations) -> np.ndarray:
    """A row of numbers for each batch, or for each trial."""
    array = record.sums.powers[:, -1] if isinstance(record, Run) else next(iter(record.values()))
    return array.reshape(len(array), -1)


def _claim(
    name: str,
    comparisons: Sequence[Comparison],
    test: Callable[[Comparison], Comparisons],
    scope: str,
    resolution_of: str,
) -> Claim:
    obstacle = next(filter(None, (comparison.obstacle for comparison in comparisons)), "")
    method, evidence = _method(comparisons[0], scope), together(map(test, comparisons))
    claim = Claim(name, *STATEMENTS[name], method, evidence, resolution_of, obstacle)
    return replace(claim, quantity=_QUANTITIES[name])


def _method(comparison: Comparison, scope: str) -> str:
    batches = "independent draws" if comparison.run.experiment.backward else "consecutive samples"
    return f"Student's t-test on batches of {batches}, for {scope}."
