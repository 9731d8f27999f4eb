"""Notice seeds that are not independent, and constants that would be added like counts.

Equal values are no sign by themselves: counts meet by chance, and a grid of times is the same for
every seed. docs/study-reference.md says what these tests can and cannot see.
"""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from nested_resetting.validation import Floats

_FEWEST = 20  # values in a row, to tell noise from a smooth curve
_TRIED = 200  # values in a row that are looked at for that
_COMPARED = 20_000  # values of each seed, roughly
_IN_A_GRID = 5  # different whole numbers
_MARGIN = 5  # times the number of shared values that chance could explain


def faults_of(
    pieces: Mapping[str, Sequence[Any]],
    equal: Mapping[str, Any],
    common: Iterable[Any],
    adding: bool,
    arguments: Collection[Any],
) -> Iterator[str]:
    """Yield each reason why the pooled result would be wrong.

    Args:
        pieces: By name, each seed's array, or only their sum if the arrays are added.
        equal: Those arrays that are the same for all seeds.
        common: The arrays that are marked as common to the seeds. Their values are no draws.
        adding: Whether the arrays are added, instead of being joined.
        arguments: Those of the simulation.
    """
    all_equal = len(equal) == len(pieces)
    for name, array in equal.items():
        if _is_no_accident(array) if all_equal else _is_irregular(array):
            yield _all_gave("the same arrays" if all_equal else f"the same draws in {name!r}", name)
        if adding and not _could_count(array, arguments):
            yield (
                f"{name!r} is the same for every seed, so adding the seeds would multiply it. To "
                f"keep it as it is, mark the function with @common_to_seeds({name!r}). If you want "
                "its total, mark it too, and multiply it by len(pooled.seeds) in your table. A "
                "single count is added if it is an integer."
            )
    known = np.concatenate([np.empty(0), *(_numbers(array).ravel() for array in common)])
    for name, arrays in () if adding else pieces.items():
        if (share := _share_of_repeats(arrays, known)) and name in equal:
            yield _all_gave(f"the same draws in {name!r}", name)
        elif share:
            yield (
                f"about {share:.0%} of the draws in {name!r} repeat those of another seed, so the "
                "error bars would be too small. Is a seed fixed, or does the code use seed + k? "
                "For several streams, use the seed (seed, k). If every seed is meant to shuffle or "
                f"pick from the same numbers, return all numbers that {name!r} may hold, after any "
                "squaring or the like, as a further array 'values', and mark the function with "
                "@common_to_seeds('values')."
            )


def _all_gave(what: str, name: str) -> str:
    return (
        f"all seeds gave {what}, so the error bars would be too small. Draw every random number "
        "from the argument `seed`, as in np.random.default_rng(seed). If an array is meant to be "
        f"the same for all seeds, mark the function with @common_to_seeds({name!r})."
    )


def _is_no_accident(values: Any) -> bool:
    """Whether independent seeds would hardly ever agree on this array, if it is random at all.

    They may well agree on a few counts, or on shares such as 2/3.
    """
    flat = _numbers(values).ravel()
    flat = flat[np.isfinite(flat)]
    return int(np.sum(flat[1:] != flat[:-1])) >= _FEWEST or any(
        not math.isclose(Fraction(value).limit_denominator(10**5), value, rel_tol=1e-13)
        for value in np.unique(flat)
    )


def _is_irregular(values: Any) -> bool:
    """Whether the array often rises and falls with no pattern. Grids and labels have a pattern."""
    line = _lines_of(values)[:_TRIED, :1].ravel()
    if len(line) < 2 * _FEWEST or not np.isfinite(line).all():
        return False
    rises, stretches = np.diff(line) > 0, sliding_window_view(np.sign(np.diff(line)), _FEWEST)
    is_new = len(np.unique(stretches, axis=0)) > 0.9 * len(stretches)
    return is_new and bool(np.mean(rises[1:] != rises[:-1]) > 0.3)


def _could_count(values: Any, arguments: Collection[Any]) -> bool:
    """Whether an array that is the same for all seeds may hold counts, such as that of the trials.

    Counts are integers, and lack the many different values of a grid. Real numbers count only if
    they are 0, or repeat a whole argument such as `draws`.
    """
    different = set(np.unique(_numbers(values)).tolist())
    if np.asarray(values).dtype.kind in "fc":
        return different <= {0, *(each for each in arguments if type(each) is int)}
    return len(different) < _IN_A_GRID


def _share_of_repeats(arrays: Sequence[Any], known: Floats) -> float:
    """The share of draws that repeat another seed's, or 0 if chance could explain them.

    Only values that occur once in their seed, and are not `known`, count. Two independent seeds
    share, on average, at most twice as many of those as one seed has values that occur twice: if a
    value is expected m times in a seed, the two probabilities are (m e^-m)^2 and m^2 e^-m / 2.
    """
    one_in = max(1, np.size(arrays[0]) // _COMPARED)
    singles, doubles = [], 0
    for array in arrays:
        values, counts = np.unique(_some_of(_draws_in(array), one_in), return_counts=True)
        singles.append(np.setdiff1d(values[counts == 1], known))
        doubles += int(np.sum(counts == 2))
    counts = np.unique(np.concatenate(singles), return_counts=True)[1]
    shared_pairs = (counts * (counts - 1) // 2).sum()
    by_chance = (doubles + 3) * (len(arrays) - 1)  # 3 allows for doubles that are too rare to see
    return float(1 - len(counts) / counts.sum()) if shared_pairs > _MARGIN * by_chance else 0.0


def _draws_in(values: Any) -> Floats:
    """The values that look like random real numbers: not whole, and noisy along the longest axis.

    Independent draws turn from rising to falling, or back, at two steps in three, and a random walk
    at one in two. A grid or a smooth curve seldom does. In sorted draws, such as the times of
    events, it is the gaps that are noisy. They must differ widely, since rounding has noise too.
    """
    if len(lines := _lines_of(values)) < _FEWEST:
        return np.empty(0)
    with np.errstate(invalid="ignore", over="ignore"):
        steps = np.diff(lines[:_TRIED], axis=0)
        before, gap, after = np.abs(steps[:-2]), np.abs(steps[1:-1]), np.abs(steps[2:])
        stands_out = (gap > 1.2 * np.maximum(before, after)) | (
            1.2 * gap < np.minimum(before, after)
        )
    turns = (steps[1:] > 0) != (steps[:-1] > 0)
    is_noisy = np.maximum(turns.mean(axis=0), stands_out.mean(axis=0)) > 0.3
    noisy = lines if is_noisy.all() else lines[:, is_noisy]
    return np.asarray(noisy[np.isfinite(noisy) & (noisy != np.floor(noisy))])


def _lines_of(values: Any) -> Floats:
    """The array's real numbers in columns, which run along its longest axis."""
    if not (array := _numbers(values)).size:
        return np.empty((0, 1))
    return np.moveaxis(array, np.argmax(array.shape), 0).reshape(max(array.shape), -1)


def _some_of(values: Floats, one_in: int) -> Floats:
    """A sample that is chosen by the values themselves, so that every seed keeps the same ones."""
    mixed = (values.view(np.uint64) * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(32)
    return np.asarray(values[mixed < 2**32 // one_in])


def _numbers(values: Any) -> Floats:
    """The array's real numbers, with a last axis for the fields if it is structured."""
    array = np.atleast_1d(values)
    if array.dtype.names and array.size:
        fields = [_numbers(array[name]).reshape(len(array), -1) for name in array.dtype.names]
        return np.hstack(fields)
    is_numeric = array.dtype.kind in "biufc"
    return np.asarray(array.real, float) if is_numeric else np.empty((len(array), 0))
