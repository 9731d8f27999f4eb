"""Links from a NetworkX graph, whether the user made it or a file's reader did."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from nested_resetting.errors import InputError, shown
from nested_resetting.reading.links import UNWEIGHTED, Links, as_name, check_size, counted
from nested_resetting.reading.options import Options

UNDIRECTED = "\0undirected"  # an attribute that marks such edges in a directed graph


class Changing(tuple[Any, ...]):
    """The values that an attribute takes at different times."""


def links_of_networkx(name: str, form: str, graph: Any, options: Options) -> Links:
    check_size(name, graph.number_of_edges())
    notes: list[str] = []
    names, edges = _names(graph, notes), list(graph.edges(data=True))
    ends = [(names[a], names[b]) for a, b, _ in edges]
    defaults = graph.graph.get("edge_default", {})
    keys = dict.fromkeys(key for *_, data in [*edges, (defaults,)] for key in data)

    def values_of(key: str | None) -> list[Any]:
        return [data.get(key, defaults.get(key)) for *_, data in edges]

    def where(k: int) -> str:
        return f"{name}, edge from {shown(ends[k][0])} to {shown(ends[k][1])}"

    available = [key for key in keys if isinstance(key, str) and key != UNDIRECTED]
    key = options.chosen_weight(name, available, lambda key: _flattened(values_of(key)))
    weights = values_of(key) if key else [1.0] * len(edges)
    numbers = {text: number for number, text in enumerate(dict.fromkeys(names.values()))}
    both_ways = [not graph.is_directed() or UNDIRECTED in data for _, _, data in edges]
    return Links(
        nodes=numbers,
        ends=np.array([[numbers[a], numbers[b]] for a, b in ends], np.int64).reshape(-1, 2),
        weights=np.array(
            [_number(weight, lambda k=k: where(k)) for k, weight in enumerate(weights)]
        ),
        undirected=np.array(both_ways, bool),
        where=where,
        notes=notes,
        form=form,
        roles=f"with the rates in {shown(key)}" if key else UNWEIGHTED,
        aliases={as_name(node): text for node, text in names.items()},
    )


def _names(graph: Any, notes: list[str]) -> dict[Any, str]:
    """A node's name or label, else its id. Nodes that share one stay apart."""
    names = {}
    for node, data in graph.nodes(data=True):
        given = {
            str(key).casefold(): value
            for key, value in data.items()
            if str(key).casefold() in ("name", "label") and _is_given(value)
        }
        names[node] = as_name(given.get("name", given.get("label", node)))
    if shared := {name for name, count in Counter(names.values()).items() if count > 1}:
        notes.append(f"Nodes that share {counted(sorted(shared), 'name')} have their id added.")
    return {node: f"{name} ({node!r})" if name in shared else name for node, name in names.items()}


def _is_given(value: Any) -> bool:
    is_nan = isinstance(value, float) and math.isnan(value)
    return not (value is None or is_nan) and bool(str(value).strip())


def _flattened(values: list[Any]) -> Iterator[Any]:
    return (each for value in values for each in (value if type(value) is Changing else [value]))


def _number(weight: Any, where: Any) -> float:
    if weight is None:
        raise InputError(
            f"{where()}: it has no weight, although other edges have; give each edge one, or give "
            "weight none for every rate 1"
        )
    if isinstance(weight, Changing):
        raise InputError(
            f"{where()}: its weight changes in time, with the values {shown(list(weight))}, but a "
            "rate is constant; save the graph at one time, or give weight none for the rate 1"
        )
    try:
        return float(weight)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"{where()}: the rate must be a number, got {shown(weight)}; "
            "or give the option weight, as another attribute or as none"
        ) from None
