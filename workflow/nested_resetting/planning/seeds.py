"""The simulations that are run once for each seed, and then pooled."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from nested_resetting.errors import InputError, suggestion
from nested_resetting.planning.cost import Cost
from nested_resetting.planning.planner import Call


@dataclass(frozen=True)
class Simulation:
    """If `cost` is None, the input `schedule` states it."""

    function: str
    arguments: Mapping[str, Any]
    cost: Cost | None
    reads: Mapping[str, str] = field(default_factory=dict)
    notice: str = ""


class Simulations:
    """Each has a folder within `results`, which the wildcards of a job name."""

    def __init__(self, seeds: list[int]) -> None:
        self._seeds = seeds
        self.by_folder: dict[str, Simulation] = {}

    def one_seed(self, wildcards: Any) -> Call:
        wanted = self._of(wildcards)
        arguments = {**wanted.arguments, "seed": int(wildcards.seed)}
        seconds = wanted.cost.seconds if wanted.cost else None
        return Call(
            "simulate", wanted.function, arguments, wanted.reads, {}, seconds, wanted.notice
        )

    def pooling(self, wildcards: Any) -> Call:
        """It gets the same call, so that it can refuse a file that other settings made."""
        wanted = self._of(wildcards)
        files = [f"results/{_folder(wildcards)}/seed{seed}.h5" for seed in self._seeds]
        arguments = {**wanted.arguments, "seeds": self._seeds}
        return Call("pool", wanted.function, arguments, {**wanted.reads, "files": files})

    def cost(self, wildcards: Any, inputs: list[str]) -> Cost:
        wanted = self._of(wildcards)
        return wanted.cost or Cost.stated_in(inputs[1 + list(wanted.reads).index("schedule")])

    def is_short(self, wildcards: Any) -> bool:
        wanted = self.by_folder.get(_folder(wildcards))
        return bool(wanted and wanted.cost and wanted.cost.is_short)

    def _of(self, wildcards: Any) -> Simulation:
        if (folder := _folder(wildcards)) not in self.by_folder:
            hint = suggestion(folder, self.by_folder)
            raise InputError(f"the configuration has no simulation for results/{folder}{hint}")
        return self.by_folder[folder]


def _folder(wildcards: Any) -> str:
    return str(wildcards.get("study") or f"simulations/n{wildcards.n}")
