"""The exact curves of the figures. They need no simulation."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import erfc

from nested_resetting import exact
from nested_resetting.exact.chains.chain_pair import log_correlations
from nested_resetting.judging.steady_state.side_by_side import density_grid
from nested_resetting.model import Chain
from nested_resetting.storage.tables import Table, stacked, table
from nested_resetting.validation import Integers

DENSITY_CURVES = 4
COLLAPSED = (4, 16, 64, 1024)


def evaluate(chain: Chain, chain_lengths: Sequence[int]) -> dict[str, Table]:
    shown = sorted(chain_lengths)[:DENSITY_CURVES]
    x = density_grid(replace(chain, length=shown[-1]))
    particles = spread_out(chain.length, 200)
    return {
        "density_exact": stacked(table(n=n, x=x, exact=exact.density(chain, n, x)) for n in shown),
        "moments_exact": table(
            n=particles,
            variance=exact.variance(chain, particles),
            excess_kurtosis=exact.excess_kurtosis(chain, particles),
        ),
        "collapse": stacked(_collapse(chain, n) for n in COLLAPSED),
        "collapse_limit": _collapse_limit(),
    }


def spread_out(last: int, most: int) -> Integers:
    """The numbers 1 to `last`, or at most `most` of them spaced evenly on a log axis."""
    if last <= most:
        return np.arange(1, last + 1)
    return np.unique(np.geomspace(1, last, most).round().astype(np.int64))


def _collapse(chain: Chain, n: int) -> Table:
    j = np.unique(np.rint(math.sqrt(n) * np.linspace(0, 4, 81)).astype(np.int64))
    logs = log_correlations(chain, np.full_like(j, n), n + j)
    return table(n=n, j=j, scaled_j=j / math.sqrt(n), correlation=np.exp(logs))


def _collapse_limit() -> Table:
    """The limit of the correlation as n grows at fixed v = j / (2 sqrt(n))."""
    v = np.linspace(0, 2, 161)
    limit = (1 + 2 * v**2) * erfc(v) - 2 * v * np.exp(-(v**2)) / math.sqrt(math.pi)
    return table(scaled_j=2 * v, correlation=limit)
