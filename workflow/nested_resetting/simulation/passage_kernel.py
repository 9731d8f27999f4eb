"""First passages of the forward process, with no time step.

A particle that is a and b short of the target at the ends of a free stretch dt has crossed it with
the probability exp(-a b / (D dt)), or surely if a b <= 0. Positions here are those distances.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nested_resetting.simulation.compiled import compiled_strictly
from nested_resetting.validation import Floats, Integers

ROW, LAST, SINCE_SWEEP, EXPONENTIAL, UNIFORM, NORMAL, DRAW = range(7)  # what `Trial.counts` holds
MOST_USED = 2  # of each kind of random number, by one particle's update
_SWEEP_EVERY = 8  # resets for each particle; else a slow particle's passage could go unseen


class Course(NamedTuple):
    """Edges are in the order of their copiers."""

    copier: Integers
    copied: Integers
    bounds: Floats  # the running sum of the rates
    needed: Integers  # [node]: how many edges the nodes up to this one depend on
    equal: bool  # whether all rates are
    diffusion: Floats
    noise: float  # the standard deviation of a copy
    distance: float  # from the start to the target
    jumps_count: bool
    longest: float
    chosen: Integers  # the nodes whose arrival is awaited


class Trial(NamedTuple):
    counts: NDArray[np.int64]  # LAST is the last node that has not arrived, or -1 between trials
    short: Floats  # [node + 1]: the distance to the target
    updated: Floats  # [node + 1]: when that was; the last entry is the time now
    arrived: Floats  # [node]: when it did, or inf while it is awaited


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
    """Fill rows of `out`, until it is full or some of the random numbers run short."""
    counts, short, updated, arrived = trial
    size, longest = len(course.diffusion), course.longest
    row, last, since_sweep, e, u, g, draw = counts  # e, u and g count the numbers of each kind used
    now, room = updated[size], len(normals) - MOST_USED * (size + 3)
    while row < len(out) and max(e, u, g) < room and draw < len(draws):
        if last < 0:
            last, since_sweep, now = _start(course, trial), 0, 0.0
        edges = course.needed[last]
        now = min(now + exponentials[e] / course.bounds[edges - 1], longest)
        edge = (
            int(uniforms[u] * edges) if course.equal else _pick(course.bounds, edges, uniforms[u])
        )
        i, k = course.copier[edge], course.copied[edge]
        e, u, since_sweep = e + 1, u + 1, since_sweep + 1
        swept = 0
        if now == longest or since_sweep > _SWEEP_EVERY * (last + 1):
            swept, since_sweep = last + 1, 0
        # Bring up to date the copied particle, then the copier, and then all that are swept.
        for turn in range(2 + swept):
            n = k if turn == 0 else i if turn == 1 else turn - 2
            if n == size or (turn and arrived[n] < math.inf):
                continue
            a, stretch = short[n], course.diffusion[n] * (now - updated[n])
            b = a + math.sqrt(2 * stretch) * normals[g]
            g, e = g + 1, e + 1
            if a * b <= exponentials[e - 1] * stretch and arrived[n] == math.inf:
                share = _crossing(abs(a), abs(b), stretch, normals[g], uniforms[u])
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
    """Put all at the start, and return the last node that is awaited. The others count as there."""
    last = 0
    for n in range(len(trial.arrived)):
        trial.short[n], trial.updated[n], trial.arrived[n] = course.distance, 0.0, 0.0
    for n in course.chosen:
        trial.arrived[n], last = math.inf, max(last, n)
    return last


@compiled_strictly
def _pick(bounds: Floats, edges: int, uniform: float) -> int:
    """One of the first edges, in proportion to its rate, by a bisection with no branch."""
    edge, span, mark = 0, edges, uniform * bounds[edges - 1]
    while span > 1:
        edge += span // 2 * (bounds[edge + span // 2 - 1] <= mark)
        span -= span // 2
    return edge


@compiled_strictly
def crossing_shares(
    before: Floats, after: Floats, stretches: Floats, normals: Floats, uniforms: Floats
) -> Floats:
    """`_crossing` for many paths. A constant drift leaves the law of a bridge unchanged."""
    shares = np.empty(len(before))
    for k in range(len(before)):
        shares[k] = _crossing(abs(before[k]), abs(after[k]), stretches[k], normals[k], uniforms[k])
    return shares


@compiled_strictly
def _crossing(a: float, b: float, stretch: float, normal: float, uniform: float) -> float:
    """When, as a share of the stretch D dt, a path that crossed first did.

    That is w / (1 + w) for an inverse Gaussian w of mean a/b and shape a^2 / (2 D dt). It is drawn
    by the method of Michael, Schucany and Haas, in a form that does not cancel.
    """
    if a == 0:
        return 0.0
    q = normal * normal * stretch / a
    c = b + q + math.sqrt(q * (q + 2 * b))  # the two candidates for w are a / c and a c / b^2
    return a / (a + c) if uniform * (b + c) <= c else a * c / (a * c + b * b)
