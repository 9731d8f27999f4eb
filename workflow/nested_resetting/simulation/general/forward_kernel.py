"""Lay out the stretches of realisations that run forward in time.

A node gets a new stretch only when its state is needed: when it is copied or looked at, or when its
landing depends on it. A look at the instant of a reset comes after that reset.
"""

import math
from typing import NamedTuple

from nested_resetting.simulation.general.descent import FROM_SOURCE, KNOWN, NO_JUMP, Stretches
from nested_resetting.simulation.shared.compiling import event_loop, inlined
from nested_resetting.simulation.shared.edge_table import Edges
from nested_resetting.simulation.shared.resets import (
    BATCH,
    SAME_INSTANT,
    Batch,
    Clocks,
    next_resets,
    wind_up,
)
from nested_resetting.simulation.shared.supply import Numbers
from nested_resetting.validation import Floats, Integers

STRETCHES_PER_NODE = 5  # by which a realisation may exceed its budget
_PER_RESET = 4  # stretches at most: two moves, a draw from the source, and a landing


class Schedule(NamedTuple):
    """The times at which the realisations are looked at, and the time at which they end."""

    watched: Integers  # the nodes that are looked at
    times: Floats  # of the looks, in rising order
    spacing: float  # if it is positive, the looks are at its multiples instead
    end: float
    whole_paths: bool  # whether a node's motion is also needed up to each of its own resets


class Present(NamedTuple):
    """The point that each realisation has reached."""

    now: Floats  # [row]; it is inf once the realisation has ended
    looked: Integers  # [row]: the number of looks so far, or -1 before the start
    phase: Floats  # with `due` and `soonest`, the arrays of each row's `Clocks`
    due: Floats
    soonest: Integers
    updated: Floats  # [row, node]: the time of the last known state
    head: Integers  # [row, node]: the stretch that ends in that state


class Log(NamedTuple):
    """The record of a round's resets and looks, and of where its stretches end."""

    row: Integers  # [stretch]
    end: Floats  # [stretch]
    # [reset, 5]: its row, copier and copied, its landing's stretch, and the copier's last stretch
    resets: Integers
    reset_times: Floats
    # [look, 4]: its row, its number, the first watched node's stretch, and the resets before it
    looks: Integers


@event_loop
def unfold(
    edges: Edges,
    kind_of_clocks: Clocks,
    numbers: Numbers,
    batch: Batch,
    noisy: bool,
    schedule: Schedule,
    present: Present,
    budget: int,
    forest: Stretches,
    log: Log,
) -> tuple[int, int, int]:
    """Take each realisation on by about `budget` stretches or resets, or else to its end.

    Returns the numbers of stretches, resets and looks. `noisy` says whether copies miss.
    """
    rows, size = present.head.shape
    used, resets, looks, jumps = rows * size, 0, 0, len(forest.own) > 0
    for row in range(rows):
        updated, head, due = present.updated[row], present.head[row], present.due[row]
        clocks = Clocks(*kind_of_clocks[:2], present.phase[row], due, present.soonest[row])
        now, first, most_resets = present.now[row], used, resets + budget
        for node in range(size):
            head[node] = row * size + node
            _add(forest, head[node], KNOWN, 0.0, node, False)
            log.row[head[node]], log.end[head[node]] = row, updated[node]
        if present.looked[row] < 0:
            wind_up(edges, clocks, numbers)
            present.looked[row] = 0
        while used < first + budget and resets < most_resets:
            look = _time_of_look(schedule, present.looked[row])
            if min(due[1], look) > schedule.end * SAME_INSTANT:
                now = math.inf
                break
            if look * SAME_INSTANT < due[1]:
                now = max(now, look)
                log.looks[looks, 0], log.looks[looks, 1] = row, present.looked[row]
                log.looks[looks, 2], log.looks[looks, 3], looks = used, resets, looks + 1
                for node in schedule.watched:
                    used = _move(forest, log, used, updated, head, node, now)
                present.looked[row] += 1
                continue
            until = min(look, schedule.end) * SAME_INSTANT
            most = min(BATCH, 1 + (first + budget - used) // _PER_RESET, most_resets - resets)
            count, at_once = next_resets(edges, clocks, numbers, size, until, most, batch)
            for each in range(count):
                now, copier, copied = batch.times[each], batch.copier[each], batch.copied[each]
                if (jumps or schedule.whole_paths) and updated[copier] < now:
                    used = _move(forest, log, used, updated, head, copier, now)
                if copied < size and updated[copied] < now:
                    used = _move(forest, log, used, updated, head, copied, now)
                landing = head[copied] if copied < size else FROM_SOURCE
                if copied == size or (noisy and not jumps):
                    _add(forest, used, landing, 0.0, copier, not jumps)
                    log.end[used], landing, used = now, used, used + 1
                if jumps:
                    _add(forest, used, landing, 0.0, copier, True)
                    forest.own[used] = head[copier]
                    log.end[used], landing, used = now, used, used + 1
                log.resets[resets, 0], log.resets[resets, 1] = row, copier
                log.resets[resets, 2], log.resets[resets, 3] = copied, landing
                log.resets[resets, 4], log.reset_times[resets] = head[copier], now
                resets += 1
                if not at_once:
                    head[copier], updated[copier] = landing, now
            for reset in range(resets - count * at_once, resets):
                head[log.resets[reset, 1]], updated[log.resets[reset, 1]] = (
                    log.resets[reset, 3],
                    now,
                )
        if schedule.whole_paths:
            for node in schedule.watched:
                used = _move(forest, log, used, updated, head, node, min(now, schedule.end))
        present.now[row] = now
        for stretch in range(first, used):
            log.row[stretch] = row
    return used, resets, looks


@inlined
def _time_of_look(schedule: Schedule, number: int) -> float:
    if schedule.spacing > 0:
        return number * schedule.spacing
    return schedule.times[number] if number < len(schedule.times) else math.inf


@inlined
def _add(forest: Stretches, k: int, parent: int, duration: float, node: int, is_copy: bool) -> None:
    forest.parent[k], forest.duration[k] = parent, duration
    forest.node[k], forest.is_copy[k] = node, is_copy
    if len(forest.own):
        forest.own[k] = NO_JUMP


@inlined
def _move(
    forest: Stretches, log: Log, used: int, updated: Floats, head: Integers, node: int, now: float
) -> int:
    """Add the stretch that brings this node up to date, and return the new number of stretches."""
    _add(forest, used, head[node], max(now - updated[node], 0.0), node, False)
    log.end[used], updated[node], head[node] = now, now, used
    return used + 1
