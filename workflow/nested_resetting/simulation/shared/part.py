"""The part of a model that some of its nodes depend on, which is all that a forward run needs."""

from dataclasses import dataclass, replace

import numpy as np

from nested_resetting.model import Chain, Model
from nested_resetting.model.upstream import upstream_of
from nested_resetting.validation import Integers


@dataclass(frozen=True, eq=False)
class Part:
    """A model, and the indices of its chosen nodes, which may be in any order and may repeat.

    Attributes:
        start: Where all nodes are at time 0. Sources that were left out count in that too.
        key: The number of nodes in the whole model, which tells its random numbers from others.
    """

    model: Model
    chosen: Integers
    start: float
    key: int

    @staticmethod
    def whole(model: Model, chosen: Integers) -> "Part":
        return Part(model, chosen, model.source.centre, len(model.nodes))

    @staticmethod
    def upstream(model: Model, chosen: Integers) -> "Part":
        whole = Part.whole(model, chosen)
        if isinstance(model, Chain):
            length = int(chosen.max()) + 1
            return (
                replace(whole, model=replace(model, length=length)) if length < whole.key else whole
            )
        if len(np.unique(chosen)) == whole.key:
            return whole
        network, kept = upstream_of(model, chosen)
        return replace(whole, model=network, chosen=np.searchsorted(kept, chosen))

    @property
    def size(self) -> int:
        return len(self.model.nodes)
