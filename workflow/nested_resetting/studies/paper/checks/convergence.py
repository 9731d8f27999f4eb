"""The independent check of the two tables on how the mean squared error falls."""

from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np

from nested_resetting.judging.independent import binomials, recount
from nested_resetting.judging.independent.table_claims import Check
from nested_resetting.measurement.run import Run
from nested_resetting.measurement.trust import FEWEST_BATCHES
from nested_resetting.model import Chain
from nested_resetting.storage.tables import Table
from nested_resetting.studies.paper.tables.convergence import is_fitted, shortfalls
from nested_resetting.validation import Floats


def convergence_checks(chain: Chain, pooled: Run, seeds: Iterable[Run]) -> dict[str, Check]:
    """The checks of the tables `convergence` and `convergence_fit`.

    `seeds` are the runs from which `pooled` was made.
    """
    grid, (curve_shortfall, fit_shortfall) = pooled.grid, shortfalls(pooled.trust)
    times = grid.checkpoints * grid.interval
    fitted = is_fitted(chain, times)
    x = np.log(chain.reset_rate * times[fitted])
    joins = [2**k for k in range(1, 6) if len(pooled.seeds) * (grid.batches // 2**k) > 2]

    @cache
    def squared_errors() -> list[Floats]:
        """The squared errors in a batch, as [batch, checkpoint], and those of joined batches."""
        within, *longer = zip(*(_squared_errors(chain, run, joins) for run in seeds), strict=True)
        return [np.mean(within, axis=0), *map(np.concatenate, longer)]

    def slope(mse: Floats) -> Floats:
        return np.asarray(np.log(mse[..., fitted]) @ (x - x.mean()) / (len(x) * x.var()))

    def curve(_: Table) -> dict[str, Any]:
        within, *longer = squared_errors()
        points, mse = [*within.T, *longer], within.mean(axis=0)
        rt = chain.reset_rate * np.append(times, grid.batch_time * np.array(joins))
        return {
            "rt": rt,
            "mse": np.array([values.mean() for values in points]),
            "error": np.sqrt([values.var() / (len(values) - 1) for values in points]),
            "fitted": np.append(fitted, np.zeros(len(joins))),
            "fit": np.exp(np.log(mse[fitted]).mean() + slope(mse) * (np.log(rt) - x.mean())),
            "trusted": [curve_shortfall <= 1 and len(each) >= FEWEST_BATCHES for each in points],
        }

    def fit(_: Table) -> dict[str, Any]:
        found = recount.columns(slope, squared_errors()[0], floor=1e-4)
        return {"beta": found["simulated"], "error": found["error"], "trusted": fit_shortfall <= 1}

    return {"convergence": curve, "convergence_fit": fit}


def _squared_errors(chain: Chain, run: Run, joins: list[int]) -> list[Floats]:
    positions, products, grid = run.sums.early_positions, run.sums.early_products, run.grid
    size, width = products.shape[-2:]
    i, k = np.array([(a, b) for a in range(size) for b in range(a + 1, min(size, a + width))]).T
    expected = binomials.correlations(chain, i + 1, k - i)

    def mse(first: Floats, second: Floats, count: Any) -> Floats:
        mean = first / count
        variance = second[..., 0] / count - mean**2
        covariance = second[..., i, k - i] / count - mean[..., i] * mean[..., k]
        found = covariance / np.sqrt(variance[..., i]) / np.sqrt(variance[..., k])
        return np.asarray(np.square(found - expected).mean(axis=-1))

    def joined(sums: Floats, batches: int) -> Floats:
        whole = sums[: len(sums) // batches * batches, -1]
        return np.asarray(whole.reshape(-1, batches, *whole.shape[1:]).sum(axis=1))

    return [mse(positions, products, grid.checkpoints[:, None])] + [
        mse(joined(positions, count), joined(products, count), count * grid.batch_size)
        for count in joins
    ]
