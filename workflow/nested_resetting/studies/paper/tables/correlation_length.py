"""The correlation length xi_n, from least squares of ln C on every whole j in a window."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from nested_resetting.exact.chains.chain_pair import log_correlations
from nested_resetting.model import Chain
from nested_resetting.storage.tables import Table, stacked, table
from nested_resetting.studies.paper.tables.theory import spread_out
from nested_resetting.validation import Floats, Integers

COMPARED_WINDOWS = ((10, 20), (20, 50), (50, 100), (1000, 1100))
COMPARED_PARTICLES = 64


def tabulate(chain: Chain, analysis: Mapping[str, Sequence[int]]) -> dict[str, Table]:
    """The tables of Fig. 3, for the section `analysis` of the settings."""
    drawn, fit_window = np.array(sorted(analysis["particles"])), analysis["fit_window"]
    fitted = np.union1d(spread_out(max(2, drawn[-1]), 64), drawn)
    j = np.arange(math.ceil(1.2 * fit_window[1]) + 1)
    logs = _log_correlations(chain, drawn, j).T
    compared = np.arange(1, COMPARED_PARTICLES + 1)
    return {
        "correlation_decay": table(n=drawn[:, None], j=j, log_correlation=logs),
        "correlation_lengths": fit(chain, fitted, fit_window),
        "window_lengths": stacked(fit(chain, compared, other) for other in COMPARED_WINDOWS)
        | {"limit": np.full(len(compared) * len(COMPARED_WINDOWS), 1 / math.log(2))},
    }


def fit(chain: Chain, particles: Integers, window: Sequence[int]) -> Table:
    """Fit ln C = intercept - j / length over the window, for each particle."""
    j = np.arange(window[0], window[1] + 1)
    slope, intercept = np.polyfit(j, _log_correlations(chain, particles, j), 1)
    return table(n=particles, j_min=j[0], j_max=j[-1], length=-1 / slope, intercept=intercept)


def _log_correlations(chain: Chain, particles: Integers, separations: Integers) -> Floats:
    return log_correlations(
        chain, *np.broadcast_arrays(particles, particles + separations[:, None])
    )
