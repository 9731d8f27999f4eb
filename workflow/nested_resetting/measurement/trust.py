"""The one rule for when an error bar can be trusted.

An error bar comes from the scatter of batches, which knows nothing of rare values that all the
batches have missed. So the mean of a quantity u is trusted only if it holds enough independent
samples for the tails of u:

    independent samples >= factor * <u^2> / <u>^2.

The factor is 300 for squares and products of positions, 2,000 for higher powers, and 30 for the
counts in a bin. A run in time must also have at least 20 batches that each last a mixing time.

The *shortfall* is the ratio of what is needed to what the run has, and a value is trusted if its
shortfall is at most 1. The NaN errors of a `Run`, the column `trusted` of the tables and the choice
of comparisons in the claims all come from here. The distance to an exact value never enters.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nested_resetting.errors import InputError, shown
from nested_resetting.measurement.experiment import Experiment
from nested_resetting.measurement.grid import Grid
from nested_resetting.measurement.tails import even_moments, heavy_tail, slowest_part
from nested_resetting.model import Chain, Model
from nested_resetting.model.wiring import FORGOTTEN
from nested_resetting.validation import Floats, Integers

FOR_COUNTS, _FOR_SQUARES, _FOR_HIGHER = 30, 300, 2000
FEWEST_BATCHES = 20  # with fewer, an error bar is itself too uncertain


@np.errstate(over="ignore")
def of_powers(heaviness: ArrayLike, independent: ArrayLike, order: ArrayLike = 2) -> Floats:
    """The shortfall of a mean of u = y^order, whose heaviness <u^2> / <u>^2 is given.

    For a variance, the heaviness is the kurtosis.
    """
    factor = np.where(np.greater(order, 2), _FOR_HIGHER, _FOR_SQUARES)
    return np.asarray(factor * np.divide(heaviness, independent))


def heaviness_of(model: Model, i: Integers, order: ArrayLike) -> Floats:
    """<u^2> / <u>^2 for the power u = y^order of these particles. An odd order is rounded up."""
    moments, half = even_moments(model), np.add(order, 1) // 2
    ratio = moments[2 * half, i] / moments[half, i] / moments[half, i]
    return np.where(moments[2 * half, i] < 1e300, ratio, 1e200)  # the moment may have overflowed


def of_probabilities(probability: ArrayLike, independent: ArrayLike) -> Floats:
    """The shortfall of a probability. The rarer of its two outcomes must be seen often enough."""
    rarer = np.maximum(np.minimum(probability, np.subtract(1, probability)), 1e-200)
    enough = FOR_COUNTS * (1 - 1e-9)  # so that rounding does not decide on a count of just 30
    return np.asarray(enough / (rarer * independent))


def shortfall(
    draws: ArrayLike, *, kurtosis: ArrayLike | None = None, probability: ArrayLike | None = None
) -> Floats:
    """How many times as many draws an error bar needs. Up to 1, the error bar can be trusted.

    Args:
        draws: The number of independent draws behind the value.
        kurtosis: For a mean, a variance or a covariance of y, the ratio <y^4> / <y^2>^2, which
            is the excess kurtosis plus 3.
        probability: For the probability of an event, or a bin of a histogram, that probability.

    >>> from nested_resetting.study import shortfall
    >>> print(shortfall(900, kurtosis=6))
    2.0
    """
    _require("draws", draws, 1, math.inf, "at least 1")
    if kurtosis is not None and probability is None:
        _require("kurtosis", kurtosis, 1 - 1e-9, math.inf, "at least 1, and is 3 for a Gaussian")
        return of_powers(kurtosis, draws)
    if probability is not None and kurtosis is None:
        _require("probability", probability, -1e-9, 1 + 1e-9, "from 0 to 1")
        return of_probabilities(probability, draws)
    raise InputError("shortfall needs either kurtosis or probability")


def _require(name: str, values: ArrayLike, low: float, high: float, rule: str) -> None:
    """NaN passes, as the kurtosis of a constant must. It gives a shortfall that is not trusted."""
    array = np.asarray(values, float)
    for value in array[(array < low) | (array > high)]:
        raise InputError(f"{name} must be {rule}; got {shown(value)}")


@dataclass(frozen=True, eq=False)
class Shortfall:
    """The factor by which a run must be longer, for each measured value to be trusted."""

    factor: Floats
    cause: Callable[[int], str]  # explains the shortfall at a place in the flattened array

    @property
    def trusted(self) -> NDArray[np.bool_]:
        return self.factor <= 1

    @property
    def worst_cause(self) -> str:
        return self.cause(int(np.argmax(self.factor)))


@dataclass(frozen=True, eq=False)
class Trust:
    """The rule, applied to a run of so many seeds. Particles go by their place in arrays."""

    experiment: Experiment
    grid: Grid
    seeds: int = 1

    @property
    def samples(self) -> int:
        return self.grid.batches * self.grid.batch_size * self.seeds

    def independent(self, i: Integers) -> Floats:
        """Roughly how many of the samples of each particle are independent."""
        model, interval = self.experiment.model, self.grid.interval
        if self.experiment.backward:
            spacing: ArrayLike = interval
        elif isinstance(model, Chain):
            spacing = 2 * np.sqrt(i + 1) / model.reset_rate
        else:
            spacing = max(interval, 2 * model.memory_time / -math.log(FORGOTTEN))
        return np.broadcast_to(np.divide(self.samples * interval, spacing), np.shape(i))

    def of_moments(self, i: Integers, order: ArrayLike) -> Shortfall:
        """The shortfall of moments of these orders: 2 for a variance, and 4 for a kurtosis."""
        model, (i, even) = (
            self.experiment.model,
            np.broadcast_arrays(i, np.add(order, np.mod(order, 2))),
        )

        def cause(place: int) -> str:
            node = int(i.flat[place])
            who = f"particle {node + 1}" if isinstance(model, Chain) else shown(model.nodes[node])
            return (
                f"{heavy_tail(model, node)} carries much of the moment of order "
                f"{even.flat[place]} of {who}, and has been seen too seldom"
            )

        needed = of_powers(heaviness_of(model, i, even), self.independent(i), even)
        return self._shortfall(needed, cause)

    def of_covariances(self, i: Integers, k: Integers) -> Shortfall:
        """A product of two positions is trusted as far as the square of the harder one is."""
        return self.of_moments(self.harder_of(i, k), 2)

    def of_correlations(
        self, i: Integers, k: Integers, found: ArrayLike, lag: ArrayLike = 0.0
    ) -> Shortfall:
        """The shortfall of correlations whose measured values C are `found`.

        Two positions may differ in only a share 1 - C of the samples, which then carry all of the
        gap from 1. So the kurtosis of their difference can be 1 / (1 - C) times their own.
        """
        nodes, kurtoses = self.experiment.model.nodes, even_moments(self.experiment.model)[2]
        gaps = np.maximum(np.subtract(1, found), np.finfo(float).eps)
        needed = of_powers(np.maximum(kurtoses[i], kurtoses[k]), gaps * self.samples)
        needed = np.where((i == k) & np.equal(lag, 0), 0.0, needed)  # that correlation is just 1
        of_products = self.of_covariances(i, k)
        near_one = self._shortfall(
            needed,
            lambda place: (
                f"the correlation of {shown(nodes[i.flat[place]])} with "
                f"{shown(nodes[k.flat[place]])} is so near 1 that rare samples may carry the gap"
            ),
        )
        factor = np.maximum(of_products.factor, near_one.factor)
        return Shortfall(factor, (near_one if of_products.trusted.all() else of_products).cause)

    def of_bins(self, i: Integers, probabilities: Floats) -> Shortfall:
        """The shortfall of bins that hold these probabilities, in these particles' histograms."""
        needed = of_probabilities(probabilities, self.independent(i))
        return self._shortfall(needed, lambda _: "the bins hold too few independent samples")

    def harder_of(self, i: Integers, k: Integers) -> Integers:
        """The particle of each pair whose variance needs the longer run."""
        kurtoses = even_moments(self.experiment.model)[2]
        first, second = (kurtoses[end] / self.independent(end) for end in (i, k))
        return np.where(first >= second, i, k)

    def _shortfall(self, needed: Floats, cause: Callable[[int], str]) -> Shortfall:
        """Add the condition that there are enough batches, each of a mixing time."""
        duration = self.experiment.duration
        shortest = max(self.grid.batches, FEWEST_BATCHES) * self.experiment.burn_in
        if duration < shortest:
            too_short = f"the duration {duration:g} is below {shortest:.3g}"
            return Shortfall(
                np.maximum(needed, shortest / duration),
                lambda _: f"{too_short}, since {slowest_part(self.experiment.model)}",
            )
        return Shortfall(
            needed,
            lambda place: (
                f"{cause(place)}; a duration of about {float(needed.flat[place]) * duration:.1g} "
                "would be enough"
            ),
        )
