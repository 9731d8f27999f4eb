"""Independent draws of the positions: in the steady state, or at given times after the start."""

from __future__ import annotations

import math

from numpy.typing import ArrayLike

from nested_resetting.errors import InputError, shown
from nested_resetting.model import Model, Nodes
from nested_resetting.simulation import burn_in
from nested_resetting.simulation.compiled import backward as compiled
from nested_resetting.simulation.from_the_start import draws_at, draws_at_one_time
from nested_resetting.simulation.general import backward as general
from nested_resetting.simulation.shared.chosen_nodes import chosen_indices
from nested_resetting.simulation.shared.long_calls import clean_cores
from nested_resetting.simulation.shared.part import Part
from nested_resetting.simulation.shared.streams import Seed, clean_seed
from nested_resetting.validation import Floats, Integers, finite_array, non_negative, whole


def sample(
    model: Model,
    size: int,
    seed: Seed,
    *,
    time: ArrayLike | None = None,
    nodes: Nodes = None,
    cores: int | None = None,
    progress: bool = False,
) -> Floats:
    """Independent, exact draws of the positions, for any motion, clock and jump.

    Args:
        model: A `Chain` or a `Network`.
        size: The number of draws.
        seed: A whole number from 0 to 2**63 - 1, or a tuple of them such as `(seed, k)`. The same
            seed gives the same numbers, and different seeds give independent ones.
        time: The time since all particles started at the source's mean, or a list of such
            times. By default, the draws are from the steady state. A jump of your own needs a time,
            and so does a `Partial` jump with any clock but Poisson's. A list is always simulated
            forward. A single late time is far quicker if its lineages can be followed backward.
        nodes: The nodes that are wanted, in this order; by default, all. Only what they depend on
            is simulated. In the steady state of whole copies that is just their lineages, so a few
            can be drawn from a network of any size.
        cores: How many cores to use at most; by default, all. The numbers do not depend on it.
        progress: Whether to show a progress bar.

    Returns:
        The positions, as [draw, node]. For a list of times they are [draw, time, node], and each
        draw is one realisation. If the motion's state has components, they form a last axis.

    >>> from nested_resetting import Chain
    >>> from nested_resetting.simulation import sample
    >>> sample(Chain(3), 1000, seed=1).shape
    (1000, 3)
    >>> sample(Chain(3), 1000, seed=1, time=[0.5, 2.0]).shape
    (1000, 2, 3)
    """
    chosen, size = chosen_indices(model, nodes), whole("size", size, 0, 10**18)
    seed, cores = clean_seed(seed), clean_cores(cores)
    if time is None:
        return _steady_draws(model, chosen, size, seed, cores, progress)
    if (times := finite_array("time", time, non_negative)).ndim > 1:
        raise InputError(f"time must be a number or a list of numbers, got {shown(time)}")
    part = Part.upstream(model, chosen)
    if times.ndim:
        return draws_at(part, times, size, seed, cores, progress)
    return draws_at_one_time(part, float(times), size, seed, cores, progress)


def _steady_draws(
    model: Model, chosen: Integers, size: int, seed: int, cores: int, bar: bool
) -> Floats:
    if model.kinetics.is_papers:
        return compiled.steady_draws(model, chosen, size, seed, cores, bar)
    if model.kinetics.copies_whole and not burn_in.is_quicker(model, chosen):
        return general.draws(Part.whole(model, chosen), math.inf, size, seed, cores, bar)
    return burn_in.steady_draws(model, chosen, size, seed, cores, bar)
