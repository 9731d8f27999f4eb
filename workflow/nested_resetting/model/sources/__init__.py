"""The distribution P_0: what every source must tell. Each other file here is one source."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Protocol

import numpy as np

from nested_resetting.errors import InputError
from nested_resetting.model.described import Described, not_a
from nested_resetting.validation import Floats, Integers


class Draws(Protocol):
    """The methods of NumPy's `Generator` that a source may use, which all our generators have."""

    def standard_normal(self, size: int) -> Floats: ...

    def random(self, size: int) -> Floats: ...


@dataclass(frozen=True, eq=False)
class Form:
    """A source in the terms that the formulas cover: discrete sites, one Gaussian, or one box."""

    positions: Floats  # the sites, or else the one centre of the Gaussian or of the box
    offsets: Floats  # the same positions, measured from the source's mean
    probabilities: Floats
    std: float = 0.0  # of the Gaussian, if the source is one
    box: tuple[float, float] | None = None  # the two ends, if the source is uniform

    def __post_init__(self) -> None:
        if (len(self.positions) > 1) + bool(self.std) + bool(self.box) > 1:
            raise ValueError("a Form is several sites, a Gaussian or a box, and no mixture of them")

    @staticmethod
    def about(centre: float, std: float = 0.0, box: tuple[float, float] | None = None) -> "Form":
        """Make the form of a single site, of a Gaussian or of a box."""
        return Form(np.array([centre]), np.zeros(1), np.ones(1), std, box)

    @property
    def is_discrete(self) -> bool:
        return not (self.std or self.box)

    @property
    def half_width(self) -> float:
        """Half the width of the box, or 0 if there is none."""
        return (self.box[1] - self.box[0]) / 2 if self.box else 0.0

    @property
    def sites(self) -> list[tuple[float, float]]:
        """Each position that can be drawn, with its probability."""
        pairs = zip(self.positions.tolist(), self.probabilities.tolist(), strict=True)
        return [(position, share) for position, share in pairs if share]

    @property
    def landmarks(self) -> Floats:
        """The ends of the box, or else the positions."""
        return np.array(self.box) if self.box else self.positions


@dataclass(frozen=True)
class Source(Described, ABC):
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
        """Draw positions, measured from the mean so that a distant source loses no digits.

        So the draws have the mean 0. `rng` has only the two methods of `Draws`.
        """

    def central_moments(self, highest: int) -> list[Fraction]:
        raw = self.moments(max(highest, 1))
        return [
            Fraction(sum(math.comb(n, k) * raw[k] * (-raw[1]) ** (n - k) for k in range(n + 1)))
            for n in range(highest + 1)
        ]

    def heard_by(self, nodes: Integers, rng: Draws) -> Floats:
        """Draw a position for each of these nodes."""
        return self.centre + self.draw(rng, len(nodes))

    def laws_at(self, nodes: Integers) -> tuple[Floats, Floats]:
        """The mean of each node's source, measured from `centre`, and its variance."""
        return np.zeros(len(nodes)), np.full(len(nodes), self.variance)

    @property
    def exact_centre(self) -> Fraction:
        return self.moments(1)[1]

    @cached_property
    def centre(self) -> float:
        """The mean of the distribution."""
        return float(self.exact_centre)

    @cached_property
    def variance(self) -> float:
        return float(self.central_moments(2)[2])

    @property
    def form(self) -> Form | None:
        """The source as a `Form`, if it is one. Exact densities and entropies are found from it."""
        return None

    def form_for(self, what: str) -> Form:
        """Return the source's form, or else refuse `what`, which is a result that needs it."""
        if self.form is None:
            raise InputError(
                f"no exact {what} is available for the source {self!r}, because the formulas cover "
                "only a source that is discrete, Gaussian or uniform; use simulation.sample"
            )
        return self.form

    @property
    def landmarks(self) -> Floats:
        """The positions at which the distribution is known not to be smooth, or else its mean."""
        return self.form.landmarks if self.form else np.array([self.centre])


def check_source(source: object) -> Source:
    if not isinstance(source, Source):
        raise not_a("source", source)
    return source
