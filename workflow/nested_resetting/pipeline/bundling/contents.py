"""Which files and settings belong in a bundle. The records of the run's jobs tell."""

import copy
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nested_resetting.calls import Call
from nested_resetting.errors import InputError
from nested_resetting.pipeline.configuration.settings import Settings, files_in_settings
from nested_resetting.pipeline.jobs.job import joined_versions
from nested_resetting.pipeline.places import PACKAGE, ROOT
from nested_resetting.pipeline.records.digests import files_in
from nested_resetting.pipeline.records.record import Record, Records

Files = dict[str, Path]  # by their paths within the bundle

_BESIDE_THE_PACKAGE = ("Snakefile", "config.yaml", "pyproject.toml", "README.md", "LICENSE")


@dataclass(frozen=True)
class Contents:
    """What a run has used and made.

    Attributes:
        inputs: The user's studies, with all their code and data.
        outputs: The results and the figures.
        settings: Those of the run, with the paths that its files have in the bundle.
        code: The user's Python files that the jobs ran.
        versions: Those of the packages with which the outputs were made.
    """

    inputs: Files
    outputs: Files
    settings: Settings
    code: list[Path]
    versions: dict[str, str]

    @property
    def targets(self) -> list[str]:
        """The outputs to ask for. The simulations follow from them."""
        return [name for name in self.outputs if not name.endswith(".h5")]


def contents_of(tasks: Iterable[str], settings: Settings, project: Path) -> Contents:
    """The contents for the tasks with these digests, which have run in the current folder."""
    records, digests = Records(Path("results"), project), sorted(set(tasks))
    if not all(map(records.is_current, digests)):
        raise InputError("the targets are not up to date, so no bundle is written; run again")
    jobs = [job for job in map(records.of, digests) if job and job.call["step"] != "keep"]
    made = _finished_outputs(jobs)
    used = _files_used_by(jobs, records) - set(map(_normal, made))
    studies = {
        name for name in _studies_among(used, project) if (project / "studies" / name).is_dir()
    }

    settings = _with_relative_data_files(copy.deepcopy(settings), project)
    settings["studies"] = {
        name: own for name, own in settings["studies"].items() if name in studies
    }
    _drop_unused_entries(settings, used)
    inputs, places = {}, (project, Path.cwd())
    for key, holder in files_in_settings(settings):
        used.discard(path := _normal(holder[key[-1]]))
        holder[key[-1]] = _within(path, places) or "/".join(["data", *key, path.name])
        inputs[holder[key[-1]]] = path
    for path in sorted(used | {project / "studies" / name for name in studies}):
        if not (name := _within(path, places)):
            raise InputError(
                f"a job has used {path}, which lies outside your project, so a bundle could not "
                f"run without it. Move it into {project}"
            )
        inputs |= _below(path, name)
    return Contents(
        inputs,
        {str(path): _normal(path) for path in sorted(made) if path.exists()},
        settings,
        sorted(path for path in used if path.suffix == ".py"),
        joined_versions(job.label["versions"] for job in jobs),
    )


def our_own_files() -> Files:
    """This package as a source tree, whether it runs from a clone or was installed from a wheel."""
    files = {name: ROOT / name for name in _BESIDE_THE_PACKAGE}
    for name in ("envs", "profiles", "workflow"):
        files |= _below(ROOT / name, name)
    library = _below(PACKAGE, "workflow/nested_resetting").items()
    return files | {name: path for name, path in library if PACKAGE / "bundle" not in path.parents}


def _drop_unused_entries(settings: Settings, used: set[Path]) -> None:
    """Remove each named entry of a section, such as a network, if no job has read its files."""
    files = [(key, _normal(holder[key[-1]])) for key, holder in files_in_settings(settings)]
    needed = {key[:2] for key, path in files if path in used}
    for section, name in {key[:2] for key, _ in files if len(key) > 2} - needed:
        del settings[section][name]


def _finished_outputs(jobs: list[Record]) -> set[Path]:
    paths = {Path(key.partition(":")[2]) for job in jobs for key in job.outputs}
    if not (tables := sorted(path for path in paths if path.suffix == ".csv")):
        raise InputError("these targets need no table, so a bundle would have nothing to compare")
    for path in (path for path in tables if not path.exists()):
        raise InputError(f"{path} was deleted; name it as a further target")
    return paths


def _files_used_by(jobs: list[Record], records: Records) -> set[Path]:
    """The user's files that the jobs have used, and the folders that a setting names as data.

    A folder or a pattern that a string merely names may hold private files, so it is left out.
    """
    given = {
        records.project / Path(p) for job in jobs for p in Call(**job.call).data_files.values()
    }
    keys = {key for job in jobs for key in job.used if not key.startswith("program:")}
    files = {_normal(path) for key in keys for path in records.paths(key) if os.path.isfile(path)}
    for path in sorted(files - given):
        name = _within(path, [Path(records.project), Path.cwd()])
        if not _is_ours(path) and any(part.startswith(".") for part in Path(name).parts):
            raise InputError(
                f"a job has used the hidden file {name}, which may be private. To put it into a "
                "bundle, name it in a setting as {data_file: PATH}"
            )
    return {path for path in files | set(map(_normal, given)) if not _is_ours(path)}


def _studies_among(paths: Iterable[Path], project: Path) -> Iterator[str]:
    for path in paths:
        if project / "studies" in path.parents:
            yield path.relative_to(project / "studies").parts[0]


def _with_relative_data_files(value: Any, project: Path) -> Any:
    if isinstance(value, list):
        return [_with_relative_data_files(each, project) for each in value]
    if not isinstance(value, dict):
        return value
    path = value["data_file"] if list(value) == ["data_file"] else None
    if isinstance(path, str) and (whole := Path(path).expanduser()).is_relative_to(project):
        return {"data_file": str(whole.relative_to(project))}
    return {key: _with_relative_data_files(each, project) for key, each in value.items()}


def _is_ours(path: Path) -> bool:
    return PACKAGE in path.parents or ROOT / "workflow" in path.parents


def _normal(path: str | Path) -> Path:
    return Path(os.path.abspath(path))


def _within(path: Path, folders: Iterable[Path]) -> str:
    """The path relative to the first of these folders that holds it, or "" if none does."""
    return next((str(path.relative_to(each)) for each in folders if each in path.parents), "")


def _below(path: Path, name: str) -> Files:
    """The file under this name, or all files of the folder below this name."""
    files = filter(Path.is_file, files_in(path)) if path.is_dir() else [path]
    return {str(name / file.relative_to(path)): file for file in files}
