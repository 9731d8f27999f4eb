"""An experiment in the steady state: the model, the duration, and what is measured."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from nested_resetting.errors import InputError
from nested_resetting.measurement import grid as grids
from nested_resetting.measurement.grid import BATCHES, FEWEST_BATCHES, Grid
from nested_resetting.measurement.sizes import (
    MAX_PARTICLES,
    MAX_RESETS,
    allowed_separation,
    default_separation,
)
from nested_resetting.model import Model, Network, checked, model_from
from nested_resetting.validation import non_negative, positive, whole

MAX_SEED = 2**63 - 1
MAX_LAGS = 100
HIGHEST_ORDER = 6
_STREAM_LENGTH = 20  # mixing times at least, so that a stream's burn-in adds at most 5 %


@dataclass(frozen=True)
class Experiment:
    """Everything but the seed that decides the outcome of a simulation.

    If `backward` is true, each sample is an independent draw of the steady state, instead of a
    snapshot of one long realisation. The number of samples is the same in both cases.
    """

    model: Model
    duration: float
    max_separation: int | None = None
    lags: Sequence[float] = ()
    backward: bool = False

    def __post_init__(self) -> None:
        particle_count(self.model)
        if not self.model.kinetics.is_papers:
            raise InputError(
                "simulate measures only the paper's motion, clock and reset, and this model has "
                f"{self.model.kinetics}; use simulation.sample, which draws from any model"
            )
        object.__setattr__(self, "duration", positive("duration", self.duration))
        object.__setattr__(self, "max_separation", _separation(self.max_separation, self.model))
        object.__setattr__(self, "lags", _clean_lags(self.lags))
        if not self.resets <= MAX_RESETS:
            raise InputError(
                f"a duration of {self.duration:g} after a burn-in of {self.burn_in:.3g} "
                f"takes {self.resets:.3g} resets; the limit is {MAX_RESETS:g}"
            )

    @property
    def burn_in(self) -> float:
        return 0.0 if self.backward else self.model.memory_time

    @property
    def resets(self) -> float:
        """The expected number of resets, which measures the work of the forward process."""
        return (self.duration + self.burn_in) * float(self.model.wiring.rate.sum())

    @cached_property
    def grid(self) -> Grid:
        """The sampling times, batches and histogram bins that follow from this experiment."""
        model, binned = self.model, grids.binned_particles(self.model)
        interval = grids.common_interval(grids.reset_time(model), self.lags)
        lag_steps = np.rint(np.array(self.lags) / interval).astype(np.int64)
        mixing_times = math.inf if self.backward else self.duration / model.memory_time
        batches = int(np.clip(mixing_times, FEWEST_BATCHES, BATCHES))
        streams = 2 ** int(math.log2(np.clip(mixing_times / _STREAM_LENGTH, 1, BATCHES)))
        batch_size = max(2, round(self.duration / interval / batches))
        return Grid(
            interval=interval,
            burn_in=math.ceil(self.burn_in / interval) + int(lag_steps.max(initial=0)),
            streams=streams,
            batches=batches,
            batch_size=batch_size,
            checkpoints=np.unique(np.maximum(2, batch_size >> np.arange(grids.CHECKPOINTS))),
            binned=binned,
            bin_edges=grids.bin_edges(model),
            bin_scales=grids.bin_scales(model, binned),
            watched=grids.watched_particles(model),
            lag_steps=lag_steps,
            anchors=grids.anchors(model, self.max_separation or 0),
        )

    def describe(self) -> dict[str, Any]:
        """The experiment as plain data, from which `experiment_from` rebuilds it."""
        return {
            "model": self.model.describe(),
            "duration": self.duration,
            "max_separation": self.max_separation,
            "lags": list(self.lags),
            "backward": self.backward,
        }


def experiment_from(description: dict[str, Any]) -> Experiment:
    fields: dict[str, Any] = description | {"model": model_from(description["model"])}
    return Experiment(**fields)


def particle_count(model: Model) -> int:
    return whole("the number of particles", len(checked(model).nodes), 1, MAX_PARTICLES)


def _separation(wanted: object, model: Model) -> int:
    size = len(model.nodes)
    if wanted is None:
        everything = isinstance(model, Network) and size <= grids.ALL_PAIRS
        return size - 1 if everything else default_separation(size)
    wanted = whole("max_separation", wanted, min(1, size - 1), MAX_PARTICLES)
    return allowed_separation(size, wanted)


def _clean_lags(lags: Any) -> tuple[float, ...]:
    """The distinct positive lags, sorted. The lag 0 is dropped, since it is always measured."""
    values = np.ravel(np.array(lags, dtype=object))
    if np.count_nonzero(values) > MAX_LAGS:
        raise InputError(f"there may be at most {MAX_LAGS} lags, got {len(values):,}")
    return tuple(sorted({positive("a lag", lag) for lag in values if non_negative("a lag", lag)}))
