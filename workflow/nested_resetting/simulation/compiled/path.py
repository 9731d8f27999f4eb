"""Record the path of one realisation of the paper's model, with every reset."""

import numpy as np

from nested_resetting.measurement.trajectory import Trajectory
from nested_resetting.model import Model
from nested_resetting.simulation.compiled.forward import BLOCK_EVENTS, Process
from nested_resetting.simulation.shared.long_calls import Advance
from nested_resetting.simulation.shared.streams import Purpose, stream


def whole_path(
    model: Model, steps: int, interval: float, duration: float, seed: int, advance: Advance
) -> Trajectory:
    """One realisation, with the positions after each of `steps` intervals, and with every reset."""
    size = len(model.nodes)
    process = Process(model.wiring, model.source, stream(seed, Purpose.TRAJECTORY, size))
    return record(process, steps, interval, size, max(0.0, duration - steps * interval), advance)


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
