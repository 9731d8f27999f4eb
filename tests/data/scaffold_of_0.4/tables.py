"""From the pooled seeds to the numbers that the claims judge and the figure draws."""

from typing import Any

import numpy as np

from nested_resetting import exact
from nested_resetting.study import stacked, table


def tabulate(points: Any) -> dict[str, Any]:
    """The tables by name. Each of the `points` is a pair: its settings, and its pooled arrays."""
    parts = []
    for settings, pooled in points:
        chain, squares = pooled.arguments["chain"], pooled["squares"]
        n = np.arange(1, chain.length)
        variances = exact.variance(chain, n) + exact.variance(chain, n + 1)
        rows = table(
            length=settings["length"],  # a single value fills its column
            draws=len(squares),  # of all seeds together
            n=n,
            simulated=squares.mean(axis=0),
            error=squares.std(axis=0, ddof=1) / np.sqrt(len(squares)),
            exact=variances - 2 * exact.covariance(chain, n, n + 1),
        )
        parts.append(rows)
    return {"gaps": stacked(parts)}
