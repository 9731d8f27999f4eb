"""A stretch of a realisation, with every reset in it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nested_resetting.validation import Floats, Integers


@dataclass(frozen=True, eq=False, repr=False)
class Realisation:
    """What `trajectory` gives. On a chain, 0 stands for the source; on a network, "source".

    If the motion's state has components, they are the last axis of `positions` and of `landings`.
    """

    times: Floats
    positions: Floats  # [time, node], in the order of `model.nodes`
    reset_times: Floats
    copier: NDArray[Any]  # who was reset
    copied: NDArray[Any]  # to whom
    landings: Floats  # and where it landed

    def __repr__(self) -> str:
        times, nodes = self.positions.shape[:2]
        return (
            f"<Realisation of {nodes:,} particles at {times:,} times from 0 to {self.times[-1]:g}, "
            f"with {len(self.reset_times):,} resets>"
        )


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Particles count from 1, in the order of `model.nodes`; 0 stands for the source."""

    times: Floats
    positions: Floats  # [particle - 1, time]
    reset_times: Floats
    copier: Integers  # who was reset
    copied: Integers  # to whom
    landings: Floats  # and where that was

    def trace(self, particle: int, ends: Floats) -> tuple[Floats, Floats]:
        """Follow a particle of a chain back from each end time, through the logged resets.

        Returns t_m and chi(t_m) of Eq. (12) as [end, m - 1]: when and where the lineage passed to
        particle m. Both are NaN where it did not, or did so before the trajectory began.
        """
        times, landings = np.full((2, len(ends), len(self.positions)), np.nan)
        now, carrier = ends.copy(), np.full(len(ends), particle)
        for m in range(particle, 0, -1):
            own = np.flatnonzero(self.copier == m)
            latest = np.searchsorted(self.reset_times[own], now) - 1
            passing = (carrier == m) & (latest >= 0)
            reset = own[latest[passing]]
            now[passing] = times[passing, m - 1] = self.reset_times[reset]
            landings[passing, m - 1] = self.landings[reset]
            carrier[passing] = self.copied[reset]
        return times, landings
