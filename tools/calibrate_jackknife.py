"""How often the checks of `jackknife` are right, for uses with a known true value.

Each use draws 2,000 rows, unless its name says otherwise. A sound use should keep its error bar.
For an unsound one, what matters is that the verdicts are seldom wrong.
"""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from nested_resetting import Chain
from nested_resetting.errors import NoErrorBar
from nested_resetting.judging.verdict import Claim, Effort, judge
from nested_resetting.simulation import first_passage, sample, trajectory
from nested_resetting.study import exceeds, jackknife, student_test
from nested_resetting.validation import Floats

ROWS = 2000
_RATES = np.linspace(0.1, 0.9, 9)  # of a scan
_X = np.linspace(0, 1, ROWS)  # of a fit


@dataclass(frozen=True)
class Use:
    """A function, its arrays for a seed, its true value, and the value of a false claim."""

    function: Callable[..., Any]
    arrays: Callable[[int], list[Floats]]
    true: float
    wrong: float


def _steady(seed: int, rows: int = ROWS) -> list[Floats]:
    return [sample(Chain(2), rows, seed, cores=1)]


def _scan(seed: int) -> list[Floats]:
    """Exponential search times, whose mean has a shallow minimum at the rate 0.4."""
    return [np.random.default_rng(seed).exponential(1 + (_RATES - 0.4) ** 2, (ROWS, len(_RATES)))]


def _passages(seed: int) -> list[Floats]:
    return [first_passage(Chain(1), 1.0, ROWS, seed, interval=0.1, cores=1)]


def _own_rates(seeds: int, seed: int) -> list[Floats]:
    """Each seed draws a rate from 0.5 to 2. The mean of the variance 2/r is (4/3) ln 4."""
    rng = np.random.default_rng(seed)
    variances = 2 / rng.uniform(0.5, 2, seeds).repeat(ROWS // seeds)
    return [rng.laplace(0, np.sqrt(variances / 2))]


def _path(duration: float, seed: int) -> list[Floats]:
    """The last particle of one trajectory, after its mixing time."""
    chain, interval = Chain(8), duration / ROWS
    path = trajectory(chain, duration + chain.memory_time + interval, seed, interval)
    return [path.positions[-ROWS:, -1]]


def _line(seed: int) -> list[Floats]:
    return [_X, 2 * _X + np.random.default_rng(seed).normal(0, 0.3, ROWS)]


def _uniform(seed: int) -> list[Floats]:
    return [np.random.default_rng(seed).random(ROWS)]


def _mean_square(x: Floats) -> Any:
    return np.mean(x**2)


UNSOUND = {
    "The place of a minimum across a scan": Use(
        lambda times: _RATES[times.mean(axis=0).argmin()], _scan, 0.4, 0.3
    ),
    "The median of passage times with `interval=0.1`": Use(np.median, _passages, 1.7, 1.6),
    "A probability of 5e-4": Use(lambda x: np.mean(x < 5e-4), _uniform, 5e-4, 1e-3),
    "Four seeds that each draw their own rate": Use(
        _mean_square, partial(_own_rates, 4), 4 / 3 * math.log(4), 2 * math.log(4)
    ),
    "Eight such seeds": Use(
        _mean_square, partial(_own_rates, 8), 4 / 3 * math.log(4), 2 * math.log(4)
    ),
    "A maximum": Use(np.max, _uniform, 1.0, 0.999),
    "The quantile 0.99": Use(
        partial(np.quantile, q=0.99), lambda seed: [-np.log(*_uniform(seed))], math.log(100), 3
    ),
    "A trajectory of `Chain(8)` of duration 100": Use(_mean_square, partial(_path, 100), 16, 24),
    "The same of duration 1,000": Use(_mean_square, partial(_path, 1000), 16, 24),
}
SOUND = {
    "A mean": Use(lambda x: x[:, 1].mean(), _steady, 0, 0.5),
    "A variance": Use(lambda x: x[:, 0].var(), _steady, 2, 3),
    "A ratio of variances": Use(lambda x: x[:, 1].var() / x[:, 0].var(), _steady, 2, 3),
    "The slope of a fit": Use(lambda x, y: np.polyfit(x, y, 1)[0], _line, 2, 3),
    "A median": Use(np.median, _uniform, 0.5, 0.75),
    "A probability of 0.025": Use(lambda x: np.mean(x < 0.025), _uniform, 0.025, 0.05),
    "A trajectory of duration 10,000": Use(_mean_square, partial(_path, 1e4), 16, 24),
}
USES = UNSOUND | SOUND


def outcome(name: str, seed: int) -> tuple[bool, bool, bool]:
    """Whether there is an error bar, whether a true claim fails, and whether a false one holds.

    The false claims are that the value is `wrong`, and that it lies above or below the true one.
    """
    use = USES[name]
    with warnings.catch_warnings(action="ignore", category=NoErrorBar):
        found = jackknife(use.function, *use.arrays(seed))
    scale = max(abs(use.true), abs(use.wrong))
    tests: list[Any] = [student_test(found, value, 32, scale) for value in (use.true, use.wrong)]
    tests += [exceeds(found, use.true, 32), exceeds(-found, -use.true, 32)]
    true, *false = (
        judge([Claim("claim", "none", "", "", test)], Effort("draws", ROWS, math.inf))[0].verdict
        for test in tests
    )
    return bool(found.error > 0), true == "fails", "holds" in false


def summary(repeats: int, mapped: Callable[..., Any] = map) -> str:
    lines = [
        "| Use | Has an error bar | A true claim fails | A false claim holds |",
        "|---" * 4 + "|",
    ]
    for name in USES:
        shares = np.mean(list(mapped(partial(outcome, name), range(repeats))), axis=0)
        lines.append(f"| {name} | {' | '.join(f'{100 * share:.1f} %' for share in shares)} |")
    return "\n".join(lines)
