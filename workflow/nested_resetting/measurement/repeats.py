"""Notice seeds that are not independent, from the values that their arrays share.

Equal values are no sign by themselves: counts meet by chance, and a grid of times is the same for
every seed. docs/study-reference.md says what these tests can and cannot see.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from nested_resetting.validation import Floats

_FEWEST = 20  # values in a row, to tell noise from a smooth curve
_COMPARED = 20_000  # values of each seed, roughly
_MARGIN = 5  # times the number of shared values that chance could explain


def doubts_about(
    pieces: Mapping[str, Sequence[Any]], equal: Mapping[str, Any], adding: bool
) -> Iterator[str]:
    """Yield a warning for each sign that the pooled result is wrong.

    Args:
        pieces: By name, each seed's array, or only their sum if the arrays are added.
        equal: Those arrays that are the same for all seeds.
        adding: Whether the arrays are added, instead of being joined.
    """
    if len(equal) == len(pieces) and any(map(_is_no_accident, equal.values())):
        yield (
            "all seeds gave the same arrays, so the error bars are too small. Draw every random "
            "number from the argument `seed`, as in np.random.default_rng(seed)."
        )
    elif adding:
        for name in (name for name, array in equal.items() if _is_a_grid(array)):
            yield (
                f"{name!r} is the same for every seed, and adding the seeds has multiplied it. To "
                f"keep it as it is, mark the function with @common_to_seeds({name!r})."
            )
    else:
        for name, arrays in pieces.items():
            if share := _share_of_repeats(arrays):
                yield (
                    f"about {share:.0%} of the draws in {name!r} repeat those of another seed, so "
                    "the error bars are too small. Is a seed fixed, or does the code use seed + k? "
                    "For several streams, use the seed (seed, k). If the array is meant to be the "
                    f"same for every seed, mark the function with @common_to_seeds({name!r})."
                )


def _is_no_accident(values: Any) -> bool:
    """Whether independent seeds would hardly ever agree on this array, if it is random at all."""
    flat = _numbers(values).ravel()
    small = flat[np.abs(flat) < 1e9]
    has_many_digits = bool(np.any(np.abs(small.round(6) - small) > 1e-9 * np.abs(small)))
    return has_many_digits or int(np.sum(flat[1:] != flat[:-1])) >= _FEWEST


def _is_a_grid(values: Any) -> bool:
    """Whether the array has too many different values to be counts that agree by chance."""
    return len(np.unique(values)) >= (3 if np.asarray(values).dtype.kind == "f" else 5)


def _share_of_repeats(arrays: Sequence[Any]) -> float:
    """The share of draws that repeat another seed's, or 0 if chance could explain them.

    Only values that occur once in their seed count. Two independent seeds share, on average, at
    most twice as many of those as one seed has values that occur twice: if a value is expected m
    times in a seed, the two probabilities are (m e^-m)^2 and m^2 e^-m / 2.
    """
    one_in = max(1, np.size(arrays[0]) // _COMPARED)
    singles, doubles = [], 0
    for array in arrays:
        values, counts = np.unique(_some_of(_draws_in(array), one_in), return_counts=True)
        singles.append(values[counts == 1])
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
    array = _numbers(values)
    if not array.size or max(array.shape) < _FEWEST:
        return np.empty(0)
    lines = np.moveaxis(array, np.argmax(array.shape), 0).reshape(max(array.shape), -1)
    with np.errstate(invalid="ignore", over="ignore"):
        steps = np.diff(lines[:200], axis=0)
        before, gap, after = np.abs(steps[:-2]), np.abs(steps[1:-1]), np.abs(steps[2:])
        stands_out = (gap > 1.2 * np.maximum(before, after)) | (
            1.2 * gap < np.minimum(before, after)
        )
    turns = (steps[1:] > 0) != (steps[:-1] > 0)
    is_noisy = np.maximum(turns.mean(axis=0), stands_out.mean(axis=0)) > 0.3
    noisy = lines if is_noisy.all() else lines[:, is_noisy]
    return np.asarray(noisy[np.isfinite(noisy) & (noisy != np.floor(noisy))])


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
