"""A claim that values exceed a bound is right or inconclusive."""

from itertools import product

import numpy as np
import pytest
from scipy.stats import binom, t

from nested_resetting import Chain, exact
from nested_resetting.errors import InputError
from nested_resetting.judging.verdict import FALSE_ALARM_RATE, SAFETY, Effort, judge
from nested_resetting.simulation import sample
from nested_resetting.study import Claim, Estimate, exceeds, jackknife, shortfall, student_test


def verdict_on(evidence):
    claim = Claim("own", "none", "It grows.", "By a test.", evidence)
    return judge([claim], Effort("studies.own.draws", 1000, limit=1e12))[0]


@pytest.mark.parametrize(
    ("values", "errors", "word"),
    [
        ([2.0, 1.5], 0.1, "holds"),
        ([2.0, 1.3], 0.1, "inconclusive"),
        ([2.0, 0.7], 0.1, "inconclusive"),
        ([2.0, 0.5], 0.1, "fails"),
        ([1.1, 0.5], 0.1, "fails"),
        (2.0, 0.0, "inconclusive"),  # a rare event may not have been drawn
        (1.0, 0.0, "inconclusive"),
        (0.0, 0.0, "inconclusive"),
    ],
)
def test_the_weakest_value_decides(values, errors, word):
    assert verdict_on(exceeds(Estimate(values, errors), 1, 32)).verdict == word


def test_a_bound_may_differ_between_values_and_the_finding_quotes_the_weakest():
    found = verdict_on(exceeds(-Estimate([[1.0, 5.0]], [[0.1, 0.2]]), [-3, -6], 32))
    assert found.verdict == "holds"
    assert "Value 2 is the weakest. It is \N{MINUS SIGN}5.00 ± 0.20, which is 5.0" in found.finding


def test_a_value_that_is_not_trusted_neither_holds_nor_fails():
    for value in (9.0, -9.0, np.nan):
        found = verdict_on(exceeds(Estimate([9.0, value], 0.1), 0, 32, shortfall=[0, 40]))
        assert (found.verdict, found.needs) == ("inconclusive", {"studies.own.draws": "1e5"})
    assert verdict_on(exceeds(Estimate([-9.0, 9.0], 0.1), 0, 32, [0, 40])).verdict == "fails"


def test_the_advised_run_decides_the_claim():
    def verdict(draws):
        return verdict_on(exceeds(Estimate(0.05, draws**-0.5), 0, 32))

    assert verdict(float(verdict(1000).needs["studies.own.draws"])).verdict == "holds"


def test_both_tests_widen_an_error_bar_that_is_only_just_trusted():
    assert exceeds(Estimate(3.0, 1.0), 0, 32, shortfall=1).margins == [2]
    widened = student_test(Estimate(3.0, 1.0), 0, 32, 1, shortfall=1)
    assert widened.p_values == student_test(Estimate(3.0, 1.5), 0, 32, 1).p_values


@pytest.mark.parametrize(
    "arguments",
    [
        (1.0, 0, 32),
        (Estimate(np.nan, 0.1), 0, 32),
        (Estimate([], []), 0, 32),
        (Estimate(1.0, 0.1), np.nan, 32),
        (Estimate([1.0, 2.0], 0.1), [0, 0, 0], 32),
        (Estimate(1.0, 0.1), 0, 1),
        (Estimate(1.0, 0.1), Estimate(0.5, 0.3), 32),
    ],
)
def test_a_comparison_without_meaning_is_refused(arguments):
    with pytest.raises(InputError):
        exceeds(*arguments)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:the jackknife")
def test_at_the_bound_a_skewed_value_is_seldom_taken_to_lie_on_either_side():
    """The run is only just trusted. The claim is that the variance grows by more than it does."""
    chain, repeats, draws = Chain(2, 0.7, 1.9), 1000, 2000
    growth = np.diff(exact.variance(chain, [1, 2]))
    margins = np.concatenate(
        [
            exceeds(
                jackknife(lambda x: np.diff(x.var(axis=0)), sample(chain, draws, k, cores=1)),
                growth,
                32,
                shortfall(draws, kurtosis=6),
            ).margins
            for k in range(repeats)
        ]
    )
    for side, level in product((margins, -margins), (0.1, 0.01, FALSE_ALARM_RATE / SAFETY)):
        assert np.sum(side > t.isf(level, 31)) <= binom.isf(1e-3, repeats, level)
