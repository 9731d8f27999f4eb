"""Networks from files, with each fault traced back to its row."""

from collections.abc import Callable, Mapping
from os import PathLike
from typing import TypeVar

from nested_resetting.model.edges import MAX_EDGES, MAX_NODES, Edge, EdgeError, clean_name
from nested_resetting.storage.spreadsheet import read_sheet
from nested_resetting.validation import InputError, positive

Built = TypeVar("Built")
Diffusion = float | Mapping[str, float]


def read_network(
    path: str | PathLike[str],
    diffusion: Diffusion | str | PathLike[str],
    build: Callable[[list[Edge], Diffusion], Built],
) -> Built:
    sheet = read_sheet(path, ("node", "copies", "rate"), MAX_EDGES)
    edges = list(zip(sheet.text("node"), sheet.text("copies"), sheet.numbers("rate"), strict=True))
    files = str(path)
    if isinstance(diffusion, str | PathLike):
        files, diffusion = f"{path} with {diffusion}", _read_diffusion(diffusion)
    try:
        return build(edges, diffusion)
    except EdgeError as error:
        raise sheet.fault(error.position, error.cause) from None
    except InputError as error:
        raise InputError(f"{files}: {error}") from None


def _read_diffusion(path: str | PathLike[str]) -> dict[str, float]:
    sheet = read_sheet(path, ("node", "diffusion"), MAX_NODES)
    values: dict[str, float] = {}
    for position, row in enumerate(
        zip(sheet.text("node"), sheet.numbers("diffusion"), strict=True)
    ):
        try:
            node, value = clean_name(row[0]), positive("diffusion", row[1])
        except InputError as error:
            raise sheet.fault(position, str(error)) from None
        if values.setdefault(node, value) != value:
            raise sheet.fault(position, f"the node {node!r} is repeated, with another value")
    return values
