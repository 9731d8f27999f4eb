"""The simulations that are run once for each seed, and then pooled."""

from dataclasses import replace
from typing import Any

from nested_resetting.calls import Call
from nested_resetting.errors import InputError, shown, suggestion
from nested_resetting.pipeline.planning.cost import Cost

_IF_UNKNOWN = Cost(seconds=60)  # what a cluster is asked for


class Simulations:
    """All simulations by seed. Each has a folder within `results`, which a job's wildcards name."""

    def __init__(self, seeds: list[int]) -> None:
        self._seeds = seeds
        # A rule whose paths have another wildcard adds the folder that this wildcard stands for.
        self.folders_by_wildcard = {"study": "{}"}
        self._calls: dict[str, Call] = {}
        self._costs: dict[str, Cost | None] = {}

    @property
    def other_folders(self) -> list[str]:
        """The folders that have a wildcard of their own, each with {} in its place."""
        return [folder for name, folder in self.folders_by_wildcard.items() if name != "study"]

    def add(self, folder: str, call: Call, cost: Cost | None) -> None:
        """Register a simulation. If it has no cost, its input file `schedule` may state one."""
        if self._calls.get(folder, call) != call:
            raise InputError(
                f"by_seed is called twice for the folder {folder!r}, with different functions or "
                f'settings. Give each simulation a folder of its own, such as "{folder}/other"'
            )
        if "seed" in call.arguments:
            raise InputError(
                f"{call.function} is given `seed`, but each of its jobs takes that from "
                "simulation.seeds; give your own setting another name"
            )
        if not isinstance(cost, Cost | None):
            raise InputError(f"cost must be written as Cost(seconds=...), got {shown(cost)}")
        self._calls[folder], self._costs[folder] = call, cost

    def one_seed(self, wildcards: Any) -> Call:
        call = self._calls[self._folder(wildcards)]
        return replace(call, arguments={**call.arguments, "seed": int(wildcards.seed)})

    def pooling(self, wildcards: Any) -> Call:
        """The call that pools the seeds. It has the simulation's arguments, to check each file.

        The seeds and their files go by the name `seed`, which no argument of a study can have.
        """
        call = self._calls[folder := self._folder(wildcards)]
        files = [f"results/{folder}/seed{seed}.h5" for seed in self._seeds]
        arguments = {**call.arguments, "seed": self._seeds}
        return Call(call.function, arguments, {**call.reads, "seed": files}, "pool")

    def known_cost(self, wildcards: Any) -> Cost | None:
        return self._costs[self._folder(wildcards)]

    def cost(self, wildcards: Any, inputs: Any) -> Cost:
        """The cost that decides a job's request to a cluster, once the job's inputs exist."""
        schedule = inputs.get("schedule")
        return self.known_cost(wildcards) or (Cost.stated_in(schedule) if schedule else _IF_UNKNOWN)

    def is_short(self, wildcards: Any) -> bool:
        cost = self._costs.get(self._named_by(wildcards))
        return bool(cost and cost.is_short)

    def _folder(self, wildcards: Any) -> str:
        if (folder := self._named_by(wildcards)) not in self._calls:
            hint = suggestion(folder, self._calls)
            raise InputError(f"the configuration has no simulation for results/{folder}{hint}")
        return folder

    def _named_by(self, wildcards: Any) -> str:
        name = next(name for name in self.folders_by_wildcard if wildcards.get(name))
        return self.folders_by_wildcard[name].format(wildcards.get(name))
