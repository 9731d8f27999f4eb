"""Which edge each reset follows: a random choice in proportion to the rates."""

from functools import lru_cache

import numpy as np

from nested_resetting.model.wiring import Wiring
from nested_resetting.simulation.compiled.forward_kernel import Indices
from nested_resetting.simulation.shared.compiling import compiled
from nested_resetting.simulation.shared.routes import alias_table
from nested_resetting.simulation.shared.streams import Stream
from nested_resetting.validation import Floats

# Up to this many edges, two choices from one uniform are independent to one part in 1e9.
_MOST_EDGES_FOR_PAIRS = 2**11


class EdgeSampler:
    """Draws the edges of many resets at once, by Walker's alias method."""

    def __init__(self, wiring: Wiring) -> None:
        self._slots = len(wiring.rate)
        self._in_pairs = self._slots <= _MOST_EDGES_FOR_PAIRS and np.ptp(wiring.rate) == 0
        self._keep, self._alias = wiring_aliases(wiring)
        self._needs_source = (wiring.copied == wiring.size).astype(np.uint32)
        self._to_source = np.flatnonzero(self._needs_source).astype(np.uint32)

    def fill(self, rng: Stream, edges: Indices, scratch: Floats) -> int:
        """Choose `edges`, and return how many of them lead to the source."""
        if self._in_pairs:
            _choose_in_pairs(rng.random(out=scratch[: (len(edges) + 1) // 2]), self._slots, edges)
        else:
            _choose_by_alias(rng.random(out=scratch), self._keep, self._alias, edges)
        return _count(self._needs_source, self._to_source, edges)


@lru_cache(maxsize=2)
def wiring_aliases(wiring: Wiring) -> tuple[Floats, Indices]:
    """The alias table of all edges. It is cached, since the streams of a run share it."""
    return alias_table(wiring.rate)


@compiled
def _choose_by_alias(uniforms: Floats, keep: Floats, alias: Indices, edges: Indices) -> None:
    for event in range(len(edges)):
        place = uniforms[event] * len(keep)
        slot = np.uint32(np.int32(place))
        other = alias[slot]
        edges[event] = slot if place - slot < keep[slot] else other


@compiled
def _choose_in_pairs(uniforms: Floats, slots: int, edges: Indices) -> None:
    """Choose among equal rates by the first two digits of each uniform, in base `slots`."""
    first, second = edges[: len(uniforms)], edges[len(uniforms) :]
    for event in range(len(first)):
        first[event] = np.int32(uniforms[event] * slots)
    for event in range(len(second)):
        digits = np.int32(uniforms[event] * (slots * slots))
        second[event] = min(max(int(digits) - int(first[event]) * slots, 0), slots - 1)


@compiled
def _count(flags: Indices, flagged: Indices, edges: Indices) -> int:
    total, only = np.uint32(0), flagged[0]
    if len(flagged) == 1:  # a comparison vectorises, unlike a look-up
        for event in range(len(edges)):
            total = np.uint32(total + np.uint32(edges[event] == only))
    else:
        for event in range(len(edges)):
            total = np.uint32(total + flags[edges[event]])
    return int(total)
