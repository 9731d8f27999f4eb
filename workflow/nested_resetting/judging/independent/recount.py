"""The simulated columns of a table, worked out once more from the sums in a simulation file.

The tables take their statistics and error bars from `measurement`. This module has formulas and a
jackknife of its own, and finds each row's data by the labels that are written in the row. So a
value that is scaled, shifted or in the wrong row or column is noticed, however short the run.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from nested_resetting.measurement.run import Run
from nested_resetting.validation import Floats, Integers

Columns = dict[str, Any]

_ROWS_AT_ONCE = 20_000
_NEAR_ZERO = 1e-4  # the size below which a statistic of order 1 has lost digits by cancelling


def columns(statistic: Callable[..., Floats], *by_batch: Floats, floor: Any = 1e-250) -> Columns:
    """The columns `simulated` and `error` of a statistic of means, given as [batch, ...].

    The statistic must act on each entry along the first axis. A value is compared as if it were at
    least as large as `floor`.
    """
    count, found = len(by_batch[0]), statistic(*map(_resampled, by_batch))
    error = found[1:].std(axis=0, ddof=1) * (count - 1) / np.sqrt(count)
    rounding = _NEAR_ZERO * np.abs(found[0]) + floor
    return {"simulated": (found[0], floor), "error": (error, rounding)}


def of_means(by_batch: Floats) -> Columns:
    return columns(lambda means: means, by_batch)


def of_counts(counts: Any, trials: int, width: float = 1.0) -> Columns:
    """The columns of a probability from independent trials, or of the density in a bin."""
    error = np.sqrt(counts * (1 - counts / trials)) / trials
    return {"simulated": counts / trials / width, "error": error / width}


def of_variances(powers: Floats) -> Columns:
    """The columns of variances, from the moments of each batch.

    `powers` holds the means of y, y^2 and so on, as [batch, row, power - 1].
    """
    return columns(_variance, powers, floor=_floor(powers, 2) * _variance(powers.mean(axis=0)))


def of_kurtoses(powers: Floats) -> Columns:
    def excess(m: Floats) -> Floats:
        variance, mean = _variance(m), m[..., 0]
        third = m[..., 2] - mean * (3 * variance + mean**2)
        fourth = m[..., 3] - mean * (4 * third + mean * (6 * variance + mean**2))
        return np.asarray(fourth / variance / variance - 3)

    return columns(excess, powers, floor=_floor(powers, 4))


def variances(run: Run, i: Integers) -> Columns:
    """The columns of the variances of a run's particles with the indices `i`."""
    return of_variances(_powers(run, i)) | {"trusted": run.trust.of_moments(i, 2).trusted}


def kurtoses(run: Run, i: Integers) -> Columns:
    return of_kurtoses(_powers(run, i)) | {"trusted": run.trust.of_moments(i, 4).trusted}


def correlations(run: Run, i: Integers, k: Integers, lag: Floats | None = None) -> Columns:
    """The columns of the correlations of x_i(t + lag) with x_k(t). A lag may be negative."""
    lags = np.zeros(len(i)) if lag is None else lag
    pieces = np.array_split(np.arange(len(i)), 1 + len(i) // _ROWS_AT_ONCE)
    parts = [_correlations(run, i[rows], k[rows], lags[rows]) for rows in pieces]
    value, error = (np.concatenate([p[name][0] for p in parts]) for name in ("simulated", "error"))
    floors = _floor(_powers(run, np.arange(len(run.model.nodes)), 2), 2)
    return {
        "simulated": (value, floors[i] + floors[k]),
        "error": (error, floors[i] + floors[k]),
        "trusted": run.trust.of_correlations(i, k, value, lags).trusted,
    }


def bins_at(edges: Floats, x: Floats) -> tuple[Integers, Columns]:
    """The bins that hold these positions, and the column `x` of their middles."""
    bins = np.clip(np.searchsorted(edges, x) - 1, 0, len(edges) - 2)
    return bins, {"x": ((edges[bins] + edges[bins + 1]) / 2, edges[1] - edges[0])}


def pearson(product: Floats, one: Floats, other: Floats) -> Floats:
    """A correlation, from the mean product and the two particles' means of y and y^2."""
    widths = np.sqrt(_variance(one)) * np.sqrt(_variance(other))
    return np.asarray((product - one[..., 0] * other[..., 0]) / widths)


def _correlations(run: Run, i: Integers, k: Integers, lags: Floats) -> Columns:
    sums, grid = run.sums, run.grid
    products = np.full((grid.batches, len(i)), np.nan)  # a row that names no data keeps its NaN
    near = (lags == 0) & (np.abs(i - k) < sums.products.shape[2])
    products[:, near] = sums.products[:, np.minimum(i, k)[near], np.abs(i - k)[near]]
    for row, anchor in enumerate(grid.anchors):
        far = (lags == 0) & ~near & ((i == anchor) | (k == anchor))
        products[:, far] = sums.anchored[:, row, (i + k - anchor)[far]]
    place = np.zeros(len(run.model.nodes), np.int64)
    place[grid.watched] = range(len(grid.watched))
    for step, time in enumerate(grid.lag_steps * grid.interval):
        for signed, later, earlier in ((time, i, k), (-time, k, i)):
            rows = np.isclose(lags, signed, rtol=1e-8, atol=0)
            products[:, rows] = sums.lagged[:, step, place[later[rows]], place[earlier[rows]]]

    ends = (_powers(run, end, 2) for end in (i, k))
    return columns(pearson, products / _batch_size(run), *ends)


def _resampled(by_batch: Floats) -> Floats:
    """The mean of all batches, and then the means with each batch left out in turn."""
    count = len(by_batch)
    weights = np.vstack([np.full(count, 1 / count), (1 - np.eye(count)) / (count - 1)])
    return np.tensordot(weights, by_batch, 1)


def _floor(powers: Floats, order: int) -> Floats:
    """The size below which a standardised moment has lost digits by cancelling.

    The powers are about the source's mean. A short run that has missed a rare, distant site of the
    source lies far to one side of that mean, and then much more cancels.
    """
    means = _resampled(powers)
    return _NEAR_ZERO * (1 + (means[..., 0] ** 2 / _variance(means)).max(axis=0) ** (order // 2))


def _variance(powers: Floats) -> Floats:
    return np.asarray(powers[..., 1] - np.square(powers[..., 0]))


def _powers(run: Run, i: Integers, highest: int = 4) -> Floats:
    return np.asarray(run.sums.powers[:, i, :highest] / _batch_size(run))


def _batch_size(run: Run) -> int:
    return run.grid.batch_size * len(run.seeds)
