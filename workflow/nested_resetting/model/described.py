"""Small values, such as sources and clocks, that can be written as plain data and made again."""

import math
from collections.abc import Collection, Mapping
from dataclasses import MISSING, dataclass, fields
from typing import Any

import numpy as np

from nested_resetting.errors import InputError, shown, suggestion, with_and
from nested_resetting.kinds import (
    FAMILIES,
    LARGEST_WHOLE,
    check_metadata,
    class_names,
    class_of,
    kind_name,
    kinds_of,
)
from nested_resetting.validation import LARGEST, finite, non_negative, positive, whole


@dataclass(frozen=True)
class Described:
    """A value of one of the kinds in `nested_resetting.kinds`. Its fields are its parameters.

    A field has the type `float`, `int`, `Sequence[float]` or `Clock`. Its limits stand in its
    metadata, in the words of JSON Schema, as in `shape: float = field(metadata={"minimum": 0.01})`.
    The words are "minimum", "exclusiveMinimum" and "maximum". This class checks the values against
    them, and the workflow checks a configuration. The workflow reads the kind's file without
    running it, so the limits must be written as plain numbers. With the further word "default", a
    configuration that leaves the key out gets that value.
    """

    def __post_init__(self) -> None:
        for each in fields(self):
            check_metadata(each.name, each.metadata)
            annotation = str(getattr(each.type, "__name__", each.type))
            if check := _CHECKS.get(annotation.partition("[")[0]):
                value = check(each.name, getattr(self, each.name), each.metadata)
                object.__setattr__(self, each.name, value)

    def describe(self) -> dict[str, Any]:
        """The value as plain data, laid out as in the configuration."""
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        plain = {k: v.describe() if isinstance(v, Described) else v for k, v in values.items()}
        return {"kind": kind_name(type(self)), **plain}


def _within(name: str, value: object, limits: Mapping[str, Any]) -> float:
    """Return the value as a float, or refuse it if it is outside the limits."""
    above, low = limits.get("exclusiveMinimum"), limits.get("minimum", -LARGEST)
    high = limits.get("maximum", LARGEST)
    check = positive if above == 0 or low > 0 else non_negative if low == 0 else finite
    if low <= (number := check(name, value)) <= high and (above is None or number > above):
        return number
    span = f"from {low:g} to {high:g}" if above is None else f"at most {high:g}"
    if above is not None and number <= above:
        span = f"above {above:g}"
    raise InputError(f"{name} must be {span}, got {number!r}")


def _whole_within(name: str, value: object, limits: Mapping[str, Any]) -> int:
    low = math.floor(limits.get("exclusiveMinimum", -LARGEST_WHOLE - 1)) + 1
    return whole(name, value, limits.get("minimum", low), limits.get("maximum", LARGEST_WHOLE))


def _all_within(name: str, values: Any, limits: Mapping[str, Any]) -> tuple[float, ...]:
    """Return the values as a tuple of floats, or refuse them if they are outside the limits."""
    numbers = tuple(_within(name, value, limits) for value in np.ravel(np.array(values, object)))
    if not limits.get("minItems", 0) <= len(numbers) <= limits.get("maxItems", math.inf):
        raise InputError(f"{name} has too few or too many numbers, got {shown(values)}")
    return numbers


_CHECKS = {"float": _within, "int": _whole_within, "Sequence": _all_within}


def from_description(family: str, description: object) -> Any:
    """Rebuild a value from its `describe()`. Only our kinds are made, so no file runs code."""
    kinds = kinds_of(family)
    given = dict(description) if isinstance(description, dict) else {"kind": description}
    if (kind := str(given.pop("kind", None))) not in kinds:
        hint = suggestion(kind, kinds) or f"; the kinds are {', '.join(kinds)}"
        raise InputError(f"unknown {family} {shown(description)}{hint}")
    require_fields(f"a {kind} {family}", "key", given, class_of(family, kind))
    inner = {name: from_description(name, given[name]) for name in FAMILIES if name in given}
    return class_of(family, kind)(**given | inner)


def not_a(family: str, value: object, *others: str) -> InputError:
    """The error for a value that is of no kind in this family, and none of the `others` either."""
    choices = with_and([*class_names(family), *others], "or")
    return InputError(f"{family} must be a {choices}, got {shown(value)}")


def require_fields(owner: str, noun: str, names: Collection[str], dataclass_type: Any) -> None:
    """Refuse names that the dataclass does not take, and the lack of one that it needs."""
    needed = {field.name: field.default is MISSING for field in fields(dataclass_type)}
    for name in names:
        if name not in needed:
            hint = suggestion(str(name), needed) or f"; it takes {', '.join(needed) or 'none'}"
            raise InputError(f"{owner} has no {noun} {shown(name)}{hint}")
    if missing := [name for name in needed if needed[name] and name not in names]:
        raise InputError(f"{owner} needs the {noun} {missing[0]!r}")
