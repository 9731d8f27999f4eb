"""The motions and clocks for which each exact result is known.

docs/motions-and-clocks.md has them as a table. Every function of `exact` that takes a model asks
here first, so that none of them can answer for the paper's model when it was given another.
"""

from enum import Enum

from nested_resetting.errors import InputError
from nested_resetting.model import Chain, Model, checked


class Case(Enum):
    """The combinations of a motion and a clock for which something is known."""

    PAPER = "free diffusion with the Poisson clock"
    DRIFTING_CHAIN = "a chain with a drift or a trap, and the Poisson clock"
    DRIFTING_NETWORK = "a network with a drift or a trap, and the Poisson clock"
    FLYING_CHAIN = "a chain of Lévy flights with the Poisson clock"
    PERIODIC_CHAIN = "a freely diffusing chain with periodic clocks"
    RENEWAL_CHAIN = "a freely diffusing chain with any other clock"


DRIFTING = (Case.DRIFTING_CHAIN, Case.DRIFTING_NETWORK)
SYMMETRIC_CHAINS = (Case.FLYING_CHAIN, Case.PERIODIC_CHAIN, Case.RENEWAL_CHAIN)


def case_of(model: Model) -> Case | None:
    kinetics, is_chain = checked(model).kinetics, isinstance(model, Chain)
    equation, clock = kinetics.motion.equation, kinetics.clock
    if kinetics.is_papers:
        return Case.PAPER
    if equation and clock.is_memoryless and equation.alpha == 2:
        return Case.DRIFTING_CHAIN if is_chain else Case.DRIFTING_NETWORK
    if not (equation and is_chain) or equation.drift or equation.trap:
        return None
    if clock.is_memoryless:
        return Case.FLYING_CHAIN
    if kinetics.is_free:
        return Case.PERIODIC_CHAIN if clock.has_equal_intervals else Case.RENEWAL_CHAIN
    return None


def covered(model: Model, what: str, *cases: Case, instead: str = "simulation.sample") -> Case:
    """The model's case, if it is the paper's or among these. Any other model is refused."""
    if (case := case_of(model)) and case in (Case.PAPER, *cases):
        return case
    raise InputError(
        f"no exact {what} is available for a {type(model).__name__} with {model.kinetics}; "
        f"use {instead}"
    )


def drift_and_trap(model: Model) -> tuple[float, float]:
    """The constants v and k in dx = (v - k x) dt + ..., for a model that is covered."""
    equation = model.kinetics.motion.equation
    assert equation
    return equation.drift, equation.trap
