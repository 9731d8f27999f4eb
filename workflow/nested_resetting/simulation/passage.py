"""Sample first-passage times: the time at which each particle first reaches a target."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from nested_resetting.errors import InputError, shown
from nested_resetting.measurement import work
from nested_resetting.model import Chain, Model, Nodes
from nested_resetting.simulation.compiled import passage as compiled
from nested_resetting.simulation.general import passage as general
from nested_resetting.simulation.shared.chosen_nodes import chosen_indices
from nested_resetting.simulation.shared.long_calls import clean_cores, require_room
from nested_resetting.simulation.shared.part import Part
from nested_resetting.simulation.shared.passage_rule import PassageRule
from nested_resetting.simulation.shared.streams import Seed, clean_seed
from nested_resetting.validation import Floats, Integers, finite, flag, positive, whole

_EARLY = 10  # mean intervals for which all particles of a chain are taken to be simulated
_DOUBTED = 30  # seconds of estimated work, beyond which a pilot is run first
_PILOT_TRIALS, _PILOT_STEPS = 8, 2e5  # the steps are the resets and looks of one trial


def first_passage(
    model: Model,
    target: float,
    trials: int,
    seed: Seed,
    jumps_count: bool = True,
    *,
    interval: float | None = None,
    nodes: Nodes = None,
    until: str = "all",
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
        nodes: The nodes that are wanted, in this order; by default, all.
        until: With "all", a trial ends when all of these nodes have arrived. With "first", it ends
            at the first arrival, and the other nodes get inf. Nodes that arrive at the same
            instant all get that time. The time of a team's search is then `times.min(axis=1)`.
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
    if not isinstance(until, str) or until not in ("all", "first"):
        raise InputError(f'until must be "all" or "first", got {shown(until)}')
    rule = PassageRule(
        finite("target", target),
        flag("jumps_count", jumps_count),
        0.0 if interval is None else positive("interval", interval),
        math.inf if max_time in (None, math.inf) else positive("max_time", max_time),
        first_only=until == "first",
    )
    seed, cores, equation = clean_seed(seed), clean_cores(cores), model.kinetics.motion.equation
    if not rule.spacing and (not equation or equation.trap or equation.alpha < 2):
        raise InputError(
            f"the first passages of the motion {model.kinetics.motion!r} cannot be timed exactly: "
            "give `interval`, the spacing of the times at which the target is looked for"
        )
    part = (Part.whole if rule.is_released_for(model) else Part.upstream)(model, chosen)
    seconds = _seconds(model, chosen, part, rule, trials) if trials else 0.0
    longer = ", lengthen the interval" if rule.spacing else ""
    require_room(
        f"{trials:,} first passages to the target {rule.target:g}",
        seconds=seconds,
        size=8.0 * trials * len(chosen),
        cores=max(1, min(cores, trials)),
        advice=f"ask for fewer trials or a nearer target{longer}, or set max_time or nodes",
    )
    out = np.zeros((trials, len(chosen)))
    if rule.target != part.start:
        _fill_times(part, rule, out, seconds, seed, cores, progress)
    return out


def _fill_times(
    part: Part, rule: PassageRule, out: Floats, seconds: float, seed: int, cores: int, bar: bool
) -> None:
    engine = compiled if part.model.kinetics.is_linear else general
    engine.fill_times(part, rule, out, seconds, seed, cores, bar)


def _seconds(model: Model, chosen: Integers, part: Part, rule: PassageRule, trials: int) -> float:
    """Estimate the work of all trials, and refuse trials that would never end."""
    if rule.is_released_for(model):
        distance = rule.target - part.start
        return trials * work.of_passage(model, chosen, distance, rule.jumps_count, rule.longest)
    time = work.passage_time(
        model, np.unique(chosen), rule.target, rule.spacing, rule.jumps_count, rule.first_only
    )
    time = min(time, rule.longest)
    if time == math.inf or trials * _seconds_of_a_trial(part, rule, time) > _DOUBTED:
        time = min(time, _time_of_a_pilot(part, rule))
    if time == math.inf:
        looks = ", or because every look follows a reset" if rule.spacing else ""
        raise InputError(
            f"first passages to the target {rule.target:g} would never end, because it is "
            f"out of reach{looks}. Choose a nearer target"
            f"{' or another interval' if rule.spacing else ''}, or set max_time"
        )
    return trials * _seconds_of_a_trial(part, rule, time)


def _time_of_a_pilot(part: Part, rule: PassageRule) -> float:
    """The mean duration of a few trials, or inf if any of them is not over within a moment.

    No formula foresees every way to a target, so a long estimate is put to this test.
    """
    model, out = part.model, np.empty((_PILOT_TRIALS, len(part.chosen)))
    looks = len(part.chosen) / rule.spacing if rule.spacing else 0.0
    pace = float(model.wiring.rate.sum()) + looks  # resets and looks in a unit of time
    short = replace(rule, longest=_PILOT_STEPS / pace)
    _fill_times(part, short, out, 0.0, 0, 1, False)
    return float((out.min(axis=1) if rule.first_only else out.max(axis=1)).mean())


def _seconds_of_a_trial(part: Part, rule: PassageRule, time: float) -> float:
    model, watched = part.model, np.unique(part.chosen)
    spans = [(model, len(watched), time)]
    if isinstance(model, Chain) and model.kinetics.is_linear and not rule.first_only:
        # The later particles arrive far sooner than the first, and are then no longer simulated.
        early = min(time, _EARLY / model.reset_rate)
        spans = [
            (model, len(watched), early),
            (Part.upstream(model, watched[:1]).model, 1, time - early),
        ]
    resets = sum(work.resets_within(running, span) for running, _, span in spans)
    looks = sum(count * span for _, count, span in spans) / rule.spacing if rule.spacing else 0.0
    return work.of_run(model, resets, looks, with_bridges=not rule.spacing)
