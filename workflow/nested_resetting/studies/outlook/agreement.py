"""The claims that the tables of the outlook agree with its second simulation."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from nested_resetting.judging.evidence import Comparisons, student_test, together
from nested_resetting.judging.verdict import Claim
from nested_resetting.measurement.estimate import Estimate
from nested_resetting.measurement.grid import BATCHES
from nested_resetting.measurement.observations import Observations
from nested_resetting.storage.tables import Table, Tables
from nested_resetting.studies.outlook import fixed
from nested_resetting.validation import Floats

_FEWEST_TRIALS = 50_000  # in all, for the batches of the forward process to be Gaussian enough
_FEWEST_COUNTS = (
    2000  # expected among so many trials, for the forward process to measure a probability
)
_OF_EACH = "each mean, or of the largest probability"


def claims(tables: Tables, second: Observations) -> Iterator[Claim]:
    trials = second.arguments["trials"] * len(second.seeds)

    def means(rows: Table, batches: Floats) -> Comparisons:
        return _agreement(rows["simulated"], rows["error"], batches, rows["simulated"], trials)

    def shares(rows: Table, batches: Floats, width: float = 1.0) -> Comparisons:
        share, error = width * rows["simulated"], width * rows["error"]
        kept = np.minimum(share, 1 - share) * max(trials, _FEWEST_TRIALS) >= _FEWEST_COUNTS
        kept &= (rows["trusted"] == 1) | (trials < _FEWEST_TRIALS)
        test = _agreement(share[kept], error[kept], batches[:, kept], share.max(), trials)
        return replace(test, left_out=int(np.sum(~kept)))

    places, rates, tail = (tables[name] for name in ("passage", "passage_rates", "passage_tail"))
    targets = np.searchsorted(second.arguments["targets"], places["target"])
    yield Claim(
        "first_passage_second_simulation",
        "none",
        "An independent simulation finds the same first-passage statistics for every particle.",
        "Student's t-test on the difference, for the mean time at each target and reset rate, and "
        "for the survival probability at each time. Rare outcomes are left out.",
        together(
            [
                means(places, second["passage"][:, targets, places["n"] - 1]),
                means(
                    rates,
                    second["by_rate"][
                        :, _nearest(fixed.SWEPT_RATES, rates["rate"]), rates["n"] - 1
                    ],
                ),
                shares(
                    tail,
                    second["waiting"][:, tail["n"] - 1, _nearest(fixed.TAIL_TIMES, tail["rt"])],
                ),
            ]
        ),
        _OF_EACH,
        quantity="a mean time or a survival probability",
    )
    largest, density, held = (tables[name] for name in ("maximum", "maximum_density", "holders"))
    edges, lengths = fixed.MAXIMUM_EDGES, fixed.BINNED_LENGTHS
    bins = _nearest(lengths, density["length"]), np.digitize(density["x"], edges) - 1
    yield Claim(
        "maximum_second_simulation",
        "none",
        "A simulation forward in time finds the same maxima as the independent backward draws.",
        "Student's t-test on the difference, for each mean, each bin, and each particle's "
        "probability of being the largest. Rare outcomes are left out.",
        together(
            [
                means(
                    largest,
                    second["maximum"][:, _nearest(fixed.EXTREME_LENGTHS, largest["length"])],
                ),
                shares(density, second["maxima"][:, bins[0], bins[1]], edges[1] - edges[0]),
                shares(
                    held, second["holders"][:, _nearest(lengths, held["length"]), held["n"] - 1]
                ),
            ]
        ),
        _OF_EACH,
        quantity="a mean maximum or a probability",
    )


def _agreement(
    value: Floats, error: Floats, batches: Floats, scale: Floats, trials: int
) -> Comparisons:
    """The two errors add in squares. The fewer degrees of freedom are taken for both."""
    other = batches.std(axis=0, ddof=1) / np.sqrt(len(batches))
    measured = Estimate(value, np.hypot(error, other))
    # The difference of two means of one law has no skew, so a trusted error bar is not widened.
    shortfall = _FEWEST_TRIALS / trials if trials < _FEWEST_TRIALS else 0.0
    return student_test(measured, batches.mean(axis=0), BATCHES, scale, shortfall)


def _nearest(grid: np.ndarray, values: np.ndarray) -> np.ndarray:
    return np.asarray(np.abs(values[:, None] - grid).argmin(axis=1))
