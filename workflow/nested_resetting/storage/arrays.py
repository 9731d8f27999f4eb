"""What may be stored as an array. Whatever passes here is read back as it was written."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nested_resetting.errors import InputError, shown
from nested_resetting.measurement.estimate import estimates_in


def storable(about: str, values: Any, has_gaps: bool = False) -> NDArray[Any]:
    """The values as an array of numbers or of text. `about` names them in a refusal.

    If the values may have gaps, None becomes NaN among numbers, and "" among text.
    """
    if _is_masked(values):
        raise InputError(
            f"{about} is a masked array, whose mask cannot be stored. Fill its gaps, as in "
            "values.filled(np.nan), or keep only the valid entries with values.compressed()"
        )
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{about} has rows of different lengths: {shown(values)}") from None
    if array.dtype.kind in "OT" or (array.dtype.kind in "US" and isinstance(values, list | tuple)):
        objects = np.array(values, object)
        if has_gaps:
            blank = "" if any(isinstance(each, str) for each in objects.flat) else np.nan
            objects.flat[[k for k, each in enumerate(objects.flat) if each is None]] = blank
        return _of_one_type(about, objects)
    if array.dtype.kind != "U" and not _is_plain(array.dtype):
        raise InputError(
            f"{about} has the type {array.dtype}, which cannot be stored. An array may hold "
            "numbers or text, and a structured array may hold numbers and bytes"
        )
    return array


def require_errors_kept(arrays: Mapping[str, Any]) -> None:
    """An `Estimate` is stored as its value. So another of these arrays must hold its error."""
    for name, values in arrays.items():
        if estimates := estimates_in(values):
            errors = np.unique(np.concatenate([np.ravel(each.error) for each in estimates]))
            others = (storable(key, x, True) for key, x in arrays.items() if not estimates_in(x))
            numbers = (np.unique(x) for x in others if x.dtype.kind in "iuf")
            if not any(np.array_equal(x, errors, equal_nan=True) for x in numbers):
                raise InputError(
                    f"{name!r} is an Estimate, whose error would be lost. Store its .value and its "
                    ".error under a name each"
                )


def _is_masked(values: Any) -> bool:
    if isinstance(values, list | tuple):
        return any(_is_masked(each) for each in values if not isinstance(each, int | float | str))
    return isinstance(values, np.ma.MaskedArray) and any(np.ma.getmaskarray(values).tobytes())


def _is_plain(dtype: np.dtype[Any]) -> bool:
    fields = [dtype[name].base for name in dtype.names or ()]
    return dtype.kind in "biufcSV" and all(map(_is_plain, fields))


def _of_one_type(about: str, objects: NDArray[Any]) -> NDArray[Any]:
    """Python's objects as text, or as numbers. NumPy would turn a mixture of the two into text."""
    for family in (str, bytes, int | float | complex | np.number | np.bool_):
        if all(isinstance(each, family) for each in objects.flat):
            array = np.array(objects.tolist())
            if array.dtype.kind != "O" and (
                family is not str or array.tolist() == objects.tolist()
            ):
                return array
    examples = {type(each): each for each in objects.flat}.values()
    raise InputError(
        f"{about} must hold either numbers or text, but it holds {', '.join(map(shown, examples))}"
        + (". For a missing number, use np.nan" if any(each is None for each in examples) else "")
    )
