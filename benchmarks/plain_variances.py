"""The plain way from an edge list to variances. It loads nothing of ours, and checks nothing."""

from typing import Any

import numpy as np
from scipy.sparse import coo_array, diags_array
from scipy.sparse.linalg import bicgstab


def variances(path: str) -> Any:
    """Links go both ways at the rate 1, node 0 hears the source, and D is 1."""
    ends = np.loadtxt(path, dtype=np.int64)
    size = ends.max() + 1
    links = coo_array((np.ones(len(ends)), ends.T), shape=(size, size)).tocsr()
    rates = links + links.T
    totals = rates.sum(axis=1) + (np.arange(size) == 0)
    system = diags_array(totals) - rates
    return bicgstab(system, np.full(size, 2.0), rtol=1e-10, M=diags_array(1 / totals))[0]
