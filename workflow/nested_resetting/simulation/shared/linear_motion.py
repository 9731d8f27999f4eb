"""The exact step of a motion that obeys dx = (drift - trap x) dt + dL, for both engines.

The random part of a step is its *kick*. Kicks do not depend on the duration of their steps, so
many can be drawn at once, before it is known what they will move.
"""

import math
from typing import NamedTuple

import numpy as np

from nested_resetting.errors import InputError
from nested_resetting.model import Model
from nested_resetting.model.motions import LinearEquation
from nested_resetting.simulation.shared.compiling import event_loop, inlined
from nested_resetting.simulation.shared.streams import Stream
from nested_resetting.validation import Floats

# A step takes x to factor x + shift, plus a random part of the given width.
Step = tuple[float, float, float]

_STEPS, _REACH = 64, 38  # of the table below; beyond its reach, 1 - exp(-z) rounds to 1
_PULLED = -np.expm1(-np.arange(_STEPS * _REACH + 1) / _STEPS)


class Law(NamedTuple):
    """A `LinearEquation` in the form that a kernel can take."""

    drift: float
    trap: float
    alpha: float

    @staticmethod
    def of(equation: LinearEquation) -> "Law":
        return Law(float(equation.drift), float(equation.trap), float(equation.alpha))


def kicks(law: Law, rng: Stream, out: Floats) -> Floats:
    """Fill `out` with kicks. Those of diffusion are standard normal numbers.

    The kick of a Lévy flight is |s|^alpha with the sign of s, where s is a standard stable number
    from the method of Chambers, Mallows and Stuck. For a small alpha, s itself would overflow.
    """
    if law.alpha == 2:
        return rng.standard_normal(out=out)
    _flights(law.alpha, rng.random(out=out), rng.standard_exponential(len(out)))
    return out


@event_loop
def _flights(alpha: float, uniforms: Floats, exponentials: Floats) -> None:
    """Replace the uniform numbers by kicks."""
    for k in range(len(uniforms)):
        angle = math.pi * (uniforms[k] - 0.5)
        ratio = math.cos((1 - alpha) * angle) / exponentials[k]
        power = math.exp(alpha * math.log(math.sin(alpha * abs(angle)) / ratio))
        uniforms[k] = math.copysign(ratio * power / math.cos(angle), angle)


def scales(law: Law, diffusion: Floats) -> Floats:
    """The diffusion coefficients in the form that `moved` takes."""
    return np.sqrt(2 * diffusion) if law.alpha == 2 else diffusion


@inlined
def step_of(law: Law, time: float) -> Step:
    """Solve the equation for this time. A free motion would spread as far in the time `noisy`."""
    factor, shift, noisy = 1.0, law.drift * time, time
    if law.trap:
        pulled = _pulled(law.trap * time)
        lost = pulled * (2 - pulled) if law.alpha == 2 else _pulled(law.alpha * law.trap * time)
        factor, shift = 1 - pulled, law.drift / law.trap * pulled
        noisy = lost * (1 / (law.alpha * law.trap))
    return factor, shift, math.sqrt(noisy) if law.alpha == 2 else noisy


@inlined
def moved(law: Law, step: Step, x: float, scale: float, kick: float) -> float:
    factor, shift, width = step
    length = width * (scale * kick)
    if law.alpha < 2:  # this is quicker than a power
        length = math.copysign(math.exp(math.log(abs(length)) * (1 / law.alpha)), kick)
    return factor * x + (shift + length)


@inlined
def _pulled(z: float) -> float:
    """Compute 1 - exp(-z) from a table and a Taylor series, to a relative 1e-15.

    A call of `expm1` would cost as much as all the rest of a reset.
    """
    z = min(z, float(_REACH))
    place = np.uint32(np.int32(z * _STEPS))
    r = z - place / _STEPS
    rest = (1 - r / 2) + r * r * (
        (1 / 6 - r * (1 / 24)) + r * r * (1 / 120 - r * (1 / 720 - r * (1 / 5040)))
    )
    return _PULLED[place] + (1 - _PULLED[place]) * (r * rest)


def affine_steps(
    equation: LinearEquation, times: Floats, diffusion: Floats | float, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Draw the factors and the shifts of steps of these durations, which take x to a x + b."""
    law, (factors, shifts) = Law.of(equation), np.empty((2, len(times)))
    quicker = Stream(int(rng.integers(2**63)), ())
    drawn = kicks(law, quicker, np.empty(np.count_nonzero(times) + 1))
    _fill_steps(law, times, scales(law, np.atleast_1d(diffusion)), drawn, factors, shifts)
    return factors, shifts


@event_loop
def _fill_steps(
    law: Law, times: Floats, scale: Floats, drawn: Floats, factors: Floats, shifts: Floats
) -> None:
    kick = np.uint64(0)
    for k in range(len(times)):
        step = step_of(law, times[k])
        factors[k], shifts[k] = (
            step[0],
            moved(law, step, 0.0, scale[min(k, len(scale) - 1)], drawn[kick]),
        )
        kick += np.uint64(times[k] != 0)


def require_finite(model: Model, *states: Floats) -> None:
    if not all(np.isfinite(each).all() for each in states):
        raise not_finite(model)


def not_finite(model: Model, detail: str = "") -> InputError:
    kinetics = model.kinetics
    jump = "" if kinetics.copies_whole else f" or the jump {kinetics.jump!r}"
    return InputError(
        f"the motion {kinetics.motion!r}{jump} gave a state that is NaN or too large for a "
        f"double{detail}"
    )
