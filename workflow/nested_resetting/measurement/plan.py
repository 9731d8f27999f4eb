"""What to simulate, and the grid of samples, batches and bins that follows from it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from nested_resetting.model import Chain, Model, checked, model_from
from nested_resetting.validation import Floats, InputError, Integers, positive, shown, whole

MAX_PARTICLES = 100_000
MAX_PAIRS = 4_000_000
MAX_RESETS = 1e15
MAX_SEED = 2**63 - 1
MAX_LAGS, MAX_LAG_STEPS = 100, 100_000
BATCHES, FEWEST_BATCHES = 32, 4
HIGHEST_ORDER = 6
BINS = 241
WATCHED = 32  # particles that get lagged products and convergence checkpoints
CHECKPOINTS = 11  # halvings of a batch, which span three decades


@dataclass(frozen=True, eq=False)
class Grid:
    """When and what a run samples. Files keep it, so that they do not depend on today's rules."""

    interval: float  # time between samples
    burn_in: int  # samples discarded at the start
    batches: int
    batch_size: int  # samples in each batch
    checkpoints: Integers  # sample counts, within a batch, at which the sums so far are kept
    binned: Integers  # the particles that have a histogram
    bin_edges: Floats  # measured from the source's mean
    watched: Integers  # the particles that have lagged products
    lag_steps: Integers

    @property
    def batch_time(self) -> float:
        return self.batch_size * self.interval


@dataclass(frozen=True)
class Plan:
    """Everything but the seed that decides the outcome of a simulation."""

    model: Model
    duration: float
    max_separation: int | None = None
    lags: Sequence[float] = ()

    def __post_init__(self) -> None:
        size = whole("the number of particles", len(checked(self.model).nodes), 1, MAX_PARTICLES)
        object.__setattr__(self, "duration", positive("duration", self.duration))
        object.__setattr__(self, "max_separation", _separation(self.max_separation, size))
        object.__setattr__(self, "lags", _clean_lags(self.lags))
        if not self.resets <= MAX_RESETS:
            raise InputError(
                f"a duration of {self.duration:g} after a burn-in of {self.model.memory_time:.3g} "
                f"takes {self.resets:.3g} resets; the limit is {MAX_RESETS:g}"
            )

    @property
    def resets(self) -> float:
        """The expected number of resets, which measures the work."""
        return (self.duration + self.model.memory_time) * float(self.model.wiring.rate.sum())

    @cached_property
    def grid(self) -> Grid:
        size, memory = len(self.model.nodes), self.model.memory_time
        interval = _interval(reset_time(self.model), self.lags)
        lag_steps = np.rint(np.array(self.lags) / interval).astype(np.int64)
        batches = int(np.clip(self.duration // memory, FEWEST_BATCHES, BATCHES))
        batch_size = max(2, round(self.duration / interval / batches))
        watched = np.unique(np.linspace(0, size - 1, WATCHED).round().astype(np.int64))
        return Grid(
            interval=interval,
            burn_in=math.ceil(memory / interval) + int(lag_steps.max(initial=0)),
            batches=batches,
            batch_size=batch_size,
            checkpoints=np.unique(np.maximum(2, batch_size >> np.arange(CHECKPOINTS))),
            binned=_binned(self.model, watched),
            bin_edges=bin_edges(self.model),
            watched=watched,
            lag_steps=lag_steps,
        )

    def describe(self) -> dict[str, Any]:
        """Plain data from which the plan can be made again."""
        return {
            "model": self.model.describe(),
            "duration": self.duration,
            "max_separation": self.max_separation,
            "lags": list(self.lags),
        }


def plan_from(description: dict[str, Any]) -> Plan:
    fields: dict[str, Any] = description | {"model": model_from(description["model"])}
    return Plan(**fields)


def reset_time(model: Model) -> float:
    """The time in which the average particle resets once: 1/r on a chain."""
    if isinstance(model, Chain):
        return 1 / model.reset_rate
    return len(model.nodes) / math.fsum(model.wiring.rate)


def bin_edges(model: Model) -> Floats:
    """Out to four times the distance that a particle diffuses before it forgets."""
    wander = math.sqrt(2 * model.wiring.diffusion.max() * model.memory_time)
    return (model.source.reach + 4 * wander) * np.linspace(-1, 1, BINS + 1)


def _binned(model: Model, watched: Integers) -> Integers:
    """A chain's last particle; every node of a small network, and eight of a large one."""
    if isinstance(model, Chain):
        return watched[-1:]
    return watched if len(model.nodes) <= WATCHED else watched[3::4]


def _separation(wanted: object, size: int) -> int:
    """By default all pairs, until they would cost more than the particles' motion does."""
    if wanted is None:
        return min(size - 1, max(32, 2**17 // size))
    separation = min(size - 1, whole("max_separation", wanted, min(1, size - 1), MAX_PARTICLES))
    if size * (separation + 1) > MAX_PAIRS:
        raise InputError(
            f"max_separation may be at most {MAX_PAIRS // size - 1} for {size:,} particles "
            f"({MAX_PAIRS:,} pairs), got {separation}"
        )
    return separation


def _clean_lags(lags: Any) -> tuple[float, ...]:
    values = np.ravel(np.array(lags, dtype=object))
    if len(values) > MAX_LAGS:
        raise InputError(f"there may be {MAX_LAGS} lags, got {len(values):,}")
    return tuple(sorted({positive("a lag", lag) for lag in values}))


def _interval(longest: float, lags: Sequence[float]) -> float:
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
