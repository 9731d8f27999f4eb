"""An estimate acts as its value, and carries its error along."""

import io
import sys
from functools import partial

import numpy as np
import pytest
from pytest import approx

from models import FEEDBACK
from nested_resetting import Chain
from nested_resetting.measurement.estimate import _SLOPES, jackknife_of_means
from nested_resetting.simulation import Estimate, simulate
from nested_resetting.study import LOOKS, canvas, jackknife, table
from planted import points_in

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


def test_one_error_stands_for_all_values():
    assert E.shape == () and Estimate([1.0, 2.0], 0.1)[0] == Estimate(1, 0.1)
    with pytest.raises(ValueError, match="one error, or one for each"):
        Estimate([1.0, 2.0], [[0.1], [0.1]])


@pytest.mark.parametrize("name", _SLOPES)
def test_numpys_functions_carry_the_error_along(name):
    function, found = getattr(np, name), getattr(np, name)(Estimate([0.3, 1.2], [0.01, np.nan]))
    assert found.value == approx(function([0.3, 1.2])) and np.isnan(found.error[1])
    assert found.error[0] == approx(abs(function(0.3 + 1e-6) - function(0.3 - 1e-6)) / 2e-4)


def test_a_slope_of_zero_gives_no_error_bar():
    assert np.isnan([(Estimate(0, 0.1) ** 2).error, np.cos(Estimate(0, 0.8)).error]).all()
    assert np.sqrt(Estimate(0, 0)) == Estimate(0, 0)


def test_no_calculation_and_no_table_drops_an_error():
    three = Estimate([1.0, 2.0, 4.0], 0.1)
    for call in (np.mean, np.sum, np.diff, np.floor, np.add.reduce, lambda e: np.stack([e, e])):
        with pytest.raises(TypeError, match="would drop the error"):
            call(three)
    for call in (
        lambda e: table(x=e),
        lambda e: table(x=list(e), n=1),
        partial(jackknife, np.mean),
    ):
        with pytest.raises(ValueError, match="Estimate"):
            call(three)
    assert table(x=three, error=three.error)["x"].tolist() == [1, 2, 4]
    assert np.argmax(three) == 2 and np.isfinite(three).all() and np.allclose(three, [1, 2, 4])


def test_an_estimate_can_be_plotted_and_one_without_an_error_is_a_cross():
    axes, x, y = canvas(8, 6).subplots(), [1, 2, 3], Estimate([1.0, 2.0, 4.0], [0.1, np.nan, 0.1])
    LOOKS[0].symbols(axes, x, table(simulated=y.value, error=y.error))
    assert points_in(axes, crosses=True).tolist() == [[2, 2]]
    assert axes.plot(x, y)[0].get_ydata().tolist() == [1, 2, 4]
    axes.errorbar(x, y, y.error), axes.bar(x, y), axes.scatter(x, y), axes.fill_between(x, 0, y)
    axes.axhline(y[0]), axes.errorbar(1, y[0], 0.1), axes.imshow(y[None])
    axes.figure.savefig(io.BytesIO())


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (1000.004, 0.00047, "1000.00400 ± 0.00047"),
        (9.9996, 0.0999, "10.00 ± 0.10"),
        (-1e-4, 0.5, "0.00 ± 0.50"),
        (12346, 678, "(1.235 ± 0.068)e+04"),
        (2.61e-7, 1.2e-8, "(2.61 ± 0.12)e-07"),
        (1.5, np.nan, "1.5 ± nan"),
    ],
)
def test_a_value_is_rounded_to_its_error(value, error, text):
    assert str(Estimate(value, error)) == text


@pytest.fixture(scope="module")
def run():
    return simulate(FEEDBACK, 1e5, seed=1, lags=[1])


def test_the_jackknife_of_a_plain_statistic_is_that_statistic(run):
    found, direct = run.jackknife(lambda run: run.variance(["a", "c"])), run.variance(["a", "c"])
    assert (found.value, found.error) == (approx(direct.value), approx(direct.error))
    assert found.to_pandas().index.tolist() == ["a", "c"]
    both = run.jackknife(lambda run: [run.variance("a"), run.variance("c").value])
    assert both.error == approx(direct.error)


def test_the_jackknife_allows_for_the_correlation_between_estimates(run):
    def correlation(run):
        return run.covariance("a", "b").value / np.sqrt(run.variance(["a", "b"]).value.prod())

    assert run.jackknife(correlation).error == approx(run.correlation("a", "b").error)


def test_the_jackknife_warns_once_and_refuses_what_is_no_number(run):
    with pytest.warns(UserWarning, match="no error bar") as said:
        run.jackknife(lambda run: run.moment("a", 6))
    assert len(said) == 1
    for bad in (3, lambda run: None, lambda run: "text", lambda run: np.ones(run.grid.batches)):
        with pytest.raises(ValueError, match="jackknife"):
            run.jackknife(bad)


def test_a_data_frame_is_indexed_by_the_nodes(run):
    frame = (2 * run.variance(FEEDBACK.nodes))[1:].to_pandas()
    assert list(frame) == ["value", "error"] and frame.index.name == "node"
    assert frame.loc["c"].tolist() == approx(
        [2 * run.variance("c").value, 2 * run.variance("c").error]
    )
    matrix = run.correlation_matrix().to_pandas()
    assert matrix.index.names == ["node", "other"]
    assert matrix.value.unstack().loc["c", "a"] == approx(run.correlation("a", "c").value)
    lagged = run.covariance("b", "a", lag=[-1, 1]).to_pandas()
    assert lagged.value["b", "a", 1.0] == approx(run.covariance("b", "a", lag=1).value)
    assert run.density(["a", "b"]).to_pandas().index.names == ["node", "x"]
    assert simulate(Chain(3), 1e4, 1).variance(3).to_pandas().index.tolist() == [3]
    assert E.to_pandas().to_numpy().tolist() == [[4, 0.2]]
    assert Estimate(np.eye(2), np.ones((2, 2))).to_pandas().value[1, 1] == 1


def test_without_pandas_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ModuleNotFoundError, match="pip install pandas"):
        E.to_pandas()


def test_one_huge_batch_does_not_wipe_out_the_digits_of_the_others():
    found = jackknife_of_means(np.log10, np.array([1.0, 1e30, 1.0, 1.0]))
    assert found.error == approx(0.75 * np.log10(1e30 / 3))
