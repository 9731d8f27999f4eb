"""The event loop that a physicist would write by hand, in Numba with NumPy's fastest generator.

It has no time step, and moves a particle only when its position is needed. Poisson clocks are
merged into one, common ticks are taken in lockstep, and other clocks wait in a heap. A passage on a
chain stops simulating the particles beyond the last one that has yet to arrive.

`loop_for` compiles each kind of model and call by itself, so nothing is decided at run time. All
particles have D = 1, and the source is a point at 0.
"""

import heapq
import math
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numba import njit

from nested_resetting.model import Model
from nested_resetting.validation import Floats, Integers

SAMPLE, TRAJECTORY, EXACT_PASSAGE, PASSAGE_AT_LOOKS = range(4)


class Kind(NamedTuple):
    drift: float = 0.0
    trap: float = 0.0
    alpha: float = 2.0
    fraction: float = 1.0
    shape: float = 0.0  # of a gamma clock
    tail: float = 0.0  # of a Pareto clock
    periodic: bool = False
    shared: bool = False
    reach: float = 0.0  # if it is given, a particle copies only one that is so close


def arrays_of(model: Model) -> tuple[Integers, Integers, Integers, Floats, Floats]:
    """The sorted edges, the first edge of each node, the summed rates and the total rates."""
    wiring = model.wiring
    order = np.argsort(wiring.copier, kind="stable")
    copier, summed = wiring.copier[order], np.append(0, np.cumsum(wiring.rate[order]))
    first = np.searchsorted(copier, np.arange(wiring.size + 1))
    return copier, wiring.copied[order], first, summed, wiring.total_rates


@cache
def loop_for(kind: Kind, call: int, is_chain: bool) -> Callable[..., Any]:
    drift, trap, alpha, fraction, shape, tail, periodic, shared, reach = kind
    lockstep = shared or (periodic and is_chain)
    in_a_heap = bool(shape or tail or periodic) and not lockstep
    needs_own, bridges = fraction < 1 or reach > 0, call == EXACT_PASSAGE

    @njit(error_model="numpy")  # type: ignore[untyped-decorator]
    def loop(
        rng: np.random.Generator,
        copier: Integers,
        copied: Integers,
        first: Integers,
        summed: Floats,
        rates: Floats,
        rows: int,
        looks: int,
        interval: float,
        target: float,
    ) -> Any:
        """Look at the times `interval`, 2 `interval` and so on; a passage has no last look."""
        size, is_passage = len(rates), call >= EXACT_PASSAGE
        x, updated, landed = np.zeros(size + 1), np.zeros(size + 1), np.zeros(size)
        out = np.empty((rows, 1 if is_passage else looks, size))
        room = int(1.1 * summed[-1] * looks * interval) + 99 * size if call == TRAJECTORY else 0
        times, landings, ends = np.empty(room), np.empty(room), np.empty((room, 2), np.int64)
        arrived, resets = np.zeros(size + 1), 0

        def tick() -> float:
            if shape:
                return rng.standard_gamma(shape) / shape
            if tail:
                return (tail - 1) / tail * math.exp(rng.standard_exponential() / tail)
            return 1.0 if periodic else rng.standard_exponential()

        def move(n: int, now: float) -> None:
            dt, old = now - updated[n], x[n]
            if alpha < 2:
                angle = math.pi * (rng.random() - 0.5)
                ratio = math.cos((1 - alpha) * angle) / rng.standard_exponential()
                power = dt * ratio ** (1 - alpha) / math.cos(angle)
                x[n] += math.sin(alpha * angle) * power ** (1 / alpha)
            elif trap:
                left = math.exp(-trap * dt)
                x[n] = old * left + math.sqrt((1 - left * left) / trap) * rng.standard_normal()
            else:
                x[n] += drift * dt + math.sqrt(2 * dt) * rng.standard_normal()
            if bridges and arrived[n] == math.inf and dt > 0:
                a, b = target - old, target - x[n]
                if a * b <= dt * rng.standard_exponential():
                    w = rng.wald(abs(a / b), a * a / (2 * dt))
                    arrived[n] = updated[n] + dt * w / (1 + w)
            updated[n] = now

        def pick(n: int) -> int:
            if is_chain:
                return copied[n]
            mark = rng.random() * rates[n] + summed[first[n]]
            return copied[first[n] + np.searchsorted(summed[first[n] + 1 : first[n + 1]], mark)]

        def landing(i: int, k: int, now: float) -> float:
            y = x[i] + fraction * (x[k] - x[i]) if fraction < 1 else x[k]
            if reach and abs(x[k] - x[i]) >= reach:
                y = x[i]
            if call == TRAJECTORY and resets < room:
                times[resets], landings[resets], ends[resets, 0], ends[resets, 1] = now, y, i, k
            if bridges and y >= target and arrived[i] == math.inf:
                arrived[i] = now
            return y

        for row in range(rows):
            x[:], updated[:], arrived[:size] = 0.0, 0.0, math.inf
            look, nodes, waiting = 1, size, size
            if in_a_heap:
                heap = [(tick() / rates[n], n) for n in range(size)]
                heapq.heapify(heap)
            now = heap[0][0] if in_a_heap else tick() / (rates[0] if lockstep else summed[-1])
            while waiting if is_passage else look <= looks:
                if not bridges and look * interval * (1 + 1e-12) < now:
                    for n in range(nodes):
                        if not is_passage:
                            move(n, look * interval)
                            out[row, look - 1, n] = x[n]
                        elif arrived[n] == math.inf:
                            move(n, look * interval)
                            arrived[n] = look * interval if x[n] >= target else math.inf
                    look += 1
                elif lockstep:
                    for n in range(nodes):
                        move(n, max(now, updated[n]))
                    for n in range(nodes):
                        landed[n], resets = landing(n, pick(n), now), resets + 1
                    for n in range(nodes):
                        x[n] = landed[n]
                    now += tick() / rates[0]
                else:
                    if in_a_heap:
                        i = heap[0][1]
                        k = pick(i)
                    elif is_chain:
                        i = int(rng.random() * nodes)
                        k = copied[i]
                    else:
                        edge = np.searchsorted(summed[1:-1], rng.random() * summed[-1])
                        i, k = copier[edge], copied[edge]
                    if k < size:
                        move(k, max(now, updated[k]))
                    if needs_own or (bridges and arrived[i] == math.inf):
                        move(i, max(now, updated[i]))
                    x[i], updated[i], resets = landing(i, k, now), now, resets + 1
                    if in_a_heap:
                        heapq.heapreplace(
                            heap, (now + tick() / rates[i] if i < nodes else math.inf, i)
                        )
                        now = heap[0][0]
                    else:
                        now += tick() / summed[first[nodes]]
                while is_passage and waiting and arrived[waiting - 1] < math.inf:
                    waiting -= 1
                    if is_chain and waiting:
                        nodes = waiting
                        if not (bridges or lockstep or in_a_heap):
                            now = (look - 1) * interval + tick() / summed[first[nodes]]
            if is_passage:
                out[row, 0] = arrived[:size]
        return out, times[:resets], ends[:resets], landings[:resets]

    return loop
