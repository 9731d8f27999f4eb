from typing import Any

import numpy as np

from nested_resetting import Chain, exact
from nested_resetting.study import shortfall, stacked, table

TABLES = ["gaps"]


def tabulate(points: Any) -> Any:
    parts = []
    for settings, pooled in points:  # each point of the scan, with the draws of all its seeds
        chain = Chain(**{key: value for key, value in pooled.arguments.items() if key != "draws"})
        squares, n = pooled["squares"], np.arange(1, chain.length)
        draws, mean, spread = len(squares), squares.mean(axis=0), squares.std(axis=0, ddof=1)
        shift = exact.moment(chain, n + 1, 1) - exact.moment(chain, n, 1)
        variances = exact.variance(chain, n) + exact.variance(chain, n + 1)
        theory = variances - 2 * exact.covariance(chain, n, n + 1) + shift**2
        # Rare large values need many draws. Only the theory knows of those that were never drawn.
        kurtosis = np.maximum(1 + (spread / mean) ** 2, 3 + exact.excess_kurtosis(chain, n))
        lack = shortfall(draws, kurtosis=kurtosis)  # up to 1, the error bar can be trusted
        rows = table(n=n, simulated=mean, error=spread / draws**0.5, exact=theory, shortfall=lack)
        parts.append(table(**settings.columns | rows | {"draws": draws, "trusted": lack <= 1}))
    return {"gaps": stacked(parts)}
