"""The record of one realisation over a time interval, with every reset in that interval."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nested_resetting.validation import Floats, Integers


@dataclass(frozen=True, eq=False, repr=False)
class Realisation:
    """The result of `trajectory`: the positions on a grid of times, and a list of all resets.

    In `copied`, the source appears as 0 for a chain and as "source" for a network. If the motion's
    state has components, they are the last axis of `positions` and of `landings`.
    """

    times: Floats
    positions: Floats  # [time, node], in the order of `model.nodes`
    reset_times: Floats
    copier: NDArray[Any]  # [reset]: the particle that jumped
    copied: NDArray[Any]  # [reset]: the particle whose position was copied, or the source
    landings: Floats  # [reset]: the position right after the jump

    def __repr__(self) -> str:
        times, nodes = self.positions.shape[:2]
        return (
            f"<Realisation of {nodes:,} particles at {times:,} times from 0 to {self.times[-1]:g}, "
            f"with {len(self.reset_times):,} resets>"
        )


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A realisation in the form in which a `Run` stores it.

    Particles count from 1, in the order of `model.nodes`, and 0 stands for the source.
    """

    times: Floats
    positions: Floats  # [particle - 1, time]
    reset_times: Floats
    copier: Integers  # [reset]: the particle that jumped
    copied: Integers  # [reset]: the particle whose position was copied, or the source
    landings: Floats  # [reset]: the position right after the jump

    def trace(self, particle: int, ends: Floats) -> tuple[Floats, Floats]:
        """Follow the lineage of a chain's particle back in time, from each of the times `ends`.

        Returns t_m and chi(t_m) of Eq. (12), each as [end, m - 1]: the time and the position of the
        reset of particle m that lies on the lineage. Both are NaN if the lineage has no such reset,
        or if that reset happened before the trajectory began.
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
