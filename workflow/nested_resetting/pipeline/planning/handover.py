"""The files by which the launcher and the rules talk. The rules work without them."""

import os
import pickle
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from nested_resetting.pipeline.configuration.config_files import Layer
from nested_resetting.pipeline.places import SETTINGS_VARIABLE
from nested_resetting.pipeline.records.tasks import Task, read_json, write_json
from nested_resetting.storage.atomic import whole_file

JOURNAL_VARIABLE = "NESTED_RESETTING_JOURNAL"  # the file in which the rules list what they plan
KEEP_VARIABLE = "NESTED_RESETTING_KEEP_SIMULATIONS"  # --keep-simulations sets it to 1


@dataclass(frozen=True)
class Planned:
    """One planned job, as the journal describes it to the launcher."""

    task: str  # the path of its file
    step: str
    seconds: float  # the rough time of its simulations
    output: str  # the first
    is_due: bool  # whether it is expected to run


def write_settings(path: Path, layers: list[Layer], project: Path) -> None:
    """Write the layers as they are. JSON would forget which of their values stood in quotes."""
    with whole_file(path) as file:
        pickle.dump((layers, project), file)


def settings_from_launcher() -> tuple[list[Layer], Path | None]:
    """The layers of the configuration and the user's project, if the launcher started the run."""
    if not (path := os.environ.get(SETTINGS_VARIABLE)):
        return [], None
    layers, project = pickle.loads(Path(path).read_bytes())
    return layers, project


def note_final_settings(settings: dict[str, Any]) -> None:
    """Tell the launcher the settings of the run, to which a profile may have added."""
    if journal := os.environ.get(JOURNAL_VARIABLE):
        Path(journal).with_suffix(".pickle").write_bytes(pickle.dumps(settings))


def read_final_settings(journal: Path) -> dict[str, Any]:
    return dict(pickle.loads(journal.with_suffix(".pickle").read_bytes()))


class Journal:
    """Collects the planned jobs, for a launcher that wants to follow them."""

    def __init__(self) -> None:
        self._jobs: list[tuple[Task, Planned]] = []

    def add(self, task: Task, path: Path, seconds: float, is_current: bool) -> None:
        is_forced = any(map(task.forces, task.outputs))
        # A simulation that was deleted is made again only if another job needs it.
        is_there = all(out.endswith(".h5") or os.path.exists(out) for out in task.outputs)
        is_due = is_forced or not (is_current and is_there)
        self._jobs.append(
            (task, Planned(str(path), task.call.step, seconds, task.outputs[0], is_due))
        )

    def write(self) -> None:
        """List the jobs. A job is due too if it reads an output of one that is."""
        if not (journal := os.environ.get(JOURNAL_VARIABLE)):
            return
        remade: set[str] = set()
        due = {job.task for _, job in self._jobs if job.is_due}
        while (
            new := {out for task, job in self._jobs if job.task in due for out in task.outputs}
            - remade
        ):
            remade |= new
            due |= {
                job.task for task, job in self._jobs if not new.isdisjoint(task.call.files_read)
            }
        jobs = [vars(replace(job, is_due=job.task in due)) for _, job in self._jobs]
        write_json(Path(journal), {"jobs": jobs})


def read_journal(path: Path) -> list[Planned]:
    """The jobs that the rules have planned. There are none until the planning has ended."""
    return [Planned(**fields) for fields in read_json(path).get("jobs", ())]
