"""Outcomes of the simulations that consist of many independent trials."""

from dataclasses import dataclass

from nested_resetting.measurement.trajectory import Trajectory
from nested_resetting.model import Chain
from nested_resetting.validation import Floats, Integers


@dataclass(frozen=True, eq=False)
class Lineages:
    """The histories of a few particles' positions, traced back from many well-separated times T."""

    chain: Chain
    seed: int
    trials: int
    generator: str
    versions: dict[str, str]
    particles: Integers  # whose lineages were traced
    ages: Floats  # [trial, lineage, m - 1]: T - t_m of Eq. (12); NaN where it did not pass m
    landings: Floats  # [trial, lineage, m - 1]: chi(t_m)
    positions: Floats  # [trial, particle - 1] at T
    shift: float  # the mean to which the source was moved for a second simulation
    shifted: Floats  # [trial, particle - 1]: positions in that simulation
    walkers: Integers  # [pair, 2]: where two random walkers started
    walker_meetings: Integers  # [pair, m]: how often they first met at m; 0 is never
    realisation: Trajectory  # of the first three particles, finely sampled


@dataclass(frozen=True, eq=False)
class Relaxation:
    """Copies of a chain, each started at the source's mean; y is measured from there."""

    chain: Chain
    seed: int
    trials: int  # copies in each batch
    generator: str
    versions: dict[str, str]
    times: Floats
    powers: Floats  # [batch, particle - 1, time, k]: the sum of y^(k+1)
    bin_edges: Floats
    histograms: Integers  # [time, bin], of the last particle
