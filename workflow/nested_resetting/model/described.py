"""Small values, such as motions and clocks, that can be written as plain data and made again."""

from collections.abc import Collection, Iterable
from dataclasses import MISSING, asdict, dataclass, fields
from typing import Any, TypeVar

from nested_resetting.errors import InputError, shown, suggestion


@dataclass(frozen=True)
class Described:
    """A value whose `kind` is the name of its class, in lower case."""

    def describe(self) -> dict[str, Any]:
        """Plain data, laid out as in the configuration."""
        return {"kind": type(self).__name__.lower(), **asdict(self)}


Value = TypeVar("Value")


def from_description(what: str, description: object, classes: Iterable[type[Value]]) -> Value:
    """The inverse of `describe()`. It makes only these classes, so a file cannot name any code."""
    kinds = {each.__name__.lower(): each for each in classes}
    given = dict(description) if isinstance(description, dict) else {"kind": description}
    if (kind := str(given.pop("kind", None))) not in kinds:
        hint = suggestion(kind, kinds) or f"; the kinds are {', '.join(kinds)}"
        raise InputError(f"unknown {what} {shown(description)}{hint}")
    require_fields(f"a {kind} {what}", "key", given, kinds[kind])
    return kinds[kind](**given)


def require_fields(owner: str, noun: str, names: Collection[str], dataclass_type: Any) -> None:
    """Refuse names that the dataclass does not take, and the lack of one that it needs."""
    needed = {field.name: field.default is MISSING for field in fields(dataclass_type)}
    for name in names:
        if name not in needed:
            hint = suggestion(str(name), needed) or f"; it takes {', '.join(needed) or 'none'}"
            raise InputError(f"{owner} has no {noun} {shown(name)}{hint}")
    if missing := [name for name in needed if needed[name] and name not in names]:
        raise InputError(f"{owner} needs the {noun} {missing[0]!r}")
