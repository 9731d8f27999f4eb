"""Record a trajectory: the positions on a grid of times, and every reset."""

from __future__ import annotations

import math

import numpy as np

from nested_resetting.measurement import work
from nested_resetting.measurement.experiment import particle_count
from nested_resetting.measurement.trajectory import Realisation, Trajectory
from nested_resetting.model import Chain, Model
from nested_resetting.model.edges import SOURCE
from nested_resetting.simulation.compiled import path, realisations
from nested_resetting.simulation.general import forward as general
from nested_resetting.simulation.general.descent import components_of
from nested_resetting.simulation.shared.long_calls import Advance, require_room, share_out
from nested_resetting.simulation.shared.streams import Seed, clean_seed
from nested_resetting.validation import positive

_BYTES_PER_RESET = 48


def trajectory(
    model: Model, duration: float, seed: Seed, interval: float, *, progress: bool = False
) -> Realisation:
    """Simulate one realisation, from a start with all particles at the source's mean.

    Args:
        model: A `Chain` or a `Network`.
        duration: The simulated time.
        seed: A whole number from 0 to 2**63 - 1, or a tuple of them such as `(seed, k)`. The same
            seed gives the same numbers, and different seeds give independent ones.
        interval: The time between recorded positions. Every reset is recorded too.
        progress: Whether to show a progress bar.

    Returns:
        An object with `times`, and `positions` as [time, node]. For each reset, it has the time in
        `reset_times`, the node that jumped in `copier`, the node that it jumped to in `copied`, and
        the new position in `landings`. In `copied`, the source is 0 on a chain and "source" on a
        network. If the motion's state has components, they form a last axis of `positions` and of
        `landings`.

    >>> from nested_resetting import Chain
    >>> from nested_resetting.simulation import trajectory
    >>> trajectory(Chain(3), 10, seed=1, interval=0.5).positions.shape
    (21, 3)
    """
    size, duration = particle_count(model), positive("duration", duration)
    steps = math.floor(duration / (interval := positive("interval", interval)) * (1 + 1e-12))
    seed, components = clean_seed(seed), components_of(model)
    resets, numbers = work.resets_within(model, duration), (steps + 1.0) * (size + 1)
    advice = "shorten the duration"
    if numbers > resets:
        advice += ", or lengthen the interval"
    require_room(
        f"a trajectory with {numbers:.2g} positions and {resets:.2g} resets",
        seconds=2 * work.of_run(model, resets, numbers),  # half of that is for writing it all down
        size=8 * components * numbers + (_BYTES_PER_RESET + 16 * (components - 1)) * resets,
        cores=1,
        advice=advice,
    )

    def run(advance: Advance) -> Trajectory:
        kinetics = model.kinetics
        engine = path if kinetics.is_papers else realisations if kinetics.is_linear else general
        return engine.whole_path(model, steps, interval, duration, seed, advance)

    (found,) = share_out([run], duration, cores=1, bar=progress)
    copier, copied = found.copier, found.copied
    if not isinstance(model, Chain):
        names = np.array([SOURCE, *model.nodes], dtype=object)
        copier, copied = names.take(copier), names.take(copied)
    positions = found.positions.swapaxes(0, 1)
    return Realisation(found.times, positions, found.reset_times, copier, copied, found.landings)
