"""The error for a user's fault, and the words of its messages. Nothing here needs NumPy."""

import reprlib
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from itertools import islice
from typing import Any


class InputError(ValueError):
    """A fault in what the user gave; its message is all that they need to see."""


class NoErrorBar(UserWarning):
    """Says why an error is NaN."""


class SettingError(InputError):
    """A fault in one setting. The code that has read the files adds the file and the line."""

    def __init__(self, key: tuple[str, ...], cause: str) -> None:
        super().__init__(key, cause)
        self.key, self.cause = key, cause


def shown(value: object) -> str:
    """The value as a message should quote it: short, and without NumPy's type names."""
    short = reprlib.Repr()
    short.maxstring = 80
    return short.repr(native(value))


def native(value: Any) -> Any:
    """A NumPy scalar as Python's own type. Anything else stays as it is."""
    if getattr(value, "ndim", None) == 0 and hasattr(value, "dtype"):
        return float(value) if value.dtype.kind == "f" else value.item()
    return value


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A hint at the closest choice, or nothing."""
    few = islice(choices, 20_000)  # a refusal is to come quickly
    by_folded = {choice.casefold(): choice for choice in few}
    close = get_close_matches(word.casefold(), by_folded, n=1)
    return f" (did you mean {by_folded[close[0]]!r}?)" if close else ""


def entry(named: Mapping[str, Any], name: str, kind: str) -> Any:
    """`named[name]`, with a KeyError that lists the names if this one is missing."""
    if name not in named:
        raise KeyError(f"there is no {kind} {name!r}, but only {', '.join(named)}")
    return named[name]


def with_and(words: Sequence[str], conjunction: str = "and") -> str:
    """The words as a list within a sentence, as in "a, b and c"."""
    return f" {conjunction} ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def plural(count: int, noun: str) -> str:
    """A count with its noun, as in "1 job" and "1,000 jobs"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def spoken(seconds: float) -> str:
    """A duration, roughly and in the unit that suits it."""
    if not seconds < 1e30:
        return "1e22 years or more"
    units = (("years", 31_557_600), ("days", 86400), ("hours", 3600), ("minutes", 60))
    name, size = next(((name, size) for name, size in units if seconds >= 2 * size), ("s", 1))
    count = max(1, round(seconds / size))
    return f"{count:,} {name}" if count < 1e6 else f"{count:.1g} {name}"
