"""The simulations that are run once for each seed, and then pooled."""

from dataclasses import replace
from typing import Any

from nested_resetting.calls import Call
from nested_resetting.errors import InputError, suggestion
from nested_resetting.planning.cost import Cost

_IF_UNKNOWN = Cost(seconds=60)  # what a cluster is asked for


class Simulations:
    """Each simulation has a folder within `results`, which the wildcards of a job name."""

    def __init__(self, seeds: list[int]) -> None:
        self._seeds = seeds
        self._calls: dict[str, Call] = {}
        self._costs: dict[str, Cost | None] = {}

    def add(self, folder: str, call: Call, cost: Cost | None) -> None:
        """Without a cost, the call's input `schedule` may state one. Otherwise it is unknown."""
        self._calls[folder], self._costs[folder] = call, cost

    def one_seed(self, wildcards: Any) -> Call:
        call = self._calls[self._folder(wildcards)]
        return replace(call, arguments={**call.arguments, "seed": int(wildcards.seed)})

    def pooling(self, wildcards: Any) -> Call:
        """The pooling gets the same call, so that it can refuse a file that other settings made."""
        call = self._calls[folder := self._folder(wildcards)]
        files = [f"results/{folder}/seed{seed}.h5" for seed in self._seeds]
        arguments = {**call.arguments, "seeds": self._seeds}
        return Call(call.function, arguments, {**call.reads, "files": files}, "pool")

    def known_cost(self, wildcards: Any) -> Cost | None:
        return self._costs[self._folder(wildcards)]

    def cost(self, wildcards: Any, inputs: Any) -> Cost:
        """What to ask of a cluster, once the job's inputs are there."""
        schedule = inputs.get("schedule")
        return self.known_cost(wildcards) or (Cost.stated_in(schedule) if schedule else _IF_UNKNOWN)

    def is_short(self, wildcards: Any) -> bool:
        cost = self._costs.get(_named_by(wildcards))
        return bool(cost and cost.is_short)

    def _folder(self, wildcards: Any) -> str:
        if (folder := _named_by(wildcards)) not in self._calls:
            hint = suggestion(folder, self._calls)
            raise InputError(f"the configuration has no simulation for results/{folder}{hint}")
        return folder


def _named_by(wildcards: Any) -> str:
    return str(wildcards.get("study") or f"simulations/n{wildcards.n}")
