"""The user's own motion, which is any object with a method `step`."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from nested_resetting.errors import InputError
from nested_resetting.model.exact_steps import require_exact_steps
from nested_resetting.model.motions import Motion
from nested_resetting.model.probing import numbers_from, probe
from nested_resetting.validation import Floats


@dataclass(frozen=True, repr=False)
class Own(Motion):
    """A user's motion. This class calls the user's methods, and checks what they return."""

    given: Any

    def __repr__(self) -> str:
        return f"{type(self.given).__name__} (a motion of your own)"

    def move(
        self, states: Floats, times: Floats, diffusion: Floats | float, rng: np.random.Generator
    ) -> Floats:
        moved = numbers_from(self._named("step"), self.given.step(states, times, rng))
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
        states = numbers_from(self._named("start"), self.given.start(positions, rng))
        if states.shape[:1] != positions.shape or states.ndim > 2 or not states.size:
            raise InputError(
                f"{self._named('start')} must return an array [k] or [k, components] for k "
                f"positions, but it returned the shape {states.shape} for k = {len(positions)}"
            )
        return states

    def check(self, positions: Floats, times: Floats) -> None:
        probe(self._named("start"), self.states_at, {"x": positions})
        rng = np.random.default_rng(0)
        states = self.move(self.states_at(positions.copy(), rng), times.copy(), 1.0, rng).copy()
        if np.isfinite(states).all():  # otherwise the simulation refuses it, in its own words
            arguments = {"state": states, "dt": times[::-1]}
            probe(self._named("step"), self._step, arguments)

    def check_steps(self, states: Floats, durations: Floats, tried: float) -> float:
        if not (total := durations.sum()) or not np.isfinite(states).all():
            return tried
        if (typical := float(durations @ (durations / total))) < 2 * tried:
            return tried
        require_exact_steps(self._named("step"), self._step, states, durations, typical)
        return typical

    def describe(self) -> dict[str, Any]:
        raise cannot_be_stored(self)

    def _step(self, states: Floats, times: Floats, rng: np.random.Generator) -> Floats:
        return self.move(states, times, 1.0, rng)

    def _named(self, method: str) -> str:
        return f"{type(self.given).__name__}.{method}"


def cannot_be_stored(own: object) -> InputError:
    return InputError(
        f"a model with {own!r} cannot be stored or handed to a job, because a file holds no code. "
        "In a study, make that model inside the function that simulates it"
    )
