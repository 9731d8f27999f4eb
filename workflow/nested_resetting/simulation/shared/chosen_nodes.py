"""Read the argument `nodes`, which restricts a simulation to some of the nodes."""

from collections.abc import Iterable, Iterator, Mapping, Set
from typing import Any

import numpy as np

from nested_resetting.errors import InputError, shown
from nested_resetting.measurement.experiment import particle_count
from nested_resetting.model import Model, checked
from nested_resetting.validation import Integers


def chosen_indices(model: Model, nodes: Any) -> Integers:
    """The indices of `nodes` (a list, one node, or None for all), in the order given."""
    if nodes is None:
        return np.arange(particle_count(model))
    if isinstance(nodes, Set | Mapping | bytes):
        raise InputError(f"nodes must be a list, which gives their order, got {shown(nodes)}")
    listed = list(nodes) if isinstance(nodes, Iterator) else nodes
    one = isinstance(listed, str) or not isinstance(listed, Iterable)
    indices = checked(model).indices([listed] if one else listed)
    if indices.ndim != 1 or not indices.size:
        raise InputError(f"nodes must be a list of one node or more, got {shown(listed)}")
    return indices
