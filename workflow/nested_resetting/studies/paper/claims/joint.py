"""Claims about the joint distribution of two particles, against independent simulated samples."""

import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from nested_resetting import exact
from nested_resetting.exact.chains import characteristic
from nested_resetting.judging.evidence import Comparisons, student_test, together
from nested_resetting.judging.verdict import Claim
from nested_resetting.measurement import trust
from nested_resetting.measurement.estimate import jackknife_of_means
from nested_resetting.measurement.grid import BATCHES
from nested_resetting.measurement.observations import Observations

_WAVES = ((1.0, 1.0), (1.0, -1.0), (0.5, 1.5), (2.0, -1.5))  # in inverse standard deviations


def claims(traced: Observations) -> Iterator[Claim]:
    chain, shift = traced.arguments["chain"], traced["shift"]
    yield Claim(
        "shift_rule",
        "below (1)",
        "If the source has the mean x_0, the mean of x_n x_m is x_0^2 plus the covariance.",
        f"Student's t-test, for three particles simulated with the source moved to {shift:.3g}.",
        _shift(traced),
        "the mean square of the later particle",
        slack=2,
        quantity="the mean product of two positions",
    )
    yield Claim(
        "joint_characteristic_function",
        "(5), supplement",
        "The joint characteristic function of a pair solves the steady-state equation of the two.",
        "Student's t-test on its real and imaginary parts, for ten pairs of particles and four "
        "pairs of wave numbers.",
        together(_waves(traced, *pair) for pair in combinations(chain.nodes, 2)),
        "the function's value at zero",
        quantity="a value of the characteristic function",
    )


def _shift(traced: Observations) -> Comparisons:
    chain, (n, m) = traced.arguments["chain"], np.triu_indices(traced["shifted"].shape[1])
    expected = traced["shift"] ** 2 + exact.covariance(chain, n + 1, m + 1)
    scale = traced["shift"] ** 2 + exact.variance(chain, m + 1)
    kurtosis, trials = 3 + exact.excess_kurtosis(chain, 1), traced.arguments["shift_trials"]
    forecast = np.maximum(exact.variance(chain, 1) * math.sqrt(kurtosis), 2 * scale) / math.sqrt(
        trials
    )
    measured = jackknife_of_means(np.asarray, traced["shifted_products"][:, n, m])
    floor = exact.variance(chain, 1) * np.sqrt((kurtosis - 1) / trials) * (m == 0)
    return student_test(
        measured, expected, BATCHES, scale, trust.of_powers(kurtosis, trials), floor, forecast
    )


def _waves(traced: Observations, n: int, m: int) -> Comparisons:
    """The error is at least that from the values' scatter and one unseen outlier."""
    chain, trials = traced.arguments["chain"], traced.arguments["trials"] // BATCHES * BATCHES
    waves = np.array(_WAVES) / np.sqrt(exact.variance(chain, [n, m]))
    phases = (traced["positions"][:trials, [n - 1, m - 1]] - chain.source.centre) @ waves.T
    expected = np.array([characteristic.of_pair(chain, n, m, p, q) for p, q in waves])
    values = np.hstack([np.cos(phases), np.sin(phases)])
    measured = jackknife_of_means(
        np.asarray, values.reshape(BATCHES, -1, values.shape[1]).mean(axis=1)
    )
    floor = np.hypot(values.std(axis=0) / math.sqrt(trials), 8 / trials)
    parts = np.append(expected.real, expected.imag)
    return student_test(measured, parts, BATCHES, 1.0, trust.of_powers(6, trials), floor, floor)
