"""Real lineages for the paper's mapping, and the two random walkers that should mimic them."""

from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from nested_resetting.measurement.grid import BATCHES
from nested_resetting.measurement.trajectory import Trajectory
from nested_resetting.model import Chain
from nested_resetting.simulation.compiled.forward import Process
from nested_resetting.simulation.compiled.path import record
from nested_resetting.simulation.shared.streams import AnyPurpose, Stream, stream
from nested_resetting.storage.simulations import as_group
from nested_resetting.validation import Floats, Integers

TRACED = (2, 3, 5)
_WALKERS = (*combinations(TRACED, 2), (8, 11), (16, 20))
_TRIALS_AT_ONCE = 1000
_REALISATION_STEPS, _STEPS_PER_RESET = 60_000, 100


class Purpose(AnyPurpose):
    LINEAGES = 1
    WALKERS = 2
    SHIFTED = 4


def trace(chain: Chain, trials: int, shift_trials: int, seed: int) -> dict[str, Any]:
    """Trace the positions of a few particles back from many well-separated times T.

    The chain gives D, r and the source; only its first five particles are needed. A second
    simulation moves the source. It has `shift_trials` trials, which are at least `trials`.

    Returns these arrays:
        particles: Whose lineages were traced.
        ages[trial, lineage, m - 1]: T - t_m of Eq. (12), or NaN if the lineage did not pass m.
        landings[trial, lineage, m - 1]: chi(t_m).
        positions[trial, particle - 1]: The positions at the time T.
        shift: The mean to which the source was moved for the second simulation.
        shifted[trial, particle - 1]: The first positions of that simulation.
        shifted_products[batch, n - 1, m - 1]: The means of x_n x_m over all of its trials.
        walkers[pair, 2]: Where two random walkers started.
        walker_meetings[pair, m]: How often they first met at the site m; 0 stands for never.
        realisation/...: A finely sampled `Trajectory` of the first three particles.
    """
    chain, three = replace(chain, length=TRACED[-1]), replace(chain, length=3)
    streams = partial(stream, seed)
    process = Process(chain.wiring, chain.source, streams(Purpose.LINEAGES, chain.length))
    parts = [
        _trace(process, min(_TRIALS_AT_ONCE, trials - done), chain.memory_time)
        for done in range(0, trials, _TRIALS_AT_ONCE)
    ]
    ages, landings, positions = map(np.concatenate, zip(*parts, strict=True))
    rng = streams(Purpose.WALKERS, 2)
    meetings = [walk_until_met(rng, *starts, trials) for starts in _WALKERS]
    shift = 3 * chain.decay_length
    moved = Process(three.wiring, chain.source, streams(Purpose.SHIFTED, three.length), shift)
    shifted, products = _shifted(moved, three.memory_time, trials, shift_trials)
    realisation = _realisation(three, streams(Purpose.LINEAGES, three.length))
    return {
        "particles": np.array(TRACED),
        "ages": ages,
        "landings": landings,
        "positions": positions,
        "shift": shift,
        "shifted": shifted,
        "shifted_products": products,
        "walkers": np.array(_WALKERS),
        "walker_meetings": [np.bincount(m, minlength=_WALKERS[-1][0] + 1) for m in meetings],
    } | as_group("realisation", realisation)


def walk_until_met(rng: Stream, first: int, second: int, trials: int) -> Integers:
    """Move one of two walkers, chosen at random, one site left. Where do they meet? 0 is never."""
    left, right = np.full(trials, first), np.full(trials, second)
    while (walking := (left > 0) & (left < right)).any():
        moves_left = rng.random(trials) < 0.5
        left -= walking & moves_left
        right -= walking & ~moves_left
    return left


def _trace(process: Process, trials: int, spacing: float) -> tuple[Floats, Floats, Floats]:
    """Trace the lineages from end times a mixing time apart, so that they are independent."""
    trajectory = record(process, trials + 1, spacing, TRACED[-1])
    ends = trajectory.times[2:]
    times, landings = np.stack([trajectory.trace(n, ends) for n in TRACED], axis=2)
    return ends[:, None, None] - times, landings, trajectory.positions[:, 2:].T


def _shifted(process: Process, spacing: float, kept: int, trials: int) -> tuple[Floats, Floats]:
    first = np.vstack([block.samples.T.copy() for block in process.blocks(kept, spacing)])
    products, done = _products_by_batch(first, 0, trials), kept
    for block in process.blocks(trials - kept, spacing):
        products += _products_by_batch(block.samples.T, done, trials)
        done += block.samples.shape[1]
    return first, products


def _products_by_batch(positions: Floats, first: int, trials: int) -> Floats:
    """The contribution of these trials to `shifted_products`. `first` is the first one's number.

    The last few trials, which do not fill a batch, are not used.
    """
    size = max(1, trials // BATCHES)
    batch = (first + np.arange(len(positions))) // size
    products = (positions[:, :, None] * positions[:, None, :]).reshape(len(positions), -1)
    sums = [np.bincount(batch, column, BATCHES)[:BATCHES] for column in products.T]
    return np.transpose(sums).reshape(BATCHES, *2 * positions.shape[1:]) / size


def _realisation(chain: Chain, rng: Stream) -> Trajectory:
    process = Process(chain.wiring, chain.source, rng)
    process.advance(1, chain.memory_time)
    step = 1 / (_STEPS_PER_RESET * chain.reset_rate)
    return record(process, _REALISATION_STEPS, step, chain.length)
