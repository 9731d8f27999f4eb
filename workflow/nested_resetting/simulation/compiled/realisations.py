"""Realisations of a linear motion from the start: draws at given times, and trajectories."""

import numpy as np

from nested_resetting.measurement import work
from nested_resetting.measurement.trajectory import Trajectory
from nested_resetting.model import Model
from nested_resetting.simulation.compiled.realisations_kernel import Log, Looks, observe
from nested_resetting.simulation.compiled.runner import Runner
from nested_resetting.simulation.compiled.steps import COUNT
from nested_resetting.simulation.shared.linear_motion import require_finite
from nested_resetting.simulation.shared.long_calls import Advance
from nested_resetting.simulation.shared.part import Part
from nested_resetting.simulation.shared.resets import BATCH
from nested_resetting.simulation.shared.streams import Purpose, Stream, stream
from nested_resetting.validation import Floats


def draws_at(
    part: Part,
    times: Floats,
    size: int,
    seconds: float,
    seed: int,
    purpose: Purpose,
    cores: int,
    bar: bool,
) -> Floats:
    """The positions of the chosen nodes at these rising times, as [draw, time, node]."""
    runner, end = Runner(part), float(times.max(initial=0))
    looks, no_log = Looks.at(part.chosen, times, end), _log(0)

    def fill(out: Floats, rng: Stream, seconds: float, advance: Advance) -> None:
        done = 0.0
        for setting in runner.rounds(len(out), rng, seconds, runner.laws(rng)):
            observe(*setting, looks, no_log, out)
            advance((reached := setting.reached(end)) - done)
            done = reached
        require_finite(part.model, out)

    out = np.empty((size, len(times), len(part.chosen)))
    runner.in_pieces(fill, out, seconds, seed, purpose, cores, bar)
    return out


def whole_path(
    model: Model, steps: int, interval: float, duration: float, seed: int, advance: Advance
) -> Trajectory:
    """One realisation, with the positions after each of `steps` intervals, and with every reset."""
    size, times = len(model.nodes), interval * np.arange(steps + 1.0)
    part, end = Part.whole(model, np.arange(size)), float(max(duration, times[-1]))
    looks, out = Looks.at(part.chosen, times, end), np.empty((1, steps + 1, size))
    resets, batch = work.resets_within(model, duration), max(BATCH, size)
    log, done = _log(int(resets + 5 * resets**0.5) + 2 * batch), 0.0
    rng, seconds = stream(seed, Purpose.TRAJECTORY, size), work.of_run(model, resets, out.size)
    runner = Runner(part)
    for setting in runner.rounds(1, rng, seconds, runner.laws(rng)):
        observe(*setting, looks, log, out)
        if (count := setting.state.counts[COUNT]) + batch > len(log.times):
            log = Log._make(np.append(each, each[: count // 2 + batch]) for each in log)
        advance((reached := duration * setting.reached(end)) - done)
        done = reached
    log = Log._make(each[:count] for each in log)
    require_finite(model, out, log.landings)
    return Trajectory(times, out[0].T, *log)


def _log(length: int) -> Log:
    return Log(
        np.empty(length), np.empty(length, np.int64), np.empty(length, np.int64), np.empty(length)
    )
