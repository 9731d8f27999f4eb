"""Try a method of the user's before a simulation, and refuse it if it would give wrong numbers.

A method takes arrays with a row for each particle, and a generator. The simulator gathers those
rows from many realisations, so each row's result must be independent of all other rows. The trials
have fixed seeds, and so a method is either always accepted or always refused.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import permutations, product

import numpy as np

from nested_resetting.errors import InputError, shown
from nested_resetting.validation import Floats, Integers

ROWS = 512
Method = Callable[..., Floats]  # it takes its arrays, and then a generator

_TRIES, _IN_A_ROW, _ALONE = 8, 40, 4
# The least effect of other rows that counts, relative to the spread of the results. A method may
# integrate all its rows with common short steps, and those may have a slight effect.
_LEAST_EFFECT, _LEAST_EFFECT_ON_STEPS = 3e-3, 0.02
_ROUNDING = 1e-12
_UNLIKELY = 120  # independent rows exceed this chi-squared, of _TRIES values, once in about 1e15


def numbers_from(name: str, returned: object) -> Floats:
    if not isinstance(returned, np.ndarray) or returned.dtype.kind not in "iuf":
        raise InputError(f"{name} must return a NumPy array of real numbers, got {shown(returned)}")
    return returned.astype(np.float64, copy=False)


def probe(name: str, method: Method, arguments: Mapping[str, Floats]) -> None:
    """Try the method on these arguments, each of which has ROWS states that could really occur."""
    arrays = list(arguments.values())
    _check_draws(name, method, [array[:1].repeat(ROWS, axis=0) for array in arrays])
    if not np.isfinite(usual := _called(method, arrays, 0)).all():
        return  # the simulation refuses such a state, with a message of its own
    scale = 2 * np.std(usual, axis=0) + 1e-6 * np.abs(usual).max(axis=0) + 1e-300
    for cause, least, changed, unchanged, rows in _comparisons(arguments):
        if _always_moves_one_way(method, changed, unchanged, rows, scale, least):
            raise InputError(
                f"{name} gives a row a result that depends on {cause}. The rows belong to "
                "unrelated realisations, so use no mean, sum, sort or shift along the first axis. "
                "Forces between particles cannot be simulated. If a solver chooses one step size "
                "for all rows, tighten its tolerance"
            )


def _comparisons(
    arguments: Mapping[str, Floats],
) -> Iterator[tuple[str, float, list[Floats], list[Floats], Integers]]:
    """Yield changes that must not matter.

    Each has its name, its least effect that counts, the arrays with and without it, and the rows
    that are the same in both.
    """
    arrays = list(arguments.values())
    for k, (name, array) in enumerate(arguments.items()):
        least = _LEAST_EFFECT_ON_STEPS if name == "dt" else _LEAST_EFFECT
        order = np.argsort(array.reshape(ROWS, -1)[:, 0])
        for extreme, (kept, others) in product(order[[0, -1]], permutations(np.split(order, 2))):
            changed = [each.copy() for each in arrays]
            changed[k][others] = array[extreme]
            yield f"the other rows of `{name}`", least, changed, arrays, kept
    for row in range(_ALONE):
        company = [np.roll(array, -row, axis=0) for array in arrays]
        if "dt" in arguments:
            company[-1] = np.full(ROWS, company[-1][0])
        alone = [array[:1] for array in company]
        yield "whether there are other rows", _LEAST_EFFECT_ON_STEPS, alone, company, np.array([0])


def _always_moves_one_way(
    method: Method,
    changed: list[Floats],
    unchanged: list[Floats],
    rows: Integers,
    scale: Floats,
    least: float,
) -> bool:
    """Whether the change moves the mean or the spread of these rows the same way for every seed.

    With independent rows, a change of the others at most deals the random numbers out anew. The
    direction then turns within a few seeds, and stays for all of them with a chance of about 2^-40.
    """

    def features(arrays: list[Floats], seed: int) -> Floats:
        results = _called(method, arrays, seed)[rows]
        bounded = np.array([np.arctan2(results - centre, scale) for centre in centres])
        return np.append(bounded[0].mean(axis=0), np.abs(bounded).mean(axis=1))

    with suppress(IndexError, TypeError, InputError):  # a method may not expect a single row
        centres = [np.median(_called(method, a, _IN_A_ROW)[rows], 0) for a in (changed, unchanged)]
        effects: list[Floats] = []
        for seed in range(_IN_A_ROW):
            effects.append(features(changed, seed) - features(unchanged, seed))
            one_way = np.all(np.sign(effects[0]) * effects > _ROUNDING, axis=0)
            if not one_way.any():
                return False
        return bool(np.any(one_way & (np.abs(np.mean(effects, axis=0)) > least)))
    return False


def _check_draws(name: str, method: Method, alike: Sequence[Floats]) -> None:
    """Refuse a method that ignores the seed, or that gives all rows one random number.

    All rows get the same input, so their results should be independent draws from one law. A number
    that they share makes the seeds differ far more than that allows.
    """
    again, *tries = (_called(method, alike, seed) for seed in (0, *range(_TRIES)))
    states = np.array(tries)  # [try, row, ...]
    if not np.isfinite(states).all():
        return
    ignores_the_seed = (states == states[0]).all() and np.ptp(again, axis=0).max() > 1e-9 * np.abs(
        again
    ).max()
    if ignores_the_seed or not np.allclose(again, states[0], rtol=1e-9, atol=0):
        what = (
            "the same numbers for every seed"
            if ignores_the_seed
            else "two different results for the same input and seed"
        )
        raise InputError(
            f"{name} gave {what}. It must take all its random numbers from `rng`, and keep no "
            "state of its own"
        )
    for mark in np.quantile(states, [0.1, 0.5, 0.9], axis=(0, 1), method="lower"):
        for side in (states > mark, states < mark):
            shares, share = side.mean(axis=1), side.mean(axis=(0, 1))
            scatter = ROWS * np.square(shares - share).sum(axis=0)
            if np.any(scatter > _UNLIKELY * np.maximum(share * (1 - share), 0.02)):
                raise InputError(
                    f"{name} gives the same random number to all particles. Draw one for each of "
                    "them, as in rng.normal(size=k) for k particles"
                )


def _called(method: Method, arrays: Sequence[Floats], seed: int) -> Floats:
    """The method may change its arguments in place, and may reuse the array that it returns."""
    return method(*(array.copy() for array in arrays), np.random.default_rng(seed)).copy()
