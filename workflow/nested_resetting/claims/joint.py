"""The joint law of two particles, against independent simulated configurations."""

import math
from collections.abc import Iterator
from itertools import combinations, combinations_with_replacement

import numpy as np

from nested_resetting import exact
from nested_resetting.claims.evidence import Sample, student_test, together
from nested_resetting.claims.steady_state import nearly_normal
from nested_resetting.claims.verdict import Claim
from nested_resetting.exact import characteristic
from nested_resetting.measurement.ensembles import Lineages
from nested_resetting.measurement.estimate import jackknife
from nested_resetting.measurement.plan import BATCHES
from nested_resetting.validation import Floats

_WAVES = ((1.0, 1.0), (1.0, -1.0), (0.5, 1.5), (2.0, -1.5))  # in inverse standard deviations


def claims(traced: Lineages) -> Iterator[Claim]:
    chain, count = traced.chain, traced.shifted.shape[1]
    trusted = nearly_normal(3 + exact.excess_kurtosis(chain, 1), traced.trials)
    yield Claim(
        "shift_rule",
        "below (1)",
        "If the source has the mean x_0, then <x_n x_m> is x_0^2 plus the covariance.",
        f"Student's t, for three particles simulated with the source moved to {traced.shift:.3g}.",
        together(
            _shift(traced, *pair, trusted)
            for pair in combinations_with_replacement(range(1, count + 1), 2)
        ),
    )
    yield Claim(
        "joint_characteristic_function",
        "(5), supplement",
        "The joint characteristic function of a pair solves the steady-state equation of the two.",
        "Student's t on its real and imaginary parts, at four pairs of wave numbers for ten pairs.",
        together(_waves(traced, *pair, trusted) for pair in combinations(chain.nodes, 2)),
    )


def _mean_test(values: Floats, expected: Floats, scale: float, trusted: bool) -> Sample:
    """The error of a mean of independent values is floored by their own scatter."""
    whole_batches = values[: len(values) - len(values) % BATCHES]
    means = whole_batches.reshape(BATCHES, -1, values.shape[1]).mean(axis=1)
    floor = values.std(axis=0) / math.sqrt(len(whole_batches))
    return student_test(jackknife(np.asarray, means), expected, BATCHES, scale, trusted, floor)


def _shift(traced: Lineages, n: int, m: int, trusted: bool) -> Sample:
    products = traced.shifted[:, [n - 1]] * traced.shifted[:, [m - 1]]
    expected = traced.shift**2 + exact.covariance(traced.chain, n, m)
    scale = traced.shift**2 + exact.variance(traced.chain, m)
    return _mean_test(products, np.array([expected]), scale, trusted)


def _waves(traced: Lineages, n: int, m: int, trusted: bool) -> Sample:
    chain = traced.chain
    waves = np.array(_WAVES) / np.sqrt([exact.variance(chain, n), exact.variance(chain, m)])
    phases = (traced.positions[:, [n - 1, m - 1]] - chain.source.centre) @ waves.T
    expected = np.array([characteristic.of_pair(chain, n, m, p, q) for p, q in waves])
    values = np.hstack([np.cos(phases), np.sin(phases)])
    return _mean_test(values, np.append(expected.real, expected.imag), 1.0, trusted)
