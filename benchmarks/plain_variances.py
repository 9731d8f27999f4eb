"""A baseline: variances from an edge list with NumPy and SciPy alone, and with no checks."""

from typing import Any

import numpy as np
from scipy.sparse import coo_array, diags_array
from scipy.sparse.linalg import bicgstab


def variances(path: str) -> Any:
    """The variances if links go both ways at the rate 1, node 0 copies the source, and D = 1."""
    ends = np.loadtxt(path, dtype=np.int64)
    size = ends.max() + 1
    links = coo_array((np.ones(len(ends)), ends.T), shape=(size, size)).tocsr()
    rates = links + links.T
    totals = rates.sum(axis=1) + (np.arange(size) == 0)
    system = diags_array(totals) - rates
    return bicgstab(system, np.full(size, 2.0), rtol=1e-10, M=diags_array(1 / totals))[0]
