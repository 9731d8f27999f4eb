"""The distributions P_0 to which the first particle resets."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, KeysView, Mapping, Sequence, Set
from dataclasses import asdict, dataclass
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import Any, Protocol

import numpy as np

from nested_resetting.errors import InputError, shown
from nested_resetting.model.described import from_description
from nested_resetting.validation import Floats, finite, non_negative, positive

MAX_SITES = 1000


class Draws(Protocol):
    """The methods of NumPy's `Generator` that a source needs for its draws."""

    def standard_normal(self, size: int) -> Floats: ...

    def random(self, size: int) -> Floats: ...


@dataclass(frozen=True)
class Source(ABC):
    """A distribution that can be drawn from, and whose moments are known exactly."""

    @property
    @abstractmethod
    def reach(self) -> float:
        """A distance from the mean within which practically all draws fall."""

    @abstractmethod
    def moments(self, highest: int) -> list[Fraction]:
        """The moments of the orders 0 to `highest` about the origin.

        They are exact fractions, so sums of them lose no digits to cancellation.
        """

    @abstractmethod
    def draw(self, rng: Draws, size: int) -> Floats:
        """Draw positions, measured from the mean so that a distant source loses no digits."""

    def central_moments(self, highest: int) -> list[Fraction]:
        raw = self.moments(max(highest, 1))
        return [
            Fraction(sum(math.comb(n, k) * raw[k] * (-raw[1]) ** (n - k) for k in range(n + 1)))
            for n in range(highest + 1)
        ]

    @cached_property
    def centre(self) -> float:
        """The mean of the distribution."""
        return float(self.moments(1)[1])

    @cached_property
    def variance(self) -> float:
        return float(self.central_moments(2)[2])

    @property
    def landmarks(self) -> Floats:
        """The positions at which the distribution is not smooth, or its mean if there are none."""
        return np.array([self.centre])

    def describe(self) -> dict[str, Any]:
        """The source as plain data, with the same keys as in config.yaml."""
        return {"kind": type(self).__name__.lower(), **asdict(self)}


@dataclass(frozen=True)
class Point(Source):
    """A source that always gives the same position, as in the paper's figures.

    Args:
        position: The position to which a copy of the source jumps.
    """

    position: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "position", finite("position", self.position))

    @property
    def reach(self) -> float:
        return 0.0

    def moments(self, highest: int) -> list[Fraction]:
        return [Fraction(self.position) ** order for order in range(highest + 1)]

    def draw(self, rng: Draws, size: int) -> Floats:
        return np.zeros(size)


@dataclass(frozen=True)
class Normal(Source):
    """A Gaussian source.

    Args:
        mean: The mean of the Gaussian.
        std: The standard deviation, which must be positive.
    """

    mean: float
    std: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "mean", finite("mean", self.mean))
        object.__setattr__(self, "std", positive("std", self.std))

    @property
    def reach(self) -> float:
        return 5 * self.std

    def moments(self, highest: int) -> list[Fraction]:
        mean, variance = Fraction(self.mean), Fraction(self.std) ** 2
        raw = [Fraction(1), mean]
        for order in range(1, highest):
            raw.append(mean * raw[-1] + order * variance * raw[-2])
        return raw[: highest + 1]

    def draw(self, rng: Draws, size: int) -> Floats:
        return self.std * rng.standard_normal(size)


@dataclass(frozen=True)
class Uniform(Source):
    """A source with a uniform distribution on an interval.

    Args:
        low: The lower end of the interval.
        high: The upper end of the interval.
    """

    low: float
    high: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "low", finite("low", self.low))
        object.__setattr__(self, "high", finite("high", self.high))
        if self.low >= self.high:
            raise InputError(f"low must be below high, got low = {self.low}, high = {self.high}")

    @property
    def reach(self) -> float:
        return (self.high - self.low) / 2

    @property
    def landmarks(self) -> Floats:
        return np.array([self.low, self.high])

    def moments(self, highest: int) -> list[Fraction]:
        low, high = Fraction(self.low), Fraction(self.high)
        return [(high**k - low**k) / (k * (high - low)) for k in range(1, highest + 2)]

    def draw(self, rng: Draws, size: int) -> Floats:
        return self.reach * (2 * rng.random(size) - 1)


@dataclass(frozen=True, repr=False)
class Sites(Source):
    """A source that gives one of a finite set of positions.

    Args:
        positions: The possible positions, at most 1,000.
        weights: The relative probability of each position, as a list in the same order or as a
            dict by position. The weights need not sum to 1.
    """

    positions: Sequence[float]
    weights: Sequence[float]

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

    @property
    def landmarks(self) -> Floats:
        return np.array(self.positions)

    @cached_property
    def offsets(self) -> Floats:
        """The positions, measured from their mean."""
        mean = self.moments(1)[1]
        return np.array([float(Fraction(x) - mean) for x in self.positions])

    @property
    def reach(self) -> float:
        return float(np.abs(self.offsets[self.probabilities > 0]).max())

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


KINDS: dict[str, type[Source]] = {
    "point": Point,
    "normal": Normal,
    "uniform": Uniform,
    "sites": Sites,
}
ORIGIN = Point(0.0)


def source_from(description: dict[str, Any]) -> Source:
    """Rebuild a source from the result of its `describe()`."""
    return from_description("source", description, KINDS.values())


def check_source(source: object) -> None:
    if not isinstance(source, Source):
        raise InputError(f"source must be a Point, Normal, Uniform or Sites, got {shown(source)}")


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
