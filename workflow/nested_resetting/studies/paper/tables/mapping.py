"""The stretches of a three-particle realisation that illustrate the mapping, Eqs. (12) and (13).

A lineage passes through stages, one on each particle. Of all end times T on a grid of 0.1/r whose
lineages are at most 5/r old, the one is taken with the longest shortest stage per reset in the
window: all stages can be seen, and little else is in the way. The shortest jump along the lineage
counts as a stage too, by the time in which a particle diffuses as far. Two lineages must also meet,
and their time together and half their time apart count as stages.
"""

import numpy as np

from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.trajectory import Trajectory
from nested_resetting.storage.simulations import from_group
from nested_resetting.storage.tables import Table, table
from nested_resetting.validation import Floats

_OLDEST = 5.0  # in units of 1/r
_STRIDE = 10  # samples between candidate end times
_LEAD_IN = 0.2  # of the lineage's age, shown before it starts


def tabulate(traced: Observations) -> dict[str, Table]:
    path = from_group("realisation", Trajectory, traced)
    reset_rate = traced.arguments["chain"].reset_rate
    ends = path.times[::_STRIDE]
    own, other = path.trace(3, ends)[0], path.trace(2, ends)[0]
    ages = ends - own[:, 0]
    starts = own[:, 0] - _LEAD_IN * ages
    crowd = np.searchsorted(path.reset_times, ends) - np.searchsorted(path.reset_times, starts)
    crowd = np.where((ages <= _OLDEST / reset_rate) & (starts >= 0), crowd, np.nan)
    shortest = np.diff(np.column_stack([own, ends])).min(axis=1)
    jump = _jumps(path, own).min(axis=1) ** 2 / (2 * traced.arguments["chain"].diffusion)
    one = np.nanargmax(np.minimum(shortest, jump) / crowd)
    other[:, 2] = ends
    parting = last_common_time(own, other)
    also = np.column_stack([shortest, np.diff(other), parting - own[:, 0], (ends - parting) / 2])
    two = np.nanargmax(also.min(axis=1) / crowd)
    paths, resets = _window(path, reset_rate, ends[one], {"": 3})
    pair_paths, pair_resets = _window(path, reset_rate, ends[two], {"": 3, "_bar": 2})
    parted = path.reset_times == parting[two]
    start = pair_paths["rt"][-1] / reset_rate - ends[two]
    return {
        "one_lineage": paths,
        "one_lineage_resets": resets,
        "two_lineages": pair_paths,
        "two_lineages_resets": pair_resets,
        "two_lineages_parting": table(
            rt=reset_rate * (start + parting[two]), x=path.landings[parted], n=path.copied[parted]
        ),
        "walkers": table(panel=["a", "a", "b", "b"], walker=["R", "B"] * 2, site=[5, 8, 3, 3]),
    }


def last_common_time(first: Floats, second: Floats) -> Floats:
    """The time at which two lineages part, or NaN if they never met. Each is t_1, t_2, ..., T."""
    shared = (first[:, :-1] == second[:, :-1]).sum(axis=1)
    parting = np.minimum(first, second)[np.arange(len(first)), shared]
    return np.where(shared > 0, parting, np.nan)


def _jumps(path: Trajectory, handovers: Floats) -> Floats:
    """How far the particles jump at these reset times, from their last recorded positions."""
    resets = np.minimum(np.searchsorted(path.reset_times, handovers), len(path.reset_times) - 1)
    before = np.searchsorted(path.times, path.reset_times[resets]) - 1
    return np.abs(path.landings[resets] - path.positions[path.copier[resets] - 1, before])


def _window(
    path: Trajectory, rate: float, end: float, lineages: dict[str, int]
) -> tuple[Table, Table]:
    traced = {suffix: path.trace(n, np.array([end])) for suffix, n in lineages.items()}
    born = traced[""][0][0, 0]
    inside = (path.times >= born - _LEAD_IN * (end - born)) & (path.times <= end)
    times, positions = path.times[inside], path.positions[:, inside]
    paths = table(rt=rate * (times - times[0]), **{f"x{n}": x for n, x in enumerate(positions, 1)})
    seen = (path.reset_times > times[0]) & (path.reset_times <= end)
    when = path.reset_times[seen]
    resets = table(rt=rate * (when - times[0]), n=path.copier[seen], landing=path.landings[seen])
    for suffix, ((steps,), (landings,)) in traced.items():
        eta = (steps[:, None] < times).sum(axis=0)
        chi = np.where(eta > 0, positions[eta - 1, np.arange(len(times))], landings[0])
        paths |= {f"chi{suffix}": chi, f"eta{suffix}": eta}
        resets[f"on_chi{suffix}"] = np.isin(when, steps)
    return paths, resets
