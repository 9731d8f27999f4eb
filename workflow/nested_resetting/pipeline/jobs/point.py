"""The settings at one point of a scan, as a study's tables receive them."""

from collections.abc import Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

from nested_resetting.plain_data import to_json


class Point(dict[str, Any]):
    """The settings by name.

    Attributes:
        columns: The same settings as single numbers or texts, for `table(**settings.columns, ...)`.
            The parts of a dict have names such as "motion.drift". The further column "point" names
            the values that differ between the points, as in "length = 4, motion.drift = 0.5".
    """

    columns: dict[str, Any]


def columns_of(points: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """The columns of each point, from their plain settings. All have the same names and types."""
    leaves = [dict(_leaves(point)) for point in points]
    columns: dict[str, list[Any]] = {}
    labels: list[list[str]] = [[] for _ in points]
    for name in dict.fromkeys(name for each in leaves for name in each):
        values = [each.get(name) for each in leaves]
        texts = [None if value is None else _as_text(value) for value in values]
        if len(set(texts)) > 1:
            for label, text in zip(labels, _shortened(values, texts), strict=True):
                label += [f"{name} = {text}"] * (text is not None)
        elif isinstance(values[0], list | tuple):
            continue  # a list may be long, and this one tells no points apart
        columns[name] = values if all(isinstance(v, Real | None) for v in values) else texts
    columns.pop("point", None)
    columns = {"point": list(map(", ".join, labels))} | columns
    return [{name: values[k] for name, values in columns.items()} for k in range(len(points))]


def _leaves(settings: Mapping[Any, Any], owner: str = "") -> Iterator[tuple[str, Any]]:
    """Yield the values that are no dicts. A kind and a data file have the name of their setting."""
    for key, value in settings.items():
        name = owner if owner and key in ("kind", "data_file") else f"{owner}.{key}".lstrip(".")
        if isinstance(value, dict):
            yield from _leaves(value, name)
        else:
            yield name, value


def _as_text(value: Any) -> str:
    return (
        value if isinstance(value, str) else to_json(value, ensure_ascii=False).removesuffix(".0")
    )


def _shortened(values: list[Any], texts: list[str | None]) -> list[str | None]:
    """The texts with four digits for each real number, if that keeps all different ones apart."""
    short = [f"{v:.4g}" if type(v) is float else t for v, t in zip(values, texts, strict=True)]
    return short if len(set(short)) == len(set(texts)) else texts
