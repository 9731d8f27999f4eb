"""The density of a chain with a drift v and a trap k. This result is not in the paper.

The lineage of particle n has an Erlang(n, r) age T. In that time a source draw x_0 is carried to a
Gaussian with the mean x_0 + (v - k x_0) h(k) and the variance 2D h(2k), where
h(k) = (1 - exp(-k T)) / k. All terms of the integral over T are positive, so that the far tails
keep their digits. It is taken in w = sqrt(r T), in which the Erlang law's peak is 1/2 wide.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.special import exprel, ndtr

from nested_resetting.errors import InputError
from nested_resetting.exact.coverage import drift_and_trap
from nested_resetting.exact.densities.displacement import gaussian
from nested_resetting.exact.numerics.poisson import poisson
from nested_resetting.exact.numerics.quadrature import between, halving, integral, on_panels
from nested_resetting.model import Chain
from nested_resetting.validation import Floats

_REACH = 30  # in w, beyond which the Erlang law underflows
_FARTHEST = 1e6  # standard deviations that a particle is carried; beyond, rounding would show
_TOLERANCE = 1e-12
_ACROSS_A_BOX = between(np.array([-1.0]), np.array([1.0]))


def density(chain: Chain, n: int, x: Floats) -> Floats:
    form, points = chain.source.form_for("density"), np.clip(x, -1e100, 1e100).ravel().tolist()
    if chain.copy_noise and drift_and_trap(chain)[1]:
        raise InputError(
            "no exact density is available for a trap together with copy_noise; "
            "use simulation.sample"
        )
    parts = [(p, _Cloud(chain, n, site, form.std, form.half_width)) for site, p in form.sites]
    return np.reshape([sum(share * part.at(y) for share, part in parts) for y in points], x.shape)


class _Cloud:
    """The particles that began at one site, in a Gaussian about it, or in a box about it."""

    def __init__(self, chain: Chain, n: int, centre: float, std: float, half_width: float) -> None:
        self._chain, self._n = chain, n
        self._centre, self._std, self._half_width = centre, std, half_width
        self._drift, self._trap = drift_and_trap(chain)
        self._speed = self._drift - self._trap * centre
        self._end = end = math.sqrt(n) + _REACH
        even = np.arange(max(0, math.sqrt(n) - _REACH), end, 1.0)
        # The motion takes over from the jumps' scale at the age 1 / k or D / v^2.
        quickest = self._trap + self._speed**2 / chain.diffusion
        finest = 1e-13 / math.sqrt(1 + quickest / chain.reset_rate)
        self._breaks = np.concatenate([even, halving(end, finest)])
        shift, _, stds = self._carried(np.array([end]))
        if half_width > _FARTHEST * math.sqrt(chain.diffusion / (chain.reset_rate + self._trap)):
            raise InputError(
                f"the source is over {_FARTHEST:g} times as wide as a particle diffuses, which is "
                f"too wide for an accurate density with {chain.kinetics}; use simulation.sample"
            )
        if abs(shift[0]) > _FARTHEST * stds[0]:
            raise InputError(
                f"the drift or the trap carries a particle over {_FARTHEST:g} times as far as it "
                "diffuses, which is too far for an accurate density; use simulation.sample"
            )

    def at(self, x: float) -> float:
        edges = {self._centre - self._half_width, self._centre + self._half_width}
        passing = [self._around_passing(edge, x) for edge in edges]
        breaks = np.unique(np.clip(np.concatenate([self._breaks, *passing]), 0, self._end))
        return _relative_integral(partial(self._integrand, x - self._centre), breaks)

    def _carried(self, w: Floats) -> tuple[Floats, Floats, Floats]:
        """How far the centre has moved, how much of the initial width is left, and the blur."""
        chain, age = self._chain, w**2 / self._chain.reset_rate
        left = np.exp(-self._trap * age)
        diffused = 2 * chain.diffusion * age * exprel(-2 * self._trap * age)
        stds = np.sqrt(diffused + (self._std * left) ** 2 + self._n * chain.copy_noise**2)
        return self._speed * age * exprel(-self._trap * age), left, stds

    def _integrand(self, distance: float, w: Floats) -> Floats:
        shift, left, stds = self._carried(w)
        gaps, ages = np.abs(distance - shift), 2 * w * poisson(self._n - 1, w**2)
        with np.errstate(over="ignore"):
            if not self._half_width:
                return ages * gaussian(gaps, stds)
            return ages * _blurred_box(gaps, self._half_width * left, stds)

    def _around_passing(self, start: float, x: float) -> Floats:
        """Breaks that close in on the age at which a particle from `start` is carried past x."""
        speed = self._drift - self._trap * start
        age = (x - start) / speed if speed else 0.0
        if age <= 0 or self._trap * age >= 1:
            return np.empty(0)
        age = -math.log1p(-self._trap * age) / self._trap if self._trap else age
        w, offsets = math.sqrt(self._chain.reset_rate * age), halving(1.0, 1e-2 / _FARTHEST)
        return w * np.append(1 - offsets, 1 + offsets)


def _blurred_box(gaps: Floats, half_widths: Floats, stds: Floats) -> Floats:
    """A Gaussian averaged over a box. If the box is narrow, the closed form would cancel."""
    (nodes,), (weights,) = _ACROSS_A_BOX
    values = gaussian(gaps[:, None] + half_widths[:, None] * nodes, stds[:, None]) @ weights / 2
    wide = half_widths > 0.05 * stds
    gap, half, std = gaps[wide], half_widths[wide], stds[wide]
    values[wide] = (ndtr((half - gap) / std) - ndtr((-half - gap) / std)) / (2 * half)
    return values


def _relative_integral(function: Callable[[Floats], Floats], breaks: Floats) -> float:
    """The tolerance of `integral` is for values near 1, so a first estimate sets the scale."""
    nodes, weights = on_panels(breaks)
    if (rough := function(nodes) @ weights) < 1e-290:
        return float(rough)
    return float(rough * integral(lambda w: function(w) / rough, breaks, _TOLERANCE)[0])
