"""Record a trajectory: the positions on a grid of times, and every reset."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nested_resetting.measurement import work
from nested_resetting.measurement.plan import particle_count
from nested_resetting.measurement.sizes import RESET
from nested_resetting.measurement.trajectory import Realisation, Trajectory
from nested_resetting.model import Chain, Model
from nested_resetting.model.edges import SOURCE
from nested_resetting.simulation.descent import Descent
from nested_resetting.simulation.long_calls import Advance, require_room, share_out
from nested_resetting.simulation.process import BLOCK_EVENTS, Process
from nested_resetting.simulation.realisations import whole_path
from nested_resetting.simulation.streams import Purpose, clean_seed, stream
from nested_resetting.validation import positive

_BYTES_PER_RESET = 48


def trajectory(
    model: Model, duration: float, seed: int, interval: float, *, progress: bool = False
) -> Realisation:
    """Simulate one realisation, from a start with all particles at the source's mean.

    Args:
        model: A `Chain` or a `Network`.
        duration: The simulated time.
        seed: A whole number from 0 to 2**63 - 1. The same seed gives the same numbers.
        interval: The time between recorded positions. Every reset is recorded too.
        progress: Whether to show a progress bar.

    Returns:
        An object with `times`, `positions` as [time, node], and for each reset `reset_times`,
        `copier`, `copied` and `landings`. If the motion's state has components, they form a last
        axis of `positions` and of `landings`.

    >>> trajectory(Chain(3), 10, seed=1, interval=0.5).positions.shape
    (21, 3)
    """
    size, duration = particle_count(model), positive("duration", duration)
    steps = math.floor(duration / (interval := positive("interval", interval)) * (1 + 1e-12))
    seed, components = clean_seed(seed), Descent(model).components
    resets, numbers = work.resets_within(model, duration), (steps + 1.0) * (size + 1)
    advice = "shorten the duration"
    if numbers > resets:
        advice += ", or lengthen the interval"
    require_room(
        f"a trajectory with {numbers:.2g} positions and {resets:.2g} resets",
        seconds=(4 * RESET if model.dynamics.is_papers else work.STRETCH) * (resets + numbers),
        size=8 * components * numbers + (_BYTES_PER_RESET + 16 * (components - 1)) * resets,
        cores=1,
        advice=advice,
    )

    def run(advance: Advance) -> Trajectory:
        if not model.dynamics.is_papers:
            return whole_path(model, interval * np.arange(steps + 1.0), duration, seed, advance)
        process = Process(model.wiring, model.source, stream(seed, Purpose.TRAJECTORY, size))
        return record(
            process, steps, interval, size, max(0.0, duration - steps * interval), advance
        )

    (path,) = share_out([run], duration, cores=1, bar=progress)
    names = _names(model)
    return Realisation(
        path.times,
        path.positions.swapaxes(0, 1),
        path.reset_times,
        names[path.copier],
        names[path.copied],
        path.landings,
    )


def _names(model: Model) -> NDArray[Any]:
    if isinstance(model, Chain):
        return np.arange(model.length + 1)
    return np.array([SOURCE, *model.nodes], dtype=object)


def record(
    process: Process,
    steps: int,
    interval: float,
    particles: int,
    rest: float = 0.0,
    advance: Advance = lambda _: None,
) -> Trajectory:
    """Advance the process and record its first `particles` particles.

    The process runs for `steps` intervals, and then for the time `rest`, in which only resets are
    recorded.
    """
    wiring, origin = process.wiring, process.source.centre
    positions = np.empty((steps + 1, min(particles, wiring.size)))
    positions[0], resets, now = process.positions[:particles], [], 0.0
    for rows, length in ((positions[1:], interval), (np.empty_like(positions[: rest > 0]), rest)):
        # Long intervals are cut into parts, so that blocks stay small.
        parts, done = 1 + int(process.total_rate * length / BLOCK_EVENTS), 0
        for block in process.blocks(len(rows) * parts, length / parts, landings=True):
            kept, count = wiring.copier[block.edges] < particles, block.samples.shape[1]
            times = now + (done + block.times[kept]) * (length / parts)
            resets.append((times, block.edges[kept], origin + block.landings[kept]))
            due = block.samples[:particles, (-done - 1) % parts :: parts]
            rows[done // parts : (done + count) // parts] = due.T
            done += count
            advance(count * length / parts)
        now += len(rows) * length
    times, edges, landings = map(np.concatenate, zip(*resets, strict=True))
    del resets
    positions += origin
    return Trajectory(
        times=interval * np.arange(steps + 1.0),
        positions=positions.T,
        reset_times=times,
        copier=(wiring.copier + 1)[edges],
        copied=((wiring.copied + 1) % (wiring.size + 1))[edges],
        landings=landings,
    )
