"""Sample first-passage times: the time at which each particle first reaches a target."""

from __future__ import annotations

import math

from nested_resetting.model import Model, Nodes
from nested_resetting.simulation.compiled import passage as brownian
from nested_resetting.simulation.general import passage as general
from nested_resetting.simulation.shared.chosen_nodes import chosen_indices
from nested_resetting.simulation.shared.long_calls import (
    clean_cores,
)
from nested_resetting.simulation.shared.passage_rule import PassageRule
from nested_resetting.simulation.shared.streams import Seed, clean_seed
from nested_resetting.validation import Floats, finite, flag, positive, whole


def first_passage(
    model: Model,
    target: float,
    trials: int,
    seed: Seed,
    jumps_count: bool = True,
    *,
    interval: float | None = None,
    nodes: Nodes = None,
    max_time: float = math.inf,
    cores: int | None = None,
    progress: bool = False,
) -> Floats:
    """Sample the time at which each particle is first at or beyond a target.

    All particles start at the source's mean.

    Args:
        model: A `Chain` or a `Network`.
        target: The target's position.
        trials: The number of independent trials.
        seed: A whole number from 0 to 2**63 - 1, or a tuple of them such as `(seed, k)`. The same
            seed gives the same numbers, and different seeds give independent ones.
        jumps_count: Whether a jump past the target counts. If not, the particle must reach
            the target by its own motion. With `interval`, it must then be on the other side than at
            the look before, and have moved across between two of its own resets or looks.
        interval: If given, positions are compared with the target only at this spacing in time,
            so passages are detected late. A trap, a Lévy flight and your own motion need an
            interval. Without one, the times are exact. If the motion's state has components, the
            first component is compared with the target.
        nodes: The nodes that are wanted, in this order; by default, all. A trial ends when
            all of these nodes have arrived.
        max_time: The time at which a trial is cut off. A node that has not arrived gets inf.
        cores: How many cores to use at most; by default, all. The numbers do not depend on it.
        progress: Whether to show a progress bar.

    Returns:
        The times, as [trial, node].

    >>> from nested_resetting import Chain
    >>> from nested_resetting.simulation import first_passage
    >>> first_passage(Chain(3), 1.0, 1000, seed=1).shape
    (1000, 3)
    """
    chosen, trials = chosen_indices(model, nodes), whole("trials", trials, 0, 10**18)
    target, jumps_count = finite("target", target), flag("jumps_count", jumps_count)
    longest = math.inf if max_time in (None, math.inf) else positive("max_time", max_time)
    seed, cores = clean_seed(seed), clean_cores(cores)
    spacing = 0.0 if interval is None else positive("interval", interval)
    engine = brownian if model.kinetics.is_papers and not spacing else general
    rule = PassageRule(target, jumps_count, spacing, longest)
    return engine.passage_times(model, chosen, rule, trials, seed, cores, progress)
