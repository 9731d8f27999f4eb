"""The files by which the launcher and the rules talk. The rules work without them."""

import json
import os
import pickle
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nested_resetting.pipeline.configuration.config_files import Layer
from nested_resetting.storage.atomic import whole_file

# Each variable holds a path. The first file has the configuration as it was when the run began, so
# that jobs in a cluster's queue see no later edit. In the second, the rules list what they plan.
SETTINGS_VARIABLE, JOURNAL_VARIABLE = "NESTED_RESETTING_SETTINGS", "NESTED_RESETTING_JOURNAL"
KEEP_VARIABLE = "NESTED_RESETTING_KEEP_SIMULATIONS"  # --keep-simulations sets it to 1


@dataclass(frozen=True)
class Planned:
    """One planned job, as a line of the journal describes it to the launcher."""

    task: str  # the path of its file
    step: str
    seconds: float  # the estimated time of its simulations, as far as it is known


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


def note_in_journal(path: str, planned: Planned) -> None:
    with open(path, "a", encoding="utf-8") as journal:
        print(json.dumps(vars(planned)), file=journal)


def read_journal(path: Path) -> list[Planned]:
    """The jobs that the rules have planned. A line that is still being written is left out."""
    lines = path.read_text(encoding="utf-8").split("\n")[:-1] if path.exists() else []
    return [Planned(**json.loads(line)) for line in lines]
