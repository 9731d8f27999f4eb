"""The independent check of the tables behind Figs. 2, S1 and S2.

Each window is looked up in the stored realisation, and its lineages are traced back again, one
reset at a time.
"""

from typing import Any

import numpy as np

from nested_resetting.judging.independent.table_claims import Check
from nested_resetting.measurement.observations import Observations
from nested_resetting.storage.tables import Table, Tables
from nested_resetting.validation import Integers

Columns = dict[str, Any]


def path_checks(traced: Observations, tables: Tables) -> dict[str, Check]:
    def one() -> tuple[Columns, Columns]:
        return _window(traced, tables["one_lineage"], {"": 3})

    def two() -> tuple[Columns, Columns]:
        return _window(traced, tables["two_lineages"], {"": 3, "_bar": 2})

    return {
        "one_lineage": lambda _: one()[0],
        "one_lineage_resets": lambda _: one()[1],
        "two_lineages": lambda _: two()[0],
        "two_lineages_resets": lambda _: two()[1],
        "two_lineages_parting": lambda _: _parting(two()[1]),
    }


def _window(traced: Observations, paths: Table, ends: dict[str, int]) -> tuple[Columns, Columns]:
    """The expected paths and resets. `ends` gives the last particle of each lineage, by suffix."""
    times, positions, when, copier, landings = (
        traced[f"realisation/{name}"]
        for name in ("times", "positions", "reset_times", "copier", "landings")
    )
    first = np.argmin(np.abs(positions[0] - paths["x1"][0]) + np.abs(positions[1] - paths["x2"][0]))
    shown = first + np.arange(len(paths["rt"]))
    times, x, rate = times[shown], positions[:, shown], traced.arguments["chain"].reset_rate
    inside = (times[0] < when) & (when <= times[-1])
    when, copier, landings = when[inside], copier[inside], landings[inside]
    columns = {"rt": (rate * (times - times[0]), 1e-4), "x1": x[0], "x2": x[1], "x3": x[2]}
    resets = {"rt": rate * (when - times[0]), "n": copier, "landing": landings}
    for suffix, particle in ends.items():
        resets[f"on_chi{suffix}"] = handovers = _handovers(copier, particle)
        columns[f"eta{suffix}"] = eta = np.searchsorted(when[handovers], times)
        source_draw = np.full(len(times), landings[handovers][0])
        columns[f"chi{suffix}"] = np.choose(eta, [source_draw, *x])
    return columns, resets


def _handovers(copier: Integers, carrier: int) -> np.ndarray:
    """Which of the resets pass on the value that the particle `carrier` has at the end."""
    passes = np.zeros(len(copier), bool)
    for reset in reversed(range(len(copier))):
        passes[reset] = copier[reset] == carrier
        carrier -= int(passes[reset])
    return passes


def _parting(resets: Columns) -> Columns:
    """The expected time, position and particle at which two lineages part.

    Two lineages part at the first reset that only one of them follows.
    """
    reset = np.argmax(resets["on_chi"] != resets["on_chi_bar"])
    return {"rt": resets["rt"][reset], "x": resets["landing"][reset], "n": resets["n"][reset] - 1}
