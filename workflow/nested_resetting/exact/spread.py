"""The law of a particle's distance from its source draw, and its convolution with P_0."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from nested_resetting.exact.quadrature import halving, on_panels
from nested_resetting.model import Normal, Sites, Source, Uniform
from nested_resetting.validation import Floats

Curve = Callable[[Floats], Floats]

_GAUSSIAN_RANGE = 40  # standard deviations, beyond which a Gaussian underflows
_PIECE = 256  # points evaluated at once, which bounds the memory


@dataclass(frozen=True)
class Spread:
    """A symmetric law, smooth except at 0, given for distances y >= 0."""

    density: Curve
    tail: Curve  # the probability of exceeding y
    finest_scale: float  # the shortest distance over which the density changes

    def density_about(self, source: Source, x: Floats) -> Floats:
        """The density of a source draw plus this spread."""
        return self._convolved(lambda y: in_pieces(self.density, np.abs(y)), source, x)

    def tail_about(self, source: Source, x: Floats) -> Floats:
        """The probability that a source draw plus this spread exceeds x."""

        def signed_tail(y: Floats) -> Floats:
            tail = in_pieces(self.tail, np.abs(y))
            return np.where(y < 0, 2 * mass_above_zero - tail, tail)

        mass_above_zero = self.tail(np.zeros(1))[0]
        return self._convolved(signed_tail, source, x)

    def _convolved(self, curve: Curve, source: Source, x: Floats) -> Floats:
        x = np.clip(x, -1e100, 1e100)
        if isinstance(source, Sites):
            sites = zip(source.positions, source.probabilities, strict=True)
            return np.asarray(sum(share * curve(x - site) for site, share in sites))
        y = x - source.centre
        if isinstance(source, Normal):
            return _with_gaussian(curve, y, source.std, self.finest_scale)
        if isinstance(source, Uniform):
            finest = self.finest_scale
            return in_pieces(lambda part: _with_box(curve, part, source.reach, finest), y)
        return curve(y)


def in_pieces(curve: Curve, y: Floats) -> Floats:
    """Evaluate a curve that takes flat arrays on any shape, a few points at a time."""
    pieces = np.array_split(y.ravel(), 1 + y.size // _PIECE)
    return np.concatenate([curve(piece) for piece in pieces]).reshape(y.shape)


def gaussian(x: Floats, std: float | Floats) -> Floats:
    return np.asarray(np.exp(-0.5 * (x / std) ** 2) / (np.sqrt(2 * np.pi) * std))


def _with_gaussian(curve: Curve, y: Floats, std: float, finest: float) -> Floats:
    """Near the cusp, one grid that is refined towards it; far from it, the trapezoid rule."""
    result = np.empty(y.shape)
    near = np.abs(y) <= _GAUSSIAN_RANGE * std
    if near.any():
        breaks = np.append(halving(std, finest), std * np.arange(2, 2 * _GAUSSIAN_RANGE + 1))
        nodes, weights = on_panels(breaks)
        nodes = np.append(nodes, -nodes)
        weighted = np.tile(weights, 2) * curve(nodes)
        result[near] = in_pieces(lambda p: gaussian(p[:, None] - nodes, std) @ weighted, y[near])
    steps = np.arange(-_GAUSSIAN_RANGE, _GAUSSIAN_RANGE, 0.5)
    shares = 0.5 * gaussian(steps, 1.0)
    result[~near] = in_pieces(lambda p: curve(p[:, None] + std * steps) @ shares, y[~near])
    return result


def _with_box(curve: Curve, y: Floats, half_width: float, finest: float) -> Floats:
    """Average over [y - h, y + h], outwards from the point of that interval nearest the cusp."""
    nodes, weights = on_panels(halving(1.0, finest / half_width))
    split = np.clip(-y, -half_width, half_width)[:, None]
    sides = (half_width - split, -half_width - split)
    total = sum(
        (np.abs(side) * curve(y[:, None] + split + side * nodes)) @ weights for side in sides
    )
    return np.asarray(total / (2 * half_width))
