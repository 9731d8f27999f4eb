"""Solve dy/dt = G y for equations that are layers of random walks, each fed by earlier layers.

Within a layer, G is the generator of a walk: it has rates off the diagonal, and minus the total
rates on it. With L the largest total rate, the matrix J = 1 + G / L then has no negative entry, and

    y(t) = sum_n Poisson(n; L t) J^n y(0).

If the start and the feed are not negative either, this sum only adds. So each entry of y is
accurate relative to its own size, however early the time and however close two rates are. The sum
has about L t terms. If that is too many and the system is small, `Walk` squares the same propagator
instead.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.sparse import block_array, block_diag, csr_array, diags_array
from scipy.special import pdtrc

from nested_resetting.errors import InputError, spoken
from nested_resetting.exact.networks.walk import Walk
from nested_resetting.exact.numerics.poisson import likely_counts, poisson
from nested_resetting.progress import Reporter
from nested_resetting.validation import Floats, Integers

MOST_JUMPS, MOST_SQUARED, LONGEST = 3e6, 2600, 300  # terms of the sum, unknowns, and seconds
_MOST_RESULTS = 2e8
_ALWAYS_SUMMED = 300  # jumps; the squared propagator misses paths that are far longer than the mean
_NEGLECTED = 1e-15  # the share of a result that the sum may leave out
_KEPT_AT_ONCE = 4_000_000  # numbers


@dataclass(frozen=True, eq=False)
class Layer:
    """The equations dy_i/dt = sum_k rates_ik (y_k - y_i) - leak_i y_i + gain_i + feed.

    `feeds` has a matrix for some earlier layers, by their number, which multiplies their unknowns.
    """

    rates: csr_array
    leak: Floats
    gain: Floats | float = 0.0
    feeds: Mapping[int, csr_array] = field(default_factory=dict)
    start: Floats | float = 0.0

    def without_signs(self) -> "Layer":
        """The layer in which all terms add. Its solution shows how much cancels in this one's."""
        feeds = {number: abs(matrix) for number, matrix in self.feeds.items()}
        return Layer(self.rates, self.leak, np.abs(self.gain), feeds, np.abs(self.start))


class Evolution:
    """The unknowns of some layers in time. They are numbered through all layers, in their order.

    `settled` gives a time from which on the solution no longer changes, to about nine digits.
    """

    def __init__(self, layers: Sequence[Layer], settled: Callable[[], float]) -> None:
        self._settled, sizes = settled, [len(layer.leak) for layer in layers]
        # A last unknown stays 1, and feeds the gains.
        self._layer_of = np.repeat(np.arange(len(layers) + 1), [*sizes, 1])
        self._rates = csr_array(block_diag([*(layer.rates for layer in layers), [[0.0]]], "csr"))
        self._leak = np.concatenate([*(layer.leak for layer in layers), [0.0]])
        starts = (np.broadcast_to(layer.start, len(layer.leak)) for layer in layers)
        self._start = np.concatenate([*starts, [1.0]])
        blocks = [
            [layer.feeds.get(k, csr_array((len(layer.leak), size))) for k, size in enumerate(sizes)]
            + [csr_array(np.broadcast_to(layer.gain, len(layer.leak))[:, None])]
            for layer in layers
        ]
        self._feed = csr_array(block_array([*blocks, [csr_array((1, n)) for n in (*sizes, 1)]]))
        self._totals = np.asarray(self._rates.sum(axis=1) + self._leak)
        self._fastest = float(self._totals.max())

    def at(self, times: Floats, wanted: Integers) -> Floats:
        """The wanted unknowns at these times, which must rise, as [time, unknown]."""
        if len(times) * len(wanted) > _MOST_RESULTS:
            raise InputError(
                f"{len(wanted):,} values at each of {len(times):,} different times are too many "
                f"for one call; the limit is {_MOST_RESULTS:,.0f} in all"
            )
        times = np.minimum(times, self.settled_by(times[-1]))
        squared = (self._fastest * times > _ALWAYS_SUMMED) & self._is_squared(times)
        found = self._summed(self._fastest * times[~squared], wanted)
        if squared.any():
            walk = Walk(self._rates.toarray(), self._leak, self._layer_of, self._feed.toarray())
            pieces = np.array_split(times[squared], self._pieces(squared.sum()))
            found = np.vstack([found, *(walk.applied(self._start, t)[:, wanted] for t in pieces)])
        if not np.isfinite(found).all():
            raise InputError("a result at this `time` is too large for a double")
        return found

    def settled_by(self, time: float) -> float:
        """The time, or an earlier one by which all that is left of the start has underflowed."""
        return min(time, 20 * self._effective(time))

    def rounding(self, times: Floats) -> Floats:
        """The relative error that rounding leaves in sums of positive terms, at these times."""
        jumps = self._fastest * np.minimum(times, self._effective(times[-1]))
        squared = (jumps > _ALWAYS_SUMMED) & self._is_squared(times)
        return np.asarray(np.where(squared, 1e-14, 1e-16 * (30 + jumps)))

    def _effective(self, time: float) -> float:
        """The time, or the earlier one at which the solution has settled."""
        return time if self._fastest * time <= _ALWAYS_SUMMED else min(time, self._twice_settled)

    @cached_property
    def _twice_settled(self) -> float:
        return 2 * self._settled()

    def _pieces(self, times: int) -> int:
        return 1 + times * len(self._leak) // (10 * _KEPT_AT_ONCE)

    def _is_squared(self, times: Floats) -> bool:
        """Whether squaring is the quicker method. If neither is quick enough, this refuses."""
        size, jumps = len(self._leak), self._fastest * self._effective(times[-1])
        by_sum, products = self._seconds_to_sum(jumps), 24 + math.log2(1 + jumps)
        by_squares = 4e-11 * products * size**2 * (size * self._pieces(len(times)) + len(times))
        if size <= MOST_SQUARED and (by_squares < by_sum or jumps > MOST_JUMPS):
            return True
        if jumps > MOST_JUMPS or by_sum > LONGEST:
            raise InputError(
                f"this result at a `time` would take roughly {spoken(by_sum)}, because it has "
                f"{size:,} unknowns and their fastest rate times the time is {jumps:.1g}. The "
                f"limit is {spoken(LONGEST)} and a product of {MOST_JUMPS:g}, or {MOST_SQUARED:,} "
                "unknowns with any rates. Ask for fewer nodes or an earlier time, or use "
                "simulation.sample"
            )
        return False

    def _seconds_to_sum(self, jumps: float) -> float:
        entries = self._rates.nnz + self._feed.nnz + 2 * len(self._leak)
        return (jumps + 10 * math.sqrt(jumps) + 30) * (1.2e-9 * entries + 1e-5)

    def _summed(self, means: Floats, wanted: Integers) -> Floats:
        """The sum over the number of jumps, for these mean numbers. It goes a block at a time."""
        staying = diags_array(self._fastest - self._totals)
        jump = csr_array((self._rates + staying + self._feed) / self._fastest)
        kept, vector = np.append(wanted, len(self._leak) - 1), self._start
        block = np.empty((int(np.clip(_KEPT_AT_ONCE // len(kept), 4, 32)), len(kept)))
        found, (fewest, most) = np.zeros((len(means), len(kept))), likely_counts(means)
        latest = self._fastest * self._effective(means.max(initial=0) / self._fastest)
        report = Reporter("this result at a `time`", self._seconds_to_sum(latest))
        finished = count = 0  # of the times, and of the terms
        while finished < len(means):
            for row in block:
                before, vector = vector, jump @ vector
                np.take(before, kept, out=row, mode="clip")
            counts, count = np.arange(count, count + len(block)), count + len(block)
            due = slice(finished, np.searchsorted(fewest, count))
            found[due] += poisson(counts, means[due, None]) @ block
            rest = pdtrc(count - 1, means[finished:])  # the weight of all further terms
            if np.array_equal(before, vector):
                found[finished:] += np.outer(rest, vector[kept])
                break
            for left_out in rest * np.abs(vector).max():
                if (
                    count <= most[finished]
                    and left_out > _NEGLECTED * np.abs(found[finished]).min()
                ):
                    break
                finished += 1
            report(f"term {count:,} of about {latest:,.0f}")
        found /= found[:, -1:].copy()  # the weights' rounding errors cancel
        return found[:, :-1]
