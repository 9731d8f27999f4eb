"""The approach to the steady state, from many copies of a chain that start together."""

import numpy as np

from nested_resetting.measurement.ensembles import Relaxation
from nested_resetting.measurement.plan import BATCHES, bin_edges
from nested_resetting.model import Chain
from nested_resetting.model.wiring import Wiring
from nested_resetting.provenance import versions
from nested_resetting.simulation.process import Process, Purpose, stream

_STEPS = 32


def relax(chain: Chain, trials: int, seed: int) -> Relaxation:
    """Follow `trials` copies in each batch, for twice the mean age of the last lineage."""
    interval = 2 * chain.length / chain.reset_rate / _STEPS
    rng, wiring = stream(seed, Purpose.RELAXATION, chain.length), _copies(chain.wiring, trials)
    edges = bin_edges(chain)
    powers = np.empty((BATCHES, chain.length, _STEPS, 2))
    histograms = np.zeros((_STEPS, len(edges) - 1), np.int64)
    for batch in range(BATCHES):
        block = Process(wiring, chain.source, rng).advance(_STEPS, interval)
        y = block.samples.reshape(trials, chain.length, _STEPS)
        powers[batch] = np.stack([y.sum(axis=0), (y * y).sum(axis=0)], axis=-1)
        histograms += [np.histogram(last, edges)[0] for last in y[:, -1].T]
    times = interval * np.arange(1.0, _STEPS + 1)
    return Relaxation(chain, seed, trials, versions("numba"), times, powers, edges, histograms)


def _copies(wiring: Wiring, count: int) -> Wiring:
    """One large network of unconnected copies, which share only the source."""
    offsets = wiring.size * np.arange(count)[:, None]
    copied = np.where(wiring.copied == wiring.size, count * wiring.size, wiring.copied + offsets)
    return Wiring(
        copier=(wiring.copier + offsets).ravel(),
        copied=copied.ravel(),
        rate=np.tile(wiring.rate, count),
        diffusion=np.tile(wiring.diffusion, count),
    )
