"""The distribution of a particle's displacement from its source draw, convolved with P_0."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from nested_resetting.exact.numerics.quadrature import halving, on_panels
from nested_resetting.model import Source
from nested_resetting.validation import Floats

Curve = Callable[[Floats], Floats]

_GAUSSIAN_RANGE = 40  # standard deviations, beyond which a Gaussian underflows
_PIECE = 256  # points evaluated at once, which bounds the memory


@dataclass(frozen=True)
class Displacement:
    """A symmetric distribution that is smooth except at 0, given by its values for y >= 0."""

    density: Curve
    tail: Curve  # the probability of exceeding y
    finest_scale: float  # the shortest distance over which the density changes
    # The standard deviation of an independent Gaussian, which `density` and `tail` do not include.
    blur: float = 0.0
    # If it is known, `beyond(y, k)` is the k-fold integral of `tail` from y to infinity.
    beyond: Callable[[Floats, int], Floats] | None = None

    def density_about(self, source: Source, x: Floats) -> Floats:
        """The density of a source draw plus this displacement."""
        return self._convolved(lambda y: in_pieces(self.density, np.abs(y)), source, x)

    def tail_about(self, source: Source, x: Floats) -> Floats:
        """The probability that a source draw plus this displacement exceeds x."""

        def signed_tail(y: Floats) -> Floats:
            tail = in_pieces(self.tail, np.abs(y))
            return np.where(y < 0, 2 * mass_above_zero - tail, tail)

        mass_above_zero = self.tail(np.zeros(1))[0]
        return self._convolved(signed_tail, source, x)

    def _convolved(self, curve: Curve, source: Source, x: Floats) -> Floats:
        form, x, finest = source.form_for("density"), np.clip(x, -1e100, 1e100), self.finest_scale
        if form.std:
            return _with_gaussian(curve, x - source.centre, math.hypot(form.std, self.blur), finest)
        if self.blur:
            curve = partial(_with_gaussian, curve, std=self.blur, finest=finest)
            finest = max(finest, self.blur / 2)
        if form.box:
            return in_pieces(partial(_with_box, curve, *form.box, finest), x)
        return np.asarray(sum(share * curve(x - site) for site, share in form.sites))


def in_pieces(curve: Curve, y: Floats) -> Floats:
    """Apply a function of flat arrays to an array of any shape, a few points at a time."""
    pieces = np.array_split(y.ravel(), 1 + y.size // _PIECE)
    return np.concatenate([curve(piece) for piece in pieces]).reshape(y.shape)


def gaussian(x: Floats, std: float | Floats) -> Floats:
    return np.asarray(np.exp(-0.5 * (x / std) ** 2) / (np.sqrt(2 * np.pi) * std))


def _with_gaussian(curve: Curve, y: Floats, std: float, finest: float) -> Floats:
    """The convolution of `curve` with a Gaussian of standard deviation `std`, at the points y.

    Points near the curve's cusp at 0 share one grid, which is refined towards the cusp. Points far
    from the cusp use the trapezoid rule.
    """
    y = np.asarray(y)
    result = np.empty(y.shape)
    near = np.abs(y) <= _GAUSSIAN_RANGE * std
    if near.any():
        breaks = np.append(halving(std / 2, finest), std * np.arange(1, 2 * _GAUSSIAN_RANGE, 0.5))
        nodes, weights = on_panels(breaks)
        nodes = np.append(nodes, -nodes)
        weighted = np.tile(weights, 2) * curve(nodes)
        result[near] = in_pieces(lambda p: gaussian(p[:, None] - nodes, std) @ weighted, y[near])
    steps = np.arange(-_GAUSSIAN_RANGE, _GAUSSIAN_RANGE, 0.5)
    shares = 0.5 * gaussian(steps, 1.0)
    result[~near] = in_pieces(lambda p: curve(p[:, None] + std * steps) @ shares, y[~near])
    return result


def _with_box(curve: Curve, low: float, high: float, finest: float, x: Floats) -> Floats:
    """The convolution of `curve` with a uniform source, at the points x.

    The panels grow outwards from the point of the source that is nearest to x, since the cusp of
    the integrand lies there.
    """
    width = high - low
    nodes, weights = on_panels(halving(1.0, finest / width))
    nearest = np.clip(x, low, high)[:, None]
    sides = (nearest - low, nearest - high)
    total = sum(
        (np.abs(side) * curve(x[:, None] - nearest + side * nodes)) @ weights for side in sides
    )
    return np.asarray(total / width)
