"""The times at which a run takes its samples, and the bins and pairs that it measures."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from nested_resetting.errors import InputError, shown
from nested_resetting.measurement.tails import variances
from nested_resetting.model import Chain, Model
from nested_resetting.validation import Floats, Integers

BATCHES, FEWEST_BATCHES = 32, 4
BINS = 241
WATCHED = 32  # particles that get lagged products and convergence checkpoints
ALL_BINNED = 256  # nodes of a network
ALL_PAIRS, ANCHORS = 1024, 128  # nodes of a network
CHECKPOINTS = 11  # halvings of a batch, which span three decades
MAX_LAG_STEPS = 100_000
_WIDEST_ON_CHAIN, _WIDTH_ON_NETWORK = 40, 20  # half a histogram, in standard deviations


@dataclass(frozen=True, eq=False)
class Grid:
    """The times, batches and bins of a run. Files keep it, so later rules do not change them."""

    interval: float  # time between samples
    burn_in: int  # samples discarded at the start of each stream
    streams: int  # independent realisations, which share out the batches
    batches: int
    batch_size: int  # samples in each batch
    checkpoints: Integers  # sample counts, within a batch, at which the sums so far are kept
    binned: Integers  # the particles that have a histogram
    bin_edges: Floats  # measured from the source's mean
    bin_scales: Floats  # by which each histogram stretches those edges
    watched: Integers  # the particles that have lagged products
    lag_steps: Integers
    anchors: Integers  # the particles that are paired with all others

    @property
    def batch_time(self) -> float:
        return self.batch_size * self.interval

    def edges_of(self, row: Integers | int) -> Floats:
        return np.multiply.outer(self.bin_scales[row], self.bin_edges)

    def matches(self, other: "Grid") -> bool:
        """Whether two grids are equal, up to the rounding by which two machines differ."""
        return all(
            np.shape(ours) == np.shape(theirs) and np.allclose(ours, theirs, rtol=1e-9, atol=0)
            for ours, theirs in zip(vars(self).values(), vars(other).values(), strict=True)
        )


def reset_time(model: Model) -> float:
    """The time in which the average particle resets once: 1/r on a chain."""
    if isinstance(model, Chain):
        return 1 / model.reset_rate
    return len(model.nodes) / math.fsum(model.wiring.rate)


def watched_particles(model: Model) -> Integers:
    return np.unique(np.linspace(0, len(model.nodes) - 1, WATCHED).round().astype(np.int64))


def binned_particles(model: Model) -> Integers:
    """The particles that get a histogram. A chain's last particle comes first."""
    if isinstance(model, Chain):
        return watched_particles(model)[::-1].copy()
    size = len(model.nodes)
    return np.arange(size) if size <= ALL_BINNED else watched_particles(model)


def bin_edges(model: Model) -> Floats:
    """Edges out to four times the distance that a particle diffuses in a mixing time."""
    wiring = model.wiring
    speed = (2 * wiring.diffusion + wiring.total_rates * model.copy_noise**2).max()
    wander = math.sqrt(speed * model.memory_time)
    return (model.source.reach + 4 * wander) * np.linspace(-1, 1, BINS + 1)


def bin_scales(model: Model, binned: Integers) -> Floats:
    """The factor on each particle's edges that makes its bins fine enough for its own width."""
    shares = np.sqrt(variances(model)[binned]) / bin_edges(model)[-1]
    if isinstance(model, Chain):
        return np.minimum(1, _WIDEST_ON_CHAIN * shares)
    return _WIDTH_ON_NETWORK * shares


def anchors(model: Model, separation: int) -> Integers:
    """The nodes that are paired with all others, if not all pairs can be measured.

    They are picked by their names, so that the order of a file's rows does not matter.
    """
    if isinstance(model, Chain) or separation >= min(len(model.nodes), ALL_PAIRS) - 1:
        return np.empty(0, np.int64)
    if len(model.nodes) <= ALL_PAIRS:
        return np.empty(0, np.int64)
    lots = [hashlib.sha256(node.encode()).hexdigest() for node in model.nodes]
    return np.sort(np.argsort(lots)[:ANCHORS])


def common_interval(longest: float, lags: Sequence[float]) -> float:
    """The longest sampling interval, up to `longest`, of which every lag is a multiple."""
    if not lags:
        return longest
    ratios = [Fraction(lag / lags[0]).limit_denominator(1000) for lag in lags]
    unit = lags[0] / math.lcm(*(ratio.denominator for ratio in ratios))
    interval = unit / max(1, math.ceil(unit / longest - 1e-9))
    steps = np.array(lags) / interval
    uneven = not np.allclose(steps, steps.round(), rtol=1e-9, atol=0)
    if uneven or interval < longest / 1000 or steps[-1] > MAX_LAG_STEPS:
        raise InputError(
            f"lags must be multiples of one step of {longest / 1000:g} or more, and at most "
            f"{MAX_LAG_STEPS:,} samples long, got {shown(lags)}"
        )
    return interval
