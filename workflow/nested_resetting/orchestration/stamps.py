"""Does an output belong to today's settings, code and inputs? It must be able to say so itself.

A simulation file carries its parameters, seeds and a digest of the simulator. Beside any other
job's outputs lies a hidden stamp, with digests of its task, code and inputs.
"""

import hashlib
import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from nested_resetting.fingerprint import fingerprint
from nested_resetting.orchestration.tasks import Job, Task
from nested_resetting.storage.atomic import write_text
from nested_resetting.validation import InputError

Paths = Sequence[str]

_ALSO = {"draw": ["figures.publishing"]}  # what a step imports late


def fits(
    step: str, task: Task, inputs: Paths, outputs: Paths, maker: Callable[[str], Task]
) -> bool:
    """`maker` gives the task that makes an input. A deleted simulation counts as planned."""
    if outputs[0].endswith(".h5"):
        # A file that cannot be read may be someone's work. Whoever needs it will say so.
        return record_identity(outputs[0]) in (None, planned_identity(task))
    stamp = read_stamp(outputs[0])
    found = [
        planned_identity(maker(path))
        if path.endswith(".h5") and not Path(path).exists()
        else _identity(path)
        for path in inputs
    ]
    return (
        stamp.get("task") == _task_digest(step, task)
        and stamp.get("inputs") == _digest(found)
        and all(read_stamp(path).get("task") == stamp["task"] for path in outputs)
        # An edited table is kept, for the claims to judge.
        and all(
            read_stamp(path).get("content") == _identity(path)
            for path in outputs
            if path[-4:] != ".csv"
        )
    )


def write_stamps(job: Job, label: dict[str, Any]) -> None:
    shared = {
        "task": _task_digest(job.step, job.task),
        "inputs": _digest([_identity(path) for path in job.inputs]),
    }
    for path in job.outputs:
        write_text(
            stamp_of(path), json.dumps(shared | {"content": _identity(path), "label": label})
        )


def read_stamp(path: str) -> dict[str, Any]:
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads(stamp_of(path).read_text(encoding="utf-8")))
    return {}


def stamp_of(path: str) -> Path:
    return Path(path).parent / ".stamps" / f"{Path(path).name}.json"


def planned_identity(task: Task) -> str:
    given = dict(task["arguments"])
    seeds = given.pop("seeds") if "seeds" in given else [given.pop("seed")]
    parameters = (
        given["plan"]["fields"]
        if "plan" in given
        else {"model": given.pop("chain")["fields"], **given}
    )
    return _record_digest(parameters, seeds, fingerprint("simulation"))


def record_identity(path: str) -> str | None:
    """None if the file cannot be read."""
    from nested_resetting.storage import hdf5  # drawing does without h5py

    with suppress(InputError, OSError, KeyError, ValueError):
        found = hdf5.read(path, with_arrays=False)[0]
        code = json.loads(found["versions"]).get("code")
        return _record_digest(json.loads(found["parameters"]), found["seed"].ravel().tolist(), code)
    return None


def _record_digest(parameters: dict[str, Any], seeds: list[int], code: str) -> str:
    """How a network was read does not matter to its simulation."""
    model = {key: value for key, value in parameters.get("model", {}).items() if key != "notes"}
    return _digest([parameters | {"model": model}, seeds, code])


def _task_digest(step: str, task: Task) -> str:
    module = task["function"].rpartition(".")[0]
    return _digest([task, fingerprint(f"orchestration.steps.{step}", module, *_ALSO.get(step, ()))])


def _identity(path: str) -> str | None:
    if path.endswith(".h5"):
        return record_identity(path)
    with suppress(OSError), open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]
    return None


def _digest(data: Any) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:16]
