"""The user's own motion, which is any object with a method `step`."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from nested_resetting.errors import InputError, shown
from nested_resetting.model.motions.motion import Motion
from nested_resetting.validation import Floats


@dataclass(frozen=True, repr=False)
class Own(Motion):
    """It calls the user's methods, and checks what they return."""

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
