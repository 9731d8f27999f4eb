"""The user's options for reading a network."""

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from nested_resetting.errors import InputError, shown, suggestion, with_and
from nested_resetting.reading.links import Links, as_name
from nested_resetting.reading.numbers import is_measure
from nested_resetting.validation import flag, positive

DIRECTIONS = ("influences", "copies", "both")
WEIGHTS = ("rate", "weight", "value")
_NO_RATES = ("id", "label", "key", "networkx_key", "directed")  # which graph programs add to edges


@dataclass
class Options:
    """The options of `Network.from_file`, which explains them.

    `Network.from_csv` sets `strict`, so that what would be merged or left out is refused instead.
    """

    hears_source: Any = None
    direction: str | None = None
    weight: str | int | None = "auto"
    normalise: bool = False
    drop_unreachable: bool = False
    columns: Any = None
    strict: bool = False

    def __post_init__(self) -> None:
        self.hears_source = _plain_listeners(self.hears_source)
        self.columns = _plain_columns(self.columns)
        if isinstance(self.weight, str) and self.weight.strip().casefold() == "none":
            self.weight = None
        self.normalise = flag("normalise", self.normalise)
        self.drop_unreachable = flag("drop_unreachable", self.drop_unreachable)
        if self.direction is not None:
            if (word := str(self.direction).strip().casefold()) not in DIRECTIONS:
                raise InputError(
                    f"direction must be 'influences', 'copies' or 'both', "
                    f"got {shown(self.direction)}{suggestion(word, DIRECTIONS)}"
                )
            self.direction = word

    def listeners(self, links: Links | None = None) -> dict[str, float]:
        """Who copies the source, and at what rate."""
        given, name = self.hears_source, links.name_of if links else as_name
        one = isinstance(given, tuple) and links and as_name(given) in links.nodes
        if one or not isinstance(given, dict | list | tuple):
            given = [] if given is None else [given]
        rates = given if isinstance(given, dict) else dict.fromkeys(given, 1.0)
        return {
            name(node): positive(f"hears_source of {shown(node)}", rates[node]) for node in rates
        }

    def refuse_weight(self, name: str, form: str) -> None:
        """Refuse a choice of `weight` for a format whose rates, if any, have a fixed place."""
        if self.weight not in ("auto", None):
            raise InputError(
                f"{name}: {form} has nothing for weight to name, got {shown(self.weight)}"
            )

    def chosen_weight(
        self, name: str, available: Sequence[str], values_of: Callable[[str], Iterable[Any]]
    ) -> str | None:
        """The column or attribute with the rates, among those that are not the ends of an edge.

        Every rate is 1 only if the user says so, or if no value of the edges could be a rate.
        """
        if self.weight is None or (self.weight != "auto" and str(self.weight) in available):
            return None if self.weight is None else str(self.weight)
        wanted = WEIGHTS if self.weight == "auto" else (str(self.weight).strip().casefold(),)
        found = [each for each in available if each.casefold() in wanted]
        if len(found) == 1:
            return found[0]
        if self.weight != "auto" and not found:
            hint = suggestion(str(self.weight), available) or f"; there are {shown(available)}"
            raise InputError(
                f"{name}: weight names {shown(self.weight)}, which the edges do not have{hint}"
            )
        others = (each for each in available if each.casefold() not in _NO_RATES)
        if possible := found or [x for x in others if any(map(is_measure, map(str, values_of(x))))]:
            choices = with_and(
                [each if each.isdecimal() else shown(each) for each in possible[:8]], "or"
            )
            raise InputError(
                f"{name}: its edges have numbers or flags that may be their rates; say where the "
                f"rates are with the option weight, which can be {choices}, or give weight none "
                "for every rate 1"
            )
        return None


def _plain_listeners(given: Any) -> Any:
    """`hears_source` as one node, a list or a dict, whose order is the same in every run."""
    if isinstance(given, Mapping):
        return dict(given)
    if hasattr(given, "columns") or isinstance(given, bytes):
        raise InputError(f"hears_source must be a node, a list or a dict, got {shown(given)}")
    if hasattr(given, "to_dict"):
        return _of_series(given)
    if isinstance(given, np.ndarray):
        return given.tolist()
    if isinstance(given, set | frozenset):
        return sorted(given, key=repr)
    return (
        list(given) if isinstance(given, Iterable) and not isinstance(given, str | tuple) else given
    )


def _of_series(series: Any) -> Any:
    """A pandas Series may be a column of nodes, or rates by node."""
    values, labels = np.asarray(series), np.asarray(series.index)
    counts_rows = labels.tolist() == list(range(len(labels)))
    if values.dtype.kind not in "biuf" or (values.dtype.kind in "iu" and counts_rows):
        return values.tolist()
    if values.dtype.kind != "b" and labels.dtype.kind not in "iuf":
        return series.to_dict()
    if values.dtype.kind == "f" and (not counts_rows or (values % 1).any()):
        return series.to_dict()
    raise InputError(
        "hears_source is a Series that may hold nodes, or rates by node; give its .tolist() for "
        "nodes, or its .to_dict() for rates"
    )


def _plain_columns(given: Any) -> tuple[str | int, ...] | None:
    if given is None:
        return None
    ordered = isinstance(given, Iterable) and not isinstance(given, str | bytes | Set | Mapping)
    columns = list(given) if ordered else []
    if len(columns) < 2 or not all(isinstance(each, str | Integral) for each in columns):
        raise InputError(
            f"columns must be two names or positions, as in (2, 3), or more for a node and its "
            f"neighbours, got {shown(given)}"
        )
    return tuple(each if isinstance(each, str) else int(each) for each in columns)
