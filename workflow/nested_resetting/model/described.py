"""Small values, such as motions and clocks, that can be written as plain data and made again."""

from collections.abc import Iterable
from dataclasses import MISSING, asdict, dataclass, fields
from typing import Any, TypeVar

from nested_resetting.errors import InputError, shown, suggestion


@dataclass(frozen=True)
class Described:
    """A value whose `kind` is the name of its class, in lower case."""

    def describe(self) -> dict[str, Any]:
        """Plain data, laid out as in the configuration."""
        return {"kind": type(self).__name__.lower(), **asdict(self)}


Value = TypeVar("Value", bound=Described)


def from_description(what: str, description: object, classes: Iterable[type[Value]]) -> Value:
    """The inverse of `describe()`. It makes only these classes, so a file cannot name any code."""
    kinds = {each.__name__.lower(): each for each in classes}
    given = dict(description) if isinstance(description, dict) else {"kind": description}
    if (kind := str(given.pop("kind", None))) not in kinds:
        hint = suggestion(kind, kinds) or f"; the kinds are {', '.join(kinds)}"
        raise InputError(f"unknown {what} {shown(description)}{hint}")
    needed = {field.name: field.default is MISSING for field in fields(kinds[kind])}
    if strangers := [name for name in given if name not in needed]:
        raise InputError(f"a {kind} {what} has no key {shown(strangers[0])}")
    if missing := [name for name in needed if needed[name] and name not in given]:
        raise InputError(f"a {kind} {what} needs the key {missing[0]!r}")
    return kinds[kind](**given)
