"""How the mean squared error of the correlations falls with the length of a simulation.

Each time batch of each seed is one independent simulation, measured at a series of lengths. The
points of the curve are cut from the same batches and so are correlated. The error of the exponent
therefore comes from repeating the whole fit with one batch left out at a time.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import cast

import numpy as np

from nested_resetting import exact
from nested_resetting.measurement.estimate import jackknife_of_means
from nested_resetting.measurement.grid import BATCHES, WATCHED
from nested_resetting.measurement.run import Run
from nested_resetting.measurement.trust import FEWEST_BATCHES, Trust
from nested_resetting.model import Chain
from nested_resetting.storage.tables import Table, stacked, table
from nested_resetting.validation import Floats

_FEWEST_POINTS = 3  # that are fitted, even in a run that is too short
POINTS_TO_TRUST = 5


def fit_convergence(runs: Iterable[Run]) -> dict[str, Table]:
    """The runs are the seeds of one chain, and are read one at a time."""
    errors, longer = [], defaultdict(list)
    for run in runs:
        chain = cast(Chain, run.model)
        first, grid = replace(chain, length=run.sums.early_positions.shape[-1]), run.grid
        expected = exact.correlation_matrix(first)
        sums = run.sums.early_positions, run.sums.early_products
        errors.append(_squared_error(*sums, grid.checkpoints, expected))
        for batches, joined in _joined(*(part[:, -1] for part in sums)):
            longer[batches].append(_squared_error(*joined, batches * grid.batch_size, expected))
    times, by_batch = grid.checkpoints * grid.interval, np.mean(errors, axis=0)
    fitted, trust = is_fitted(chain, times), replace(run.trust, seeds=len(errors))
    trusted, fit_is_trusted = (shortfall <= 1 for shortfall in shortfalls(trust))

    def line(mse: Floats) -> Floats:
        return np.polyfit(np.log(chain.reset_rate * times[fitted]), np.log(mse[fitted]), 1)

    fit, mse = jackknife_of_means(line, by_batch), jackknife_of_means(np.asarray, by_batch)
    curve = stacked(
        [
            table(
                rt=chain.reset_rate * times,
                mse=mse.value,
                error=mse.error,
                fitted=fitted,
                trusted=trusted,
            )
        ]
        + [
            _longer_point(chain.reset_rate * batches * grid.batch_time, values, trusted)
            for batches, parts in longer.items()
            if len(values := np.concatenate(parts)) > 2
        ]
    )
    curve |= {"fit": np.exp(np.polyval(fit.value, np.log(curve["rt"])))}
    curve["trusted"] = curve.pop("trusted")  # it is the last column
    return {
        "convergence": curve,
        "convergence_fit": table(beta=fit.value[0], error=fit.error[0], trusted=fit_is_trusted),
    }


def asymptotic_time(chain: Chain) -> float:
    """The length from which on a simulation holds enough independent samples for the fit."""
    first = replace(chain, length=min(chain.length, WATCHED))
    return 2 * first.memory_time * max(1, (3 + exact.excess_kurtosis(first, 1)) / 6)


def is_fitted(chain: Chain, times: np.ndarray) -> np.ndarray:
    return np.asarray(times >= min(asymptotic_time(chain), times[-_FEWEST_POINTS]))


def brevity(trust: Trust) -> float:
    """The shortfall for enough doublings to lie between the asymptotic time and a whole batch."""
    shortest, grid = asymptotic_time(cast(Chain, trust.experiment.model)), trust.grid
    return 0.99 * shortest * 2 ** (POINTS_TO_TRUST - 1) / (grid.batch_time * grid.batches / BATCHES)


def shortfalls(trust: Trust) -> tuple[float, float]:
    """The shortfall of the curve, which is that of the variances, and that of its exponent."""
    of_curve = float(trust.of_moments(np.arange(len(trust.experiment.model.nodes)), 2).factor.max())
    return of_curve, max(of_curve, brevity(trust))


def _squared_error(
    positions: Floats, products: Floats, count: np.ndarray | int, expected: Floats
) -> Floats:
    """The mean over all pairs of (C - C_exact)^2, from sums of `count` samples."""
    mean = positions / np.asarray(count)[..., None]
    product = products / np.asarray(count)[..., None, None]
    std = np.sqrt(product[..., 0] - mean**2)
    squares = []
    for j in range(1, product.shape[-1]):
        covariance = product[..., :-j, j] - mean[..., :-j] * mean[..., j:]
        squares.append((covariance / (std[..., :-j] * std[..., j:]) - expected.diagonal(j)) ** 2)
    return np.asarray(np.concatenate(squares, axis=-1).mean(axis=-1))


def _joined(positions: Floats, products: Floats) -> Iterator[tuple[int, tuple[Floats, Floats]]]:
    """The sums of longer simulations, which are made of 2, 4, 8, ... batches in a row."""
    batches = 1
    while pairs := len(positions) // 2:
        positions, products = (part[: 2 * pairs : 2] + part[1::2] for part in (positions, products))
        batches *= 2
        yield batches, (positions, products)


def _longer_point(rt: float, values: Floats, trusted: bool) -> Table:
    error = values.std(ddof=1) / math.sqrt(len(values))
    trusted = trusted and len(values) >= FEWEST_BATCHES
    return table(rt=rt, mse=values.mean(), error=error, fitted=False, trusted=trusted)
