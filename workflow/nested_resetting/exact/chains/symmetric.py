"""One particle of a chain of Lévy flights, or with another clock. This is not in the paper.

The age of the lineage of particle n is a sum of n independent ages a of the clock. For that time
the particle has moved symmetrically from a source draw, so its characteristic function is

    F_n(q) = F_0(q) <exp(-a D |q|^alpha / r)>^n exp(-n e^2 q^2 / 2).

The moments are its Taylor coefficients, as far as those exist, and the density is its transform.
"""

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np
from scipy.special import expm1, gamma, poch

from nested_resetting.errors import InputError
from nested_resetting.exact.chains.chain_particle import diffused_variance, with_noise
from nested_resetting.model import Chain
from nested_resetting.model.clocks import Clock, Complexes
from nested_resetting.model.sources import Form
from nested_resetting.validation import Floats, Integers

# The transform is integrated along a ray at this angle, on which exp(i q y) decays instead of
# oscillating. The trapezoid rule in ln |q| then has an error of exp(-2 pi ANGLE / STEP).
_ANGLE, _STEP = math.pi / 8, 0.06
_FLOOR = 1e-11  # times the total size of the terms. Rounding has then left three digits or more.
_LEAST_ALPHA = 0.1  # below it, the wave numbers that matter span more than a double can


def even_moments(chain: Chain, n: int, count: int) -> list[Fraction]:
    """Moments 0, 2, ..., 2 count of the displacement, which must be finite.

    Moment 2q is (2q)! (D/r)^q times a coefficient of the n-th power of the series with the terms
    <a^j> z^j / j!, where <a^j> = <tau^(j+1)> / (j + 1). Each follows from the earlier ones.
    """
    series = [chain.clock.interval_moment(j + 1) / math.factorial(j + 1) for j in range(count + 1)]
    power, unit = [Fraction(1)], Fraction(chain.diffusion) / Fraction(chain.reset_rate)
    for q in range(1, count + 1):
        terms = (((n + 1) * j - q) * series[j] * power[q - j] for j in range(1, q + 1))
        power.append(Fraction(sum(terms)) / q)
    return with_noise(chain, n, [math.factorial(2 * q) * unit**q * c for q, c in enumerate(power)])


def variances(chain: Chain, n: Integers) -> Floats:
    """s^2 + n (2D <a> / r + e^2)."""
    if chain.moments_finite_below <= 2:
        return np.full(np.shape(n), math.inf)
    age = float(chain.clock.interval_moment(2) / 2)
    return chain.source.variance + n * (diffused_variance(chain) * age + chain.copy_noise**2)


def fourth_cumulants(chain: Chain, n: Integers) -> Floats:
    """The fourth cumulants of the displacement, which are 3 n (2D/r)^2 Var(a)."""
    if chain.moments_finite_below <= 4:
        return np.full(np.shape(n), math.inf)
    scatter = chain.clock.interval_moment(3) / 3 - (chain.clock.interval_moment(2) / 2) ** 2
    return 3 * n * diffused_variance(chain) ** 2 * float(scatter)


def density(chain: Chain, n: int, x: Floats) -> Floats:
    """The terms of the transform cancel in a far tail. Where too little is left, this gives 0."""
    form, x = chain.source.form_for("density"), np.clip(x, -1e100, 1e100)
    inverse = _Inverse(chain, n, form)
    if form.box:
        values, sizes = inverse.at(np.maximum(form.box[0] - x, x - form.box[1]))
    else:
        values, sizes = np.sum([w * inverse.at(np.abs(x - site)) for site, w in form.sites], axis=0)
    return np.where(values >= _FLOOR * max(1, n / 1e4) * sizes, values, 0.0)


class _Inverse:
    """The inverse transform. Within it, lengths are in units of (D/r)^(1/alpha)."""

    def __init__(self, chain: Chain, n: int, form: Form) -> None:
        self._alpha, self._n = _alpha(chain), n
        if self._alpha < _LEAST_ALPHA:
            raise _out_of_range(chain)
        log_unit = math.log(chain.diffusion / chain.reset_rate) / self._alpha
        if abs(log_unit) > 300:
            raise _out_of_range(chain)
        self._unit = math.exp(log_unit)
        blur = math.hypot(form.std, n**0.5 * chain.copy_noise)
        self._half_width = form.half_width / self._unit
        self._is_sharp = not (blur or self._half_width)
        q, one_age = _on_the_ray(chain.clock, self._alpha)
        felt = np.abs(q) < 15 * self._unit / blur if blur else slice(None)
        self._q, one_age = q[felt], one_age[felt]
        transform = np.exp(n * np.log(one_age) - 0.5 * (blur / self._unit * self._q) ** 2)
        self._terms = _STEP / math.pi * self._q * transform
        # The wave numbers that matter must lie well above the first on the ray.
        self._bulk = np.abs(self._q[np.abs(transform) > 0.5]).max(initial=0)
        if min(self._bulk, 1 / (self._half_width + 1e-300)) < 1e13 * abs(q[0]):
            raise _out_of_range(chain)

    def at(self, distances: Floats) -> Floats:
        """The density at these distances from the source, and the total size of its terms.

        Within a uniform source the distances are negative.
        """
        every = (self._terms_at(y / self._unit) for y in distances.ravel().tolist())
        sums = np.array([(terms.real.sum(), np.abs(terms).sum()) for terms in every])
        return sums.T.reshape(2, *distances.shape) / self._unit

    def _terms_at(self, y: float) -> Complexes:
        alpha, n, half = self._alpha, self._n, self._half_width
        if not y and self._is_sharp and alpha < 2:  # the integral converges slowly, if at all
            peak = gamma(1 + 1 / alpha) * poch(n, -1 / alpha) / math.pi
            return np.array([peak if n * alpha > 1 else math.inf])
        lowest = 1e-17 * min(self._bulk, 1 / (y + 2 * half + 1e-300))
        highest = 150 / y if y > 0 else math.inf
        part = slice(*np.searchsorted(self._q.real, [lowest, highest]))
        iq, terms = 1j * self._q[part], self._terms[part]
        if not half:
            return np.exp(iq * y) * terms
        if y > 0:
            waves = np.exp(iq * y) * _rise(iq, 2 * half)
        else:
            waves = _rise(iq, 2 * half + y) + _rise(iq, -y)
        return waves * (terms / iq) / (2 * half)


def _rise(iq: Complexes, length: float) -> Complexes:
    """exp(i q length) - 1, without forming a product that could overflow."""
    values, felt = np.full(iq.shape, -1 + 0j), np.abs(iq) < 150 / (length + 1e-305)
    values[felt] = expm1(iq[felt] * length)
    return values if length else 0 * values


@lru_cache(maxsize=4)
def _on_the_ray(clock: Clock, alpha: float) -> tuple[Complexes, Complexes]:
    """The wave numbers q, and <exp(-a q^alpha)> at each."""
    steps = np.arange(max(-690, -200 / alpha) // _STEP, min(690, 690 / alpha) // _STEP)
    logs = _STEP * steps + 1j * _ANGLE
    return np.exp(logs), clock.age_transform(np.exp(alpha * logs))


def _alpha(chain: Chain) -> float:
    equation = chain.kinetics.motion.equation
    assert equation
    return equation.alpha


def _out_of_range(chain: Chain) -> InputError:
    return InputError(
        f"with {chain.kinetics}, the scales of this chain differ too widely for an accurate "
        "density; use simulation.sample"
    )
