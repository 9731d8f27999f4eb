"""Decide whether today's code would give the numbers that a simulation file holds.

A file records a digest of each module and each other file that its job used. All of them must be
unchanged. A module may also be released code both then and now, since a seed keeps its numbers from
release to release. `same_numbers.txt` lists the digests of the released modules. Code that you have
edited is not listed there, and so its simulations are made again.
"""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from nested_resetting.calls import Call
from nested_resetting.editable import editable_modules, file_of
from nested_resetting.fingerprint import MISSING, joined
from nested_resetting.measurement.plan import Plan
from nested_resetting.provenance import (
    SIMULATOR,
    Used,
    data_digests,
    package_of,
    recorded_in,
    used_by,
)
from nested_resetting.watch import as_used, note

LIST = Path(__file__).with_name("same_numbers.txt")
_WHOLE = "simulator"  # stands for a module in the lines of releases that had one digest for it all


class Released(NamedTuple):
    """One line of `same_numbers.txt`, which names one released state of a module."""

    digest: str
    module: str
    release: str  # the first one that had this code


@cache
def released() -> list[Released]:
    lines = LIST.read_text(encoding="utf-8").splitlines()
    return [Released(*line.split()) for line in lines if line and not line.startswith("#")]


def used_on_loading(plan: Plan | Call) -> Used:
    """What every seed of the plan uses. Ask before the job has simulated or checked any seed."""
    if isinstance(plan, Call):
        plan.load()
    return used_by(plan)


def changed_since(versions: dict[str, Any], plan: Plan | Call, used: Used) -> str:
    """Name some code or data that has changed since a file with these `versions` was made.

    If the answer is "", today's code would make the same file. The job then notes all on which that
    answer rests, so that it runs again when any of it changes. `used` is from `used_on_loading`.
    """
    recorded = recorded_in(versions)
    if "modules" not in versions:
        if (then := _modules_before_0_5(versions, plan)) is None:
            return "the code or a data file"
    else:
        then = versions["modules"]
        if name := _changed_data(versions, plan, used.files | recorded.files):
            return name
    # A study may import a module that it did not import then, such as a new __init__.py.
    files = {name: at for name, at in used.modules.items() if package_of(name) in (None, "studies")}
    files |= {name: _file_of(name) for name in then}
    is_unchanged = all(as_used(file) == then.get(name) for name, file in files.items())
    if not (is_unchanged and "modules" in versions):  # it may be the file of an earlier release
        files |= used.modules | _listed_near(files)
    for name, file in files.items():
        if not _is_equivalent(name, then.get(name), as_used(file)):
            return f"the module {name}"
    for file in filter(None, [*files.values(), *recorded.files.values()]):
        note(file)
    return ""


def _changed_data(versions: dict[str, Any], plan: Plan | Call, files: dict[str, str]) -> str:
    """Name one of the plan's data files, or of these other files, that the record has otherwise."""
    if isinstance(plan, Call):
        for place, digest in data_digests(plan).items():
            if versions["data_files"].get(place) != digest:
                return plan.data_files[place]
    then = versions.get("files", {})
    return next((name for name, path in files.items() if as_used(path) != then.get(name)), "")


def _file_of(module: str) -> str:
    """Release 0.4 recorded by name even those modules that only the study's own code can find."""
    return file_of(module) or editable_modules().get(module, "")


def _is_equivalent(module: str, then: str | None, now: str) -> bool:
    """Whether these two states of a module give the same numbers. Releases add and move modules."""
    listed = {line.digest for line in released() if line.module == module}
    return then == now or (bool(listed) and {then, now} <= {*listed, None, MISSING})


def _listed_near(used: dict[str, str]) -> dict[str, str]:
    """The files of all listed modules in the simulator, and in the other packages that were used.

    Another release may import other modules as it runs, so after an upgrade all of these count.
    """
    packages = {*SIMULATOR, *map(package_of, used)} - {"studies", None}
    listed = {line.module for line in released()}
    return {name: file_of(name) for name in listed if package_of(name) in packages}


def _modules_before_0_5(versions: dict[str, Any], plan: Plan | Call) -> dict[str, str] | None:
    """Work out the digests of the modules behind an older file, or None if its code is unknown.

    Such a file has one digest of the simulator. Release 0.4 added one digest of all other modules
    and data files, which must come out again from that release's modules and the user's of today.
    """
    if versions.get("code") not in {line.digest for line in released() if line.module == _WHOLE}:
        return None
    ours = {line.module: line.digest for line in released() if line.release == "0.4.0"}
    names = sorted(versions.get("study_modules", ()))
    then = {name: ours.get(name) or as_used(_file_of(name)) for name in names}
    digest = joined([*then.values(), *data_digests(plan).values()])
    return then if versions.get("study_code", digest) == digest else None
