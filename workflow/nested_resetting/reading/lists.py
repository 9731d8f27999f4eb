"""Links from rows that each give a node and any number of its neighbours."""

from array import array
from collections.abc import Sequence

import numpy as np

from nested_resetting.errors import InputError
from nested_resetting.model.edges import Numbering
from nested_resetting.reading.links import Links, check_size


class Neighbours:
    """Collects such rows one by one. `name` is the file's name, for messages."""

    def __init__(self, name: str) -> None:
        self._name, self._numbers = name, Numbering()
        self._others = array("q")
        self._rows = array("q")  # for each row: its line, its node, and the number of neighbours
        self._weights = array("d")

    def add(self, line: int, node: str, others: Sequence[str], weight: float = 1.0) -> None:
        check_size(self._name, len(self._others) + len(others))
        try:
            self._rows.extend((line, self._numbers[node], len(others)))
            self._others.extend(map(self._numbers.__getitem__, others))
        except InputError as error:
            raise InputError(f"{self._name}, row {line}: {error}") from None
        self._weights.append(weight)

    def links(self, form: str, roles: str, notes: list[str]) -> Links:
        lines, nodes, counts = np.array(self._rows, np.int64).reshape(-1, 3).T
        name, last = self._name, np.cumsum(counts)
        return Links(
            nodes=self._numbers.of_name,
            ends=np.column_stack([np.repeat(nodes, counts), np.array(self._others, np.int64)]),
            weights=np.repeat(np.array(self._weights), counts),
            undirected=np.zeros(len(self._others), bool),
            where=lambda k: f"{name}, row {lines[np.searchsorted(last, k, 'right')]}",
            notes=notes,
            form=form,
            roles=roles,
        )
