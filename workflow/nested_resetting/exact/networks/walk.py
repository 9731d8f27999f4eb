"""The propagator exp(A t) of a random walk on a network, from sums of positive terms only.

SciPy's `expm` is not accurate enough here. It loses the slow rates beside the fast ones, and for a
triangular matrix it fails if two rates differ only by rounding.
"""

import math

import numpy as np
from scipy.sparse import csr_array, diags_array

from nested_resetting.exact.numerics.poisson import poisson
from nested_resetting.validation import Floats, Integers

_TAYLOR_TERMS = 24  # enough for a step in which one jump is expected
_MOST_JUMPS = 1e6  # the limit for `by_jumps`, where each jump adds a rounding error
# The costs of a sparse multiplication and of a call, in units of one dense multiplication.
_SPARSE_SLOWER, _CALL = 25, 5e5


class Walk:
    """A random walk that hops at the given `rates` and is absorbed at the rates `leak`.

    The class uses dense matrices, so it suits small or stiff problems. The propagator for one step
    is squared repeatedly, and the binary digits of a time select which powers to multiply.
    Absorption is one more state, and each row is scaled to sum to 1, so that rounding errors cannot
    act as a slow leak.
    """

    def __init__(
        self,
        rates: Floats,
        leak: Floats,
        layers: Integers | None = None,
        feed: Floats | float = 0.0,
    ) -> None:
        """The states may lie in several `layers`, each of which is a walk of its own.

        `feed` is then a further part of the generator, which couples each layer to earlier ones.
        """
        self._size = size = len(leak)
        layers = np.zeros(size, np.int64) if layers is None else layers
        ends = np.arange(layers.max() + 1)  # each layer has its own state of absorption
        totals = np.append(rates.sum(axis=1) + leak, np.zeros(len(ends)))
        self.step = 1 / totals.max()
        self._jumps = np.diag(np.maximum(1 - self.step * totals, 0))
        absorption = leak[:, None] * (layers[:, None] == ends)
        self._jumps[:size] += self.step * np.column_stack([rates + feed, absorption])
        self._in_layer = np.equal.outer(*2 * [np.append(layers, ends)])
        self._powers: list[Floats] = []

    def after(self, starts: Integers, times: Floats) -> Floats:
        """The probability of each node at `times` after `starts`, as [start and time, node]."""
        steps, rest = np.divmod(times / self.step, 1)
        chances, digit = np.empty((len(starts), len(self._jumps))), 0
        for start in np.unique(starts):
            own = starts == start
            series = [np.eye(1, len(self._jumps), start)[0]]
            for _ in range(1, _TAYLOR_TERMS):
                series.append(series[-1] @ self._jumps)
            chances[own] = poisson(np.arange(_TAYLOR_TERMS), rest[own, None]) @ np.array(series)
        while steps.any() and self._power(digit)[: self._size, : self._size].any():
            steps, odd = np.divmod(steps, 2)
            chances[odd == 1] = chances[odd == 1] @ self._power(digit)
            digit += 1
        return np.where(steps[:, None] > 0, 0.0, chances[:, : self._size])

    def applied(self, vector: Floats, times: Floats) -> Floats:
        """The product exp(A t) `vector` for each time, as [time, state]."""
        steps, rest = np.divmod(times / self.step, 1)
        series = [np.pad(vector, (0, len(self._jumps) - self._size))]
        for _ in range(1, _TAYLOR_TERMS):
            series.append(self._jumps @ series[-1])
        found = poisson(np.arange(_TAYLOR_TERMS), rest[:, None]) @ np.array(series)
        power = None  # only the latest is kept, since these matrices may be large
        while steps.any():
            power, (steps, odd) = self._following(power), np.divmod(steps, 2)
            found[odd == 1] = found[odd == 1] @ power.T
        return np.asarray(found[:, : self._size])

    def _power(self, digit: int) -> Floats:
        while len(self._powers) <= digit:
            self._powers.append(self._following(self._powers[-1] if self._powers else None))
        return self._powers[digit]

    def _following(self, power: Floats | None) -> Floats:
        """The propagator for twice the time of `power`, or else for one step."""
        power = self._one_step() if power is None else power @ power
        power[np.abs(power) < 1e-305] = 0  # subnormal numbers are slow
        return np.asarray(power / np.where(self._in_layer, power, 0).sum(axis=1, keepdims=True))

    def _one_step(self) -> Floats:
        total = identity = np.eye(len(self._jumps))
        for order in range(_TAYLOR_TERMS, 0, -1):
            total = identity + self._jumps @ total / order
        return total


def chances_after(rates: csr_array, leak: Floats, starts: Integers, times: Floats) -> Floats:
    """The result of `Walk.after`, from `by_jumps` on the sparse matrix if that is quicker."""
    distinct, column = np.unique(starts, return_inverse=True)
    if not jumping_pays(rates, leak, len(distinct), times.max()):
        return Walk(rates.toarray(), leak).after(starts, times)
    start = (np.arange(len(leak))[:, None] == distinct).astype(float)
    return by_jumps(rates.T, rates.sum(axis=1) + leak, start, column, times)


def jumping_pays(rates: csr_array, leak: Floats, vectors: int, time: float) -> bool:
    mean, size = (rates.sum(axis=1) + leak).max() * time, len(leak)
    jumps = float(mean + _width(mean))
    sparse = jumps * (_SPARSE_SLOWER * (rates.nnz + size) * vectors + _CALL)
    return jumps <= _MOST_JUMPS and sparse <= (_TAYLOR_TERMS + math.log2(jumps)) * size**3


def by_jumps(
    rates: csr_array, totals: Floats, vectors: Floats, column: Integers, times: Floats
) -> Floats:
    """exp((rates - diag(totals)) t) times a column of `vectors`, for each column and time t.

    The method is uniformisation: a sum over the Poisson number of jumps. The result is indexed as
    [column and time, node].
    """
    jump = csr_array((rates + diags_array(totals.max() - totals)) / totals.max())
    means, found = totals.max() * times, np.zeros((len(times), len(totals)))
    widths = _width(means)
    for count in range(math.ceil((means + widths).max())):
        if (due := np.flatnonzero(np.abs(count - means) <= widths)).size:
            found[due] += poisson(count, means[due, None]) * vectors.T[column[due]]
        vectors = jump @ vectors
    return found


def _width(means: Floats) -> Floats:
    """The distance from a Poisson mean beyond which the probability is below the rounding error."""
    return 9 * np.sqrt(means) + 30
