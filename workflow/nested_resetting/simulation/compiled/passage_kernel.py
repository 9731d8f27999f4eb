"""The compiled inner loop for first passages, which needs no time step.

Let a particle be at the distances a and b short of the target at the two ends of a time dt without
a reset. The particle has crossed the target in between with the probability exp(-a b / (D dt)), or
with certainty if a b <= 0. In this module, positions are such distances from the target.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nested_resetting.simulation.shared.bridge import crossing_share
from nested_resetting.simulation.shared.compiling import compiled_strictly
from nested_resetting.simulation.shared.sorted_edges import edge_at
from nested_resetting.validation import Floats, Integers

# The indices into `Trial.counts`.
ROW, LAST, SINCE_SWEEP, EXPONENTIAL, UNIFORM, NORMAL, DRAW = range(7)
MOST_USED = 2  # the most random numbers of each kind that one particle's update uses
# All particles are updated after this many resets per particle. Otherwise the passage of a particle
# that rarely resets could go unnoticed for long.
_SWEEP_EVERY = 8


class Course(NamedTuple):
    """The model and the target of all trials. Edges are sorted by the node that copies."""

    copier: Integers
    copied: Integers
    bounds: Floats  # the running sum of the rates
    needed: Integers  # [node]: how many edges the nodes up to this one depend on
    equal: bool  # whether all edges have the same rate
    diffusion: Floats
    noise: float  # the standard deviation of the copy noise
    distance: float  # from the start to the target
    jumps_count: bool
    longest: float
    chosen: Integers  # the nodes whose arrival is awaited


class Trial(NamedTuple):
    counts: NDArray[np.int64]  # LAST is the last node that has not arrived, or -1 between trials
    short: Floats  # [node + 1]: the distance to the target
    updated: Floats  # [node + 1]: the time of the last update; the last entry is the time now
    arrived: Floats  # [node]: the first-passage time, or inf until the node has arrived


@compiled_strictly
def race(
    course: Course,
    trial: Trial,
    exponentials: Floats,
    uniforms: Floats,
    normals: Floats,
    draws: Floats,
    out: Floats,
) -> None:
    """Fill `out` with one trial per row, until it is full or the random numbers run out."""
    counts, short, updated, arrived = trial
    size, longest = len(course.diffusion), course.longest
    # e, u and g count the exponential, uniform and Gaussian numbers that have been used.
    row, last, since_sweep, e, u, g, draw = counts
    now, room = updated[size], len(normals) - MOST_USED * (size + 3)
    while row < len(out) and max(e, u, g) < room and draw < len(draws):
        if last < 0:
            last, since_sweep, now = _start(course, trial), 0, 0.0
        edges = course.needed[last]
        now = min(now + exponentials[e] / course.bounds[edges - 1], longest)
        if course.equal:
            edge = int(uniforms[u] * edges)
        else:
            edge = edge_at(course.bounds, 0, edges, uniforms[u] * course.bounds[edges - 1])
        i, k = course.copier[edge], course.copied[edge]
        e, u, since_sweep = e + 1, u + 1, since_sweep + 1
        swept = 0
        if now == longest or since_sweep > _SWEEP_EVERY * (last + 1):
            swept, since_sweep = last + 1, 0
        # Update the copied particle, then the copier, and then, in a sweep, all particles.
        for turn in range(2 + swept):
            n = k if turn == 0 else i if turn == 1 else turn - 2
            if n == size or (turn and arrived[n] < math.inf):
                continue
            a, stretch = short[n], course.diffusion[n] * (now - updated[n])
            b = a + math.sqrt(2 * stretch) * normals[g]
            g, e = g + 1, e + 1
            if a * b <= exponentials[e - 1] * stretch and arrived[n] == math.inf:
                share = crossing_share(abs(a), abs(b), stretch, normals[g], uniforms[u])
                arrived[n], g, u = updated[n] + share * (now - updated[n]), g + 1, u + 1
            short[n], updated[n] = b, now
        short[size] = course.distance - draws[draw]
        draw += k == size
        short[i], updated[i] = short[k], now
        if course.noise:
            short[i] += course.noise * normals[g]
            g += 1
        if course.jumps_count and short[i] <= 0 and now < longest:
            arrived[i] = min(arrived[i], now)
        while last >= 0 and (now == longest or arrived[last] < math.inf):
            last -= 1
        if last < 0:
            for column in range(len(course.chosen)):
                out[row, column] = arrived[course.chosen[column]]
            row += 1
    for place, count in enumerate((row, last, since_sweep, e, u, g, draw)):
        counts[place] = count
    updated[size] = now


@compiled_strictly
def _start(course: Course, trial: Trial) -> int:
    """Put all nodes at the start, and return the index of the last chosen node.

    The nodes that are not chosen count as having arrived already.
    """
    last = 0
    for n in range(len(trial.arrived)):
        trial.short[n], trial.updated[n], trial.arrived[n] = course.distance, 0.0, 0.0
    for n in course.chosen:
        trial.arrived[n], last = math.inf, max(last, n)
    return last
