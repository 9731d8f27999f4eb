"""A source of a few positions, each with its own probability."""

import math
from collections.abc import Iterable, KeysView, Mapping, Sequence, Set
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from nested_resetting.errors import InputError, shown
from nested_resetting.model.sources import Draws, Form, Source
from nested_resetting.validation import Floats, finite, non_negative

MAX_SITES = 1000


@dataclass(frozen=True, repr=False)
class Sites(Source):
    """A source that gives one of a finite set of positions.

    Args:
        positions: The possible positions, at most 1,000.
        weights: The relative probability of each position, as a list in the same order or as a
            dict by position. The weights need not sum to 1.

    >>> from nested_resetting import Chain, Sites, exact
    >>> print(exact.variance(Chain(2, source=Sites([-1, 1], [1, 1])), [1, 2]))
    [3. 5.]
    """

    positions: Sequence[float] = field(metadata={"minItems": 1, "maxItems": 1000})
    weights: Sequence[float] = field(metadata={"minimum": 0})

    def __post_init__(self) -> None:
        positions = tuple(finite("positions", x) for x in _listed("positions", self.positions))
        given = _by_position(self.weights, self.positions, positions)
        weights = tuple(non_negative("weights", w) for w in _listed("weights", given))
        if len(positions) != len(weights):
            raise InputError(f"got {len(positions)} positions but {len(weights)} weights")
        if not any(weights):
            raise InputError(f"weights must not all be zero, got {shown(weights)}")
        object.__setattr__(self, "positions", positions)
        object.__setattr__(self, "weights", weights)

    def __repr__(self) -> str:
        return f"Sites(positions={shown(self.positions)}, weights={shown(self.weights)})"

    @cached_property
    def probabilities(self) -> Floats:
        return np.array(self.weights) / math.fsum(self.weights)

    @cached_property
    def offsets(self) -> Floats:
        """The positions, measured from their mean."""
        mean = self.moments(1)[1]
        return np.array([float(Fraction(x) - mean) for x in self.positions])

    @property
    def reach(self) -> float:
        return float(np.abs(self.offsets[self.probabilities > 0]).max())

    @cached_property
    def form(self) -> Form:
        return Form(np.array(self.positions), self.offsets, self.probabilities)

    def moments(self, highest: int) -> list[Fraction]:
        (steps, unit), (terms, _) = _as_integers(self.positions), _as_integers(self.weights)
        total, raw = sum(terms), []
        for order in range(highest + 1):
            raw.append(Fraction(sum(terms), total * unit**order))
            terms = [term * step for term, step in zip(terms, steps, strict=True)]
        return raw

    def draw(self, rng: Draws, size: int) -> Floats:
        bounds = np.cumsum(self.probabilities)
        return self.offsets[np.searchsorted(bounds / bounds[-1], rng.random(size), side="right")]


def _by_position(weights: Any, as_given: Any, positions: tuple[float, ...]) -> object:
    """Sort weights that are labelled by position (a dict or a pandas Series) like `positions`."""
    if not hasattr(weights, "keys"):
        return weights
    labels = list(weights.keys())
    counts_rows = labels == list(range(len(labels)))
    same_rows = hasattr(as_given, "keys") and labels == list(as_given.keys())
    if not isinstance(weights, Mapping) and (counts_rows or same_rows):
        return weights
    if len(labels) != len(positions) or set(labels) != set(positions):
        raise InputError(
            f"the weights are labelled {shown(labels)}, but the positions are {shown(positions)}; "
            "give the weights as a list"
        )
    return list(map(dict(weights.items()).get, positions))


def _listed(name: str, values: object) -> list[object]:
    """The values as a list. Sets are refused (no order), and so are dicts (only their keys)."""
    is_list = isinstance(values, Iterable) and not isinstance(values, str | bytes | Set | dict)
    is_list = is_list or isinstance(values, KeysView)
    items = list(islice(values, MAX_SITES + 1)) if is_list else []  # type: ignore[call-overload]
    if not 1 <= len(items) <= MAX_SITES:
        raise InputError(f"{name} must be a list of 1 to {MAX_SITES} numbers, got {shown(values)}")
    return items


def _as_integers(values: Sequence[float]) -> tuple[list[int], int]:
    """The values as integer numerators and one common denominator.

    Integers add faster than fractions, which look for common factors in every sum.
    """
    ratios = [value.as_integer_ratio() for value in values]
    unit = max(denominator for _, denominator in ratios)
    return [numerator * (unit // denominator) for numerator, denominator in ratios], unit
