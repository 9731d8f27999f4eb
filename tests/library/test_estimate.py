"""An estimate acts as its value, and carries its error along."""

import numpy as np
import pytest
from pytest import approx

from nested_resetting import Chain
from nested_resetting.simulation import Estimate, simulate

E = Estimate(4.0, 0.2)


@pytest.mark.parametrize(
    ("found", "value", "error"),
    [
        (5 - E, 1, 0.2),
        (np.float64(5) - E, 1, 0.2),
        (np.array([5, 6]) - E, [1, 2], [0.2, 0.2]),
        (-E, -4, 0.2),
        (abs(-E), 4, 0.2),
        (2 / E, 0.5, 0.025),
        (E**0.5, 2, 0.05),
        (E**0, 1, 0),
        (2**E, 16, 3.2 * np.log(2)),
    ],
)
def test_arithmetic_with_plain_numbers(found, value, error):
    assert (found.value, found.error) == (approx(value), approx(error))


def test_comparisons_are_those_of_the_values():
    assert E > 3 and E >= 4 and Estimate(5, 9) > E and not E <= 3 and round(E) == 4
    assert (np.array([3, 5]) < E).tolist() == [True, False]


@pytest.mark.parametrize("other", [E, [E, E], ([1, E],), np.array([E, 1], dtype=object)])
def test_estimates_are_never_combined_without_their_errors(other):
    for combine in (E.__sub__, E.__rsub__, E.__mul__, E.__rtruediv__, E.__pow__):
        with pytest.raises(TypeError, match="correlated"):
            combine(other)


def test_a_density_is_shown_in_one_line():
    shown = repr(simulate(Chain(1), 1e4, 1).density(1))
    assert shown.startswith("<Density in 241 bins") and "\n" not in shown
