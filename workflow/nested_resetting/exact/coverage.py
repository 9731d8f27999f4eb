"""The motions, clocks and jumps for which each exact result is known.

docs/motions-and-clocks.md has them as a table. Every function of `exact` that takes a model asks
here first, so that none of them can answer for the paper's model when it was given another.
"""

from dataclasses import replace
from enum import Enum

from nested_resetting.errors import InputError
from nested_resetting.model import Chain, Model, checked
from nested_resetting.model.kinetics import POISSON


class Case(Enum):
    """The combinations of a motion, a clock and a jump for which something is known."""

    PAPER = "free diffusion with the Poisson clock"
    DRIFTING_CHAIN = "a chain with a drift or a trap, and the Poisson clock"
    DRIFTING_NETWORK = "a network with a drift, a trap or several sources, and the Poisson clock"
    PARTIAL = "any Brownian motion with partial resets, and independent Poisson clocks"
    SHARED_CHAIN = "a freely diffusing chain with a shared Poisson clock"
    FLYING_CHAIN = "a chain of Lévy flights with the Poisson clock"
    PERIODIC_CHAIN = "a freely diffusing chain with periodic clocks"
    RENEWAL_CHAIN = "a freely diffusing chain with any other clock"


DRIFTING = (Case.DRIFTING_CHAIN, Case.DRIFTING_NETWORK)
LINEAR = (*DRIFTING, Case.PARTIAL)  # the means and covariances obey closed linear equations
SYMMETRIC_CHAINS = (Case.FLYING_CHAIN, Case.PERIODIC_CHAIN, Case.RENEWAL_CHAIN)


def case_of(model: Model) -> Case | None:
    kinetics, is_chain = checked(model).kinetics, isinstance(model, Chain)
    equation, clock = kinetics.motion.equation, kinetics.clock
    if kinetics.is_papers:
        return Case.PAPER
    is_linear = equation and equation.alpha == 2 and clock.is_memoryless
    if clock.is_shared:
        is_known = is_chain and is_linear and kinetics.is_free and kinetics.copies_whole
        return Case.SHARED_CHAIN if is_known else None
    if not kinetics.copies_whole:
        return Case.PARTIAL if is_linear and kinetics.jump.share_of_the_way else None
    if is_linear:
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


def alone(model: Model) -> Model:
    """The model with independent clocks, if each single node has the same law in both.

    That holds for a shared Poisson clock and whole copies, since one lineage sees only one node.
    """
    clock = checked(model).clock
    if clock.is_shared and clock.is_memoryless and model.kinetics.copies_whole:
        return replace(model, clock=POISSON)
    return model


def fraction_of(model: Model) -> float:
    """The fraction f of the way that a reset covers, for a model that is covered."""
    return model.kinetics.forgetting("an exact result")


def drift_and_trap(model: Model) -> tuple[float, float]:
    """The constants v and k in dx = (v - k x) dt + ..., for a model that is covered."""
    equation = model.kinetics.motion.equation
    assert equation
    return equation.drift, equation.trap
