"""The simulations that are run once for each seed, and then pooled."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from nested_resetting.calls import Call
from nested_resetting.errors import InputError, shown, suggestion
from nested_resetting.pipeline.planning.cost import Cost
from nested_resetting.pipeline.records.tasks import plain, with_seed

_IF_UNKNOWN = Cost(seconds=60)  # what a cluster is asked for
# The points of a scan share a job, as long as it stays within this time on one core.
_SHARED_SECONDS, _EACH_IF_UNKNOWN = 1200, Cost(seconds=5)
_FEWEST_TO_SHARE, _MOST_TO_SHARE = 9, 1000  # simulations


@dataclass(frozen=True)
class SharedJob:
    """One job that simulates and pools several points.

    Starting Python and loading Numba takes about a second, which is far longer than many a
    simulation. `cost` has the time of all the simulations, and the size of the largest point.
    """

    name: str
    call: Call
    cost: Cost

    @property
    def outputs(self) -> list[str]:
        return [f"results/{folder}/pooled.h5" for folder in self.call.arguments["points"]]

    @property
    def log(self) -> str:
        return f"logs/{self.call.study}/{self.name}.log"


class Simulations:
    """All simulations by seed. Each has a folder within `results`, which a job's wildcards name."""

    def __init__(self, seeds: list[int]) -> None:
        self._seeds = seeds
        # A rule whose paths have another wildcard adds the folder that this wildcard stands for.
        self.folders_by_wildcard = {"study": "{}"}
        self._calls: dict[str, Call] = {}
        self._costs: dict[str, Cost | None] = {}
        self._once: list[Call] = []
        self._shared: set[str] = set()  # the folders that shared jobs make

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
        return with_seed(self._calls[self._folder(wildcards)], int(wildcards.seed))

    def once(self, call: Call) -> Call:
        """Register a simulation that has only the first seed, and return its call."""
        self._once.append(call)
        return with_seed(call, self._seeds[0])

    def trial(self, study: str) -> Call:
        """The call that tries whether a study's simulations can be kept. It reads all they read."""
        own = {at: call for at, call in self._calls.items() if call.study == study}
        listed = [[plain(call), self._seeds, self._seconds_in(at)] for at, call in own.items()]
        listed += [[plain(call), self._seeds[:1], 0] for call in self._once if call.study == study]
        files = [path for call in own.values() for path in call.reads.values()]
        return Call(f"{study}.simulations", {"simulations": listed}, {"files": files}, "keep")

    def largest_cost(self, study: str) -> Cost:
        own = (at for at, call in self._calls.items() if call.study == study)
        costs = [_IF_UNKNOWN, *filter(None, map(self._costs.get, own))]
        return Cost(max(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))

    def seconds_for(self, path: str) -> float:
        """The estimated time of the simulation at this path, or 0 if there is no estimate."""
        return self._seconds_in(path.removeprefix("results/").rpartition("/")[0])

    def _seconds_in(self, folder: str) -> float:
        return cost.seconds if (cost := self._costs.get(folder)) else 0.0

    def pooling(self, wildcards: Any) -> Call | None:
        """The call that pools the seeds. It has the simulation's arguments, to find each file.

        The seeds and their files go by the name `seed`, which no argument of a study can have.
        There is no such call if a shared job pools these seeds.
        """
        call = self._calls[folder := self._folder(wildcards)]
        if folder in self._shared:
            return None
        files = [f"results/{folder}/seed{seed}.h5" for seed in self._seeds]
        arguments = {**call.arguments, "seed": self._seeds}
        reads = {**call.reads, "seed": files}
        return replace(call, arguments=arguments, reads=reads, step="pool", notice="")

    def share_out(self) -> list[SharedJob]:
        """Divide the short simulations of `by_point` among shared jobs, in their order.

        The division depends on the settings alone, and not on the cores or the cluster, so that
        results stay up to date wherever the next run starts.
        """
        jobs: list[SharedJob] = []
        for folders in self._runs_of_points():
            if len(folders) * len(self._seeds) < _FEWEST_TO_SHARE:
                continue
            self._shared.update(folders)
            first, costs = self._calls[folders[0]], list(map(self._cost_of_point, folders))
            points = {folder: self._calls[folder].arguments for folder in folders}
            arguments = {"points": points, "seeds": self._seeds}
            seconds = max(sum(cost.seconds for cost in costs), _IF_UNKNOWN.seconds)
            number = 1 + sum(job.call.study == first.study for job in jobs)
            jobs.append(
                SharedJob(
                    f"simulate_{first.study}_part{number}",
                    replace(first, arguments=arguments, step="simulate_many"),
                    Cost(seconds, max(cost.megabytes for cost in costs)),
                )
            )
        return jobs

    def _runs_of_points(self) -> Iterator[list[str]]:
        """Yield the folders of successive points of one function, as many as fit in one job."""
        loads = {  # the share of a job that each point takes up
            folder: max(
                self._cost_of_point(folder).seconds / _SHARED_SECONDS,
                len(self._seeds) / _MOST_TO_SHARE,
            )
            for folder, call in self._calls.items()
            if call.by_point
        }
        fitting = (folder for folder, load in loads.items() if load <= 1)
        for _, folders in groupby(fitting, lambda folder: self._calls[folder].function):
            run: list[str] = []
            total = 0.0
            for folder in folders:
                if total + loads[folder] > 1 + 1e-9:
                    yield run
                    run, total = [], 0.0
                run.append(folder)
                total += loads[folder]
            yield run

    def _cost_of_point(self, folder: str) -> Cost:
        cost, count = self._costs[folder] or _EACH_IF_UNKNOWN, len(self._seeds)
        return Cost(count * cost.seconds, count * cost.megabytes)

    def cost(self, wildcards: Any, inputs: Any) -> Cost:
        """The cost that decides a job's request to a cluster, once the job's inputs exist."""
        known, schedule = self._costs[self._folder(wildcards)], inputs.get("schedule")
        return known or (Cost.stated_in(schedule) if schedule else _IF_UNKNOWN)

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
