"""The user's own motion, which is any object with a method `step`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from nested_resetting.errors import InputError, shown
from nested_resetting.model.motions import Motion
from nested_resetting.validation import Floats

_PARTICLES, _TRIES = 64, 8  # of the check on how a motion draws its random numbers


@dataclass(frozen=True, repr=False)
class Own(Motion):
    """A user's motion. This class calls the user's methods, and checks what they return."""

    given: Any

    def __repr__(self) -> str:
        return f"{type(self.given).__name__} (a motion of your own)"

    def move(
        self, states: Floats, times: Floats, diffusion: Floats | float, rng: np.random.Generator
    ) -> Floats:
        moved = self._numbers("step", self.given.step(states, times, rng))
        if moved.shape != states.shape:
            raise InputError(
                f"{self._named('step')} must return an array of the shape of `state`, which is "
                f"{states.shape}, but it returned the shape {moved.shape}. A state with "
                "components needs the method start(x, rng)"
            )
        return moved

    def states_at(self, positions: Floats, rng: np.random.Generator) -> Floats:
        if not callable(getattr(self.given, "start", None)):
            return positions
        states = self._numbers("start", self.given.start(positions, rng))
        if states.shape[:1] != positions.shape or states.ndim > 2 or not states.size:
            raise InputError(
                f"{self._named('start')} must return an array [k] or [k, components] for k "
                f"positions, but it returned the shape {states.shape} for k = {len(positions)}"
            )
        return states

    def check_random_numbers(self, position: float, time: float) -> None:
        positions, times = np.full(_PARTICLES, position), np.full(_PARTICLES, time)
        self._check_draws("start", lambda rng: self.states_at(positions.copy(), rng))
        state = self.states_at(positions, np.random.default_rng(0))[:1]
        self._check_draws(
            "step", lambda rng: self.move(state.repeat(_PARTICLES, axis=0), times.copy(), 1.0, rng)
        )

    def _check_draws(self, method: str, call: Callable[[np.random.Generator], Floats]) -> None:
        """Refuse a method that ignores the seed, or that gives all particles one random number.

        `call` gives the same input to all particles, and returns their states.

        A component that changes with the seed, but never differs between the particles, comes from
        a random number that they share. With independent numbers, that has a chance below 2^-120.
        """
        again, *tries = (call(np.random.default_rng(seed)).copy() for seed in (0, *range(_TRIES)))
        states = np.array(tries)  # [try, particle, ...]
        if not np.isfinite(states).all():
            return  # the simulation refuses such a state, with a message of its own
        if not np.allclose(again, states[0], rtol=1e-9, atol=0):
            raise InputError(
                f"{self._named(method)} gave two different results for the same input and seed. It "
                "must take all its random numbers from `rng`, and keep no state of its own"
            )
        if ((np.ptp(states, axis=1) == 0).all(axis=0) & (np.ptp(states[:, 0], axis=0) > 0)).any():
            raise InputError(
                f"{self._named(method)} gives the same random number to all particles. Draw one "
                "for each of them, as in rng.normal(size=k) for k particles"
            )

    def describe(self) -> dict[str, Any]:
        raise InputError(
            f"a model with {self!r} cannot be stored or handed to a job, because a file holds no "
            "code. In a study, make that model inside the function that simulates it"
        )

    def _numbers(self, method: str, returned: object) -> Floats:
        if not isinstance(returned, np.ndarray) or returned.dtype.kind not in "iuf":
            raise InputError(
                f"{self._named(method)} must return a NumPy array of real numbers, got "
                f"{shown(returned)}"
            )
        return returned.astype(np.float64, copy=False)

    def _named(self, method: str) -> str:
        return f"{type(self.given).__name__}.{method}"
