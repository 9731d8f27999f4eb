"""Small values, such as sources and clocks, that can be written as plain data and made again."""

from collections.abc import Collection, Mapping
from dataclasses import MISSING, asdict, dataclass, fields
from typing import Any

from nested_resetting.errors import InputError, shown, suggestion, with_and
from nested_resetting.kinds import class_names, class_of, kind_name, kinds_of
from nested_resetting.validation import LARGEST, finite, non_negative, positive, whole


@dataclass(frozen=True)
class Described:
    """A value of one of the kinds in `nested_resetting.kinds`. Its fields are its parameters.

    A field has the type `float`, `int` or `Sequence[float]`. Its limits stand in its metadata, in
    the words of JSON Schema, as in `shape: float = field(metadata={"minimum": 0.01})`. The words
    are "minimum", "exclusiveMinimum" and "maximum". This class checks single numbers against them,
    and the workflow checks a configuration. The workflow reads the kind's file without running it,
    so the limits must be written as plain numbers. With the further word "default", a configuration
    that leaves the key out gets that value.
    """

    def __post_init__(self) -> None:
        for each in fields(self):
            if each.type in (float, int, "float", "int"):
                number: float = _within(each.name, getattr(self, each.name), each.metadata)
                if each.type in (int, "int"):
                    number = whole(each.name, number, -(2**53), 2**53)
                object.__setattr__(self, each.name, number)

    def describe(self) -> dict[str, Any]:
        """The value as plain data, laid out as in the configuration."""
        return {"kind": kind_name(type(self)), **asdict(self)}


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


def from_description(family: str, description: object) -> Any:
    """Rebuild a value from its `describe()`. Only our kinds are made, so no file runs code."""
    kinds = kinds_of(family)
    given = dict(description) if isinstance(description, dict) else {"kind": description}
    if (kind := str(given.pop("kind", None))) not in kinds:
        hint = suggestion(kind, kinds) or f"; the kinds are {', '.join(kinds)}"
        raise InputError(f"unknown {family} {shown(description)}{hint}")
    require_fields(f"a {kind} {family}", "key", given, class_of(family, kind))
    return class_of(family, kind)(**given)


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
