"""Mean first-passage times of the first two particles. docs/outlook.md has the derivation.

Below, lengths are in units of sqrt(D/r) and times in units of 1/r.
"""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np
from numpy.polynomial.legendre import legvander
from numpy.typing import ArrayLike
from scipy.special import erf, erfc, erfcx

from nested_resetting.errors import InputError
from nested_resetting.exact.coverage import covered
from nested_resetting.exact.numerics.quadrature import NODES, between, on_panels
from nested_resetting.linalg.elimination import Elimination
from nested_resetting.model import Chain, Nodes
from nested_resetting.validation import (
    Floats,
    Values,
    broadcast,
    finite_array,
    flag,
    float_if_scalar,
)

FARTHEST = (700, 100)  # the largest distance of the target, for particles 1 and 2
_NEAREST = 1e-9  # for a nearer target, the mean time is proportional to the distance
_PANEL, _MARGIN, _LOG_STEP, _BRIEF = 4.0, 24.0, 0.3, 0.1


def mean_first_passage(
    chain: Chain, n: Nodes, target: ArrayLike, jumps_count: bool = True
) -> Values:
    """The mean time until particle 1 or 2 is at or beyond `target`, from a start at the source.

    Args:
        chain: A `Chain` with a point source, exact copies, and the paper's motion and clock.
        n: The particle, 1 or 2; or an array of these numbers.
        target: The target's position. Arrays broadcast.
        jumps_count: Whether a jump past the target counts. If not, the particle must diffuse
            onto the target.

    >>> from nested_resetting import Chain
    >>> from nested_resetting.exact import mean_first_passage
    >>> mean_first_passage(Chain(2), [1, 2], 2.0).round(6)
    array([6.389056, 4.471415])
    """
    covered(chain, "mean passage time", instead="simulation.first_passage to sample it")
    indices, targets = broadcast(n=chain.indices(n), target=finite_array("target", target))
    for unknown, what in (
        (not isinstance(chain, Chain), "a Network"),
        (chain.copy_noise, "copy_noise"),
        (chain.source.variance, "a source that is not a point"),
        (indices.max(initial=0) > 1, "n above 2"),
    ):
        if unknown:
            raise InputError(
                f"no exact mean passage time is known for {what}: use simulation.first_passage"
            )
    distances, times = np.abs(targets - chain.source.centre) / chain.decay_length, []
    for index, distance in zip(indices.flat, np.ravel(distances).tolist(), strict=True):
        if distance > FARTHEST[index]:
            raise InputError(
                f"the target is {distance:.4g} times sqrt(D/r) away; the limit for particle "
                f"{index + 1} is {FARTHEST[index]}"
            )
        times.append(
            _second(distance, flag("jumps_count", jumps_count)) if index else math.expm1(distance)
        )
    if max(times, default=0) > 1e308 * min(chain.reset_rate, 1):
        raise InputError("the mean first-passage time is too large for a double")
    return float_if_scalar(np.reshape(times, indices.shape) / chain.reset_rate)


@lru_cache(maxsize=256)
def _second(target: float, jumps_count: bool) -> float:
    """The mean first-passage time of particle 2.

    After each reset of particle 2, both particles are at the same position y, and the successive y
    form a Markov chain. Its transition kernel is discretised on Gauss-Legendre panels. The
    probability of absorption is summed directly, instead of being taken as 1 minus the other
    probabilities, so even a time of 1e40 keeps its digits.
    """
    if target < _NEAREST:
        return _second(_NEAREST, jumps_count) * target / _NEAREST
    breaks = _breaks(target)
    nodes, weights = on_panels(breaks)
    # Measured from the target; the last entry is the starting point.
    places = np.append(nodes, -target)
    live = np.flatnonzero(places < 0 if jumps_count else np.isfinite(places))
    moves = np.zeros((len(places), len(places)))
    moves[live, :-1] = _kernel(places[live], nodes, target) * weights
    for panel, correction in enumerate(_cusp_corrections(breaks)):
        own = slice(panel * len(NODES), (panel + 1) * len(NODES))
        moves[own, own] += correction
    gaps = np.abs(places[live])
    leak = np.exp(-gaps) + np.delete(moves[live], live, axis=1).sum(axis=1)
    return float(Elimination(moves[np.ix_(live, live)], leak).solve(-np.expm1(-gaps))[-1])


def _breaks(target: float) -> Floats:
    """The edges of the panels. Panels shrink towards the target, and one edge is at the source."""
    near = _PANEL * 4.0 ** -np.arange(math.ceil(6 - math.log(min(target, 1), 4)))
    even = np.arange(-math.ceil((target + _MARGIN) / _PANEL), _MARGIN / _PANEL + 1) * _PANEL
    return np.unique(np.concatenate([even, near, -near, [-target]]))


def _kernel(y: Floats, z: Floats, target: float) -> Floats:
    """The transition density from y to z, both measured from the target.

    Both particles start at y. Particle 2 does not reach the target before its next reset, and at
    that reset particle 1 is at z.
    """
    shortest = 1e-8 * min(target, 1)
    t = np.exp(np.arange(2 * math.log(shortest), math.log(40), _LOG_STEP))
    root, x = np.sqrt(t), np.abs(z + target)[:, None]
    survives = _LOG_STEP * t * np.exp(-t) * erf(np.abs(y)[:, None] / (2 * root))
    # If particle 1 has reset meanwhile, its density is the integral of exp(-s) G(x, s) over s < t,
    # where G is the free propagator.
    scaled = x / (2 * root)
    renewed = np.exp(-x) * erfc(scaled - root) - np.exp(-(scaled**2) - t) * erfcx(scaled + root)
    kernel, weights = survives @ renewed.T / 4, survives * (np.exp(-t) / np.sqrt(4 * np.pi * t))
    # Otherwise its density is exp(-t) G(z - y, t). After a brief time, that is negligible except
    # for the nearest pairs of y and z, so the pairs are sorted by their distance.
    squares = np.subtract.outer(y, z) ** 2 / 4
    for time, weight in zip(t[t >= _BRIEF], weights.T[t >= _BRIEF], strict=True):
        kernel += weight[:, None] * np.exp(squares * (-1 / time))
    rows, columns = np.nonzero(squares < 45 * _BRIEF)
    order = np.argsort(squares[rows, columns])
    rows, columns = rows[order], columns[order]
    squares, sums = squares[rows, columns], np.zeros(len(rows))
    for time, weight in zip(t[t < _BRIEF], weights.T[t < _BRIEF], strict=True):
        near = slice(np.searchsorted(squares, 45 * time))
        sums[near] += weight[rows[near]] * np.exp(squares[near] * (-1 / time))
    kernel[rows, columns] += sums
    return np.asarray(kernel)


def _cusp_corrections(breaks: Floats) -> Floats:
    """Corrections to the quadrature weights for the cusp of the kernel at z = y.

    The cusp is that of exp(-sqrt(2) |z - y|) / sqrt(8). In each panel, this function times each
    interpolating polynomial is integrated separately on either side of the cusp.
    """
    half, ones = np.diff(breaks)[:, None, None] / 2, np.ones(len(NODES))
    nodes, weights = map(np.hstack, zip(between(-ones, NODES), between(NODES, ones), strict=True))
    polynomials = legvander(nodes, len(NODES) - 1) @ np.linalg.inv(legvander(NODES, len(NODES) - 1))

    def cusp(points: Floats, shares: Floats) -> Floats:
        return (
            np.exp(-math.sqrt(2) * half * np.abs(points - NODES[:, None]))
            * half
            * shares
            / math.sqrt(8)
        )

    plain = cusp(*on_panels(np.array([-1.0, 1.0])))
    return np.asarray(np.einsum("pin,inj->pij", cusp(nodes, weights), polynomials) - plain)
