"""A test judges only what has an error bar, and its finding adds up."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy.stats import t

from nested_resetting.errors import InputError
from nested_resetting.judging.verdict import FALSE_ALARM_RATE, SAFETY, Claim
from nested_resetting.study import Estimate, disagreement, exceeds, shortfall, student_test
from studies_in_process import verdicts_on

E = Estimate([1.0, 2.0], 0.01)


def verdict_on(evidence):
    return verdicts_on([Claim("own", "none", "", "", evidence, quantity="the mean")])["own"]


def numbers_in(text):
    plain = text.replace("\N{MINUS SIGN}", "-").replace(",", "")
    return list(map(float, re.findall(r"-?\d+\.?\d*", plain)))


@pytest.mark.parametrize(
    ("value", "error", "expected", "word"),
    [
        (0, 0, 0, "holds"),
        (1 - 2e-16, 1e-16, 1, "holds"),
        (20, 0, 21, "inconclusive"),
        (0, 0, 5e-4, "inconclusive"),
        (0.1 + 2e-17, 2.3e-16, 0.2, "inconclusive"),
        (1, np.nan, 1, "inconclusive"),
        (9, np.nan, 1, "inconclusive"),
        (np.inf, np.nan, 1, "inconclusive"),
        (1, np.inf, 1, "inconclusive"),
    ],
)
def test_a_value_without_scatter_agrees_or_is_not_judged(value, error, expected, word):
    found = verdict_on(student_test(Estimate([value, 5], [error, 0.01]), [expected, 5], 32, 5))
    assert found.verdict == word
    assert word == "holds" or "1 value has no error bar" in found.advice
    assert verdict_on(exceeds(Estimate(value, error), -1, 32)).verdict == "inconclusive"
    wrong = student_test(Estimate([value, 6], [error, 0.01]), [expected, 5], 32, 5)
    assert verdict_on(wrong).verdict == "fails"


def test_equal_values_do_not_disagree():
    assert disagreement([(0, 0), ([0, np.inf, 2], [0, np.inf, 2])], 0).deviation == 0
    assert verdict_on(disagreement([(1e-3, 0)], 0.1)).verdict == "fails"
    assert disagreement([([1e-16, 2], [0, 2])], 0.1).deviation == 5e-17


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: student_test(E, E, 32, 1), "expected must be plain"),
        (lambda: student_test(E, [1, E[1]], 32, 1), "expected must be plain"),
        (lambda: exceeds(E, list(E), 32), "bound must be plain"),
        (lambda: disagreement([(E, [1, 2])], 0.1), "must be plain"),
        (lambda: student_test(E, [[1], [2]], 32, 1), r"\(2,\).*\(2, 1\)"),
        (lambda: student_test(E, [1, 2], 32, [[1], [2]]), r"scale has the shape \(2, 1\)"),
        (lambda: exceeds(E, [[1], [2]], 32), "one to one"),
        (lambda: disagreement([([1, 2], [[1], [2]])], 0.1), "one to one"),
        (lambda: disagreement((np.ones(2), np.zeros(2)), 0.1), "a list of pairs"),
        (lambda: student_test(E, [1, np.nan], 32, 1), "expected holds NaN"),
        (lambda: student_test(E, 0, 32, 0), "scale must be finite and not 0"),
        (lambda: shortfall(100, kurtosis=[3, 0.5]), "kurtosis must be at least 1"),
        (lambda: shortfall(100, probability=30), "probability must be from 0 to 1"),
        (lambda: shortfall(-100, kurtosis=3), "draws must be at least 1"),
    ],
)
def test_a_comparison_without_meaning_is_refused(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_the_numbers_in_a_finding_agree_and_the_widening_is_told():
    finding = verdict_on(exceeds(Estimate(1000.0461, 0.0057), 1000.001, 32, 0.3)).finding
    _, value, error, margin, bound, widened, _ = numbers_in(finding)
    assert (value - bound) / error == approx(margin, rel=0.02)
    assert error == approx(0.0057 * (1 + widened / 100), rel=0.02)
    found = verdict_on(student_test(Estimate(1.047, 0.01), 1, 32, 1, 0.3))
    value, error, expected, apart, widened = numbers_in(found.finding)[-5:]
    assert (value - expected) / error == approx(apart, rel=0.03) and widened == 27
    assert (found.verdict, found.cells.deviation) == ("holds", "3.7 standard errors")


@pytest.mark.parametrize("place", range(4))
def test_the_cells_name_the_value_that_they_show(place):
    expected, names = np.array([10.0, 20, 30, 40]), ["b", "d", "a", "c"]
    measured = Estimate(expected + 0.3 * (np.arange(4) == place), 0.1)
    test = student_test(measured, expected, 32, expected, shortfall=9 * (np.arange(4) == 3 - place))
    assert verdict_on(test.about(names)).cells.quantity == f"the mean of {names[place]}"
    cells = verdict_on(student_test(measured, expected, 32, expected)).cells
    assert numbers_in(cells.measured + " " + cells.expected)[::2] == [
        approx(expected[place] + 0.3),
        expected[place],
    ]
    cells = verdict_on(exceeds(-measured, -expected - 1, 32)).cells
    assert cells.quantity == f"the mean (value {place + 1})"
    assert numbers_in(cells.expected) == [-expected[place] - 1]


def test_the_values_of_an_inequality_share_the_chance_of_a_false_alarm():
    alone, among_many = t.isf(FALSE_ALARM_RATE / SAFETY / np.array([1, 500]), 31)

    def verdict(margin, count):
        return verdict_on(exceeds(Estimate([-margin] + [9] * (count - 1), 1), 0, 32)).verdict

    assert verdict(1.01 * alone, 1) == verdict(1.01 * among_many, 500) == "fails"
    assert verdict(0.99 * among_many, 500) == "inconclusive"
