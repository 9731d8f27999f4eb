"""The approach to the steady state, from many copies of a chain that start together."""

from typing import Any

import numpy as np

from nested_resetting.measurement.grid import BATCHES, bin_edges
from nested_resetting.model import Chain
from nested_resetting.model.wiring import Wiring
from nested_resetting.simulation.compiled.forward import Process
from nested_resetting.simulation.shared.streams import AnyPurpose, stream

_STEPS = 32
_COPIES_AT_ONCE = 6250


class Purpose(AnyPurpose):
    RELAXATION = 3


def relax(chain: Chain, trials: int, seed: int) -> dict[str, Any]:
    """Follow `trials` copies in each batch, for twice the mean age of the last lineage.

    Every particle starts at the source's mean, and y is its distance from there.

    Returns these arrays:
        times: The times at which the positions were sampled.
        powers[batch, particle - 1, time, k]: The sum of y^(k+1) over the copies.
        bin_edges, histograms[time, bin]: The distribution of y for the last particle.
    """
    interval = 2 * chain.length / chain.reset_rate / _STEPS
    rng = stream(seed, Purpose.RELAXATION, chain.length)
    edges, powers = bin_edges(chain), np.zeros((BATCHES, chain.length, _STEPS, 2))
    histograms = np.zeros((_STEPS, len(edges) - 1), np.int64)
    for done in range(0, trials, _COPIES_AT_ONCE):
        process = Process(
            _copies(chain.wiring, min(_COPIES_AT_ONCE, trials - done)), chain.source, rng
        )
        for batch in range(BATCHES):
            process.positions[:] = 0
            y = process.advance(_STEPS, interval).samples.reshape(-1, chain.length, _STEPS)
            powers[batch] += np.stack([y.sum(axis=0), (y * y).sum(axis=0)], axis=-1)
            histograms += [np.histogram(last, edges)[0] for last in y[:, -1].T]
    times = interval * np.arange(1.0, _STEPS + 1)
    return {"times": times, "powers": powers, "bin_edges": edges, "histograms": histograms}


def _copies(wiring: Wiring, count: int) -> Wiring:
    """One large network of unconnected copies, which share only the source."""
    offsets = wiring.size * np.arange(count)[:, None]
    copied = np.where(wiring.copied == wiring.size, count * wiring.size, wiring.copied + offsets)
    return Wiring(
        copier=(wiring.copier + offsets).ravel(),
        copied=copied.ravel(),
        rate=np.tile(wiring.rate, count),
        diffusion=np.tile(wiring.diffusion, count),
        copy_noise=wiring.copy_noise,
    )
