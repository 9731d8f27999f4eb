"""Group the entries of an array by value, so that work is done once for each distinct value."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray


def groups(keys: NDArray[Any]) -> Iterator[tuple[Any, Any]]:
    """Yield each distinct key, with an index that selects its entries as a flat array."""
    order = np.argsort(keys, axis=None, kind="stable")
    distinct, starts = np.unique(keys.ravel()[order], return_index=True)
    for key, places in zip(distinct.tolist(), np.split(order, starts[1:]), strict=False):
        yield key, np.unravel_index(places, keys.shape) if keys.ndim else np.newaxis
