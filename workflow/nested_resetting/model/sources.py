"""The distributions P_0 to which the first particle resets."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from nested_resetting.validation import (
    Floats,
    InputError,
    finite,
    non_negative,
    positive,
    shown,
)

MAX_SITES = 1000


@dataclass(frozen=True)
class Source(ABC):
    """A distribution that can be drawn from, and whose moments are known."""

    @property
    @abstractmethod
    def centre(self) -> float:
        """The mean."""

    @property
    @abstractmethod
    def reach(self) -> float:
        """A distance from the mean within which practically all draws fall."""

    @abstractmethod
    def central_moment(self, order: int) -> float: ...

    @abstractmethod
    def draw(self, rng: np.random.Generator, size: int) -> Floats: ...

    @property
    def variance(self) -> float:
        return self.central_moment(2)

    @property
    def landmarks(self) -> Floats:
        """The positions at which the distribution is not smooth, or else its mean."""
        return np.array([self.centre])

    def describe(self) -> dict[str, Any]:
        """Plain data, laid out as in the configuration."""
        return {"kind": type(self).__name__.lower(), **asdict(self)}


@dataclass(frozen=True)
class Point(Source):
    """Every reset goes to one position; the case that the paper plots."""

    position: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "position", finite("position", self.position))

    @property
    def centre(self) -> float:
        return self.position

    @property
    def reach(self) -> float:
        return 0.0

    def central_moment(self, order: int) -> float:
        return float(order == 0)

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        return np.full(size, self.position)


@dataclass(frozen=True)
class Normal(Source):
    """A Gaussian of the given mean and standard deviation."""

    mean: float
    std: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "mean", finite("mean", self.mean))
        object.__setattr__(self, "std", positive("std", self.std))

    @property
    def centre(self) -> float:
        return self.mean

    @property
    def reach(self) -> float:
        return 5 * self.std

    def central_moment(self, order: int) -> float:
        return 0.0 if order % 2 else self.std**order * math.prod(range(1, order, 2))

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.normal(self.mean, self.std, size)


@dataclass(frozen=True)
class Uniform(Source):
    """Flat between `low` and `high`."""

    low: float
    high: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "low", finite("low", self.low))
        object.__setattr__(self, "high", finite("high", self.high))
        if self.low >= self.high:
            raise InputError(f"low must be below high, got low = {self.low}, high = {self.high}")

    @property
    def centre(self) -> float:
        return (self.low + self.high) / 2

    @property
    def reach(self) -> float:
        return (self.high - self.low) / 2

    @property
    def landmarks(self) -> Floats:
        return np.array([self.low, self.high])

    def central_moment(self, order: int) -> float:
        return 0.0 if order % 2 else self.reach**order / (order + 1)

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.uniform(self.low, self.high, size)


@dataclass(frozen=True)
class Sites(Source):
    """A set of positions, each chosen in proportion to its weight."""

    positions: Sequence[float]
    weights: Sequence[float]

    def __post_init__(self) -> None:
        positions = tuple(finite("positions", x) for x in _listed("positions", self.positions))
        weights = tuple(non_negative("weights", w) for w in _listed("weights", self.weights))
        if len(positions) != len(weights):
            raise InputError(f"got {len(positions)} positions but {len(weights)} weights")
        if not any(weights):
            raise InputError(f"weights must not all be zero, got {shown(weights)}")
        object.__setattr__(self, "positions", positions)
        object.__setattr__(self, "weights", weights)

    @property
    def probabilities(self) -> Floats:
        return np.array(self.weights) / math.fsum(self.weights)

    @property
    def landmarks(self) -> Floats:
        return np.array(self.positions)

    @property
    def offsets(self) -> Floats:
        """The positions, measured from their mean."""
        return np.array(self.positions) - self.centre

    @property
    def centre(self) -> float:
        return math.fsum(self.probabilities * self.positions)

    @property
    def reach(self) -> float:
        return float(np.abs(self.offsets[self.probabilities > 0]).max())

    def central_moment(self, order: int) -> float:
        return 0.0 if order == 1 else math.fsum(self.probabilities * self.offsets**order)

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.choice(self.positions, size, p=self.probabilities)


KINDS: dict[str, type[Source]] = {
    "point": Point,
    "normal": Normal,
    "uniform": Uniform,
    "sites": Sites,
}
ORIGIN = Point(0.0)


def source_from(description: dict[str, Any]) -> Source:
    """The inverse of `Source.describe()`."""
    fields = dict(description)
    return KINDS[fields.pop("kind")](**fields)


def check_source(source: object) -> None:
    if not isinstance(source, Source):
        raise InputError(f"source must be a Point, Normal, Uniform or Sites, got {shown(source)}")


def _listed(name: str, values: object) -> list[object]:
    items = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else []
    if not 1 <= len(items) <= MAX_SITES:
        raise InputError(f"{name} must be a list of 1 to {MAX_SITES} numbers, got {shown(values)}")
    return items
