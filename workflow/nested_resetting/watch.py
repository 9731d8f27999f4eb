"""Which files has a job used? We watch what it opens, and what the processes that it starts open.

A job depends on each file of the project that it reads, and on all editable Python code that it
runs. The digest of a file is noted just before the first reading, so that a later edit is never
mistaken for what ran. Python announces each opening to an audit hook (see `sys.addaudithook`).

What the user's code was compiled to in an earlier process is never used. Python trusts a `.pyc`
whose source has the same size and date, and Numba's cache overlooks what a kernel takes from other
files.
"""

import json
import os
import signal
import sys
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from importlib.util import source_from_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from nested_resetting.calls import add_project, using_project
from nested_resetting.editable import editable_modules, is_editable, is_ours
from nested_resetting.fingerprint import PACKAGE, fingerprint
from nested_resetting.machine import KERNELS_VARIABLE, cache_home, kernel_folder

_VARIABLE = "NESTED_RESETTING_WATCH"  # tells the workers of the project and the journal
_STARTUP = PACKAGE / "startup"  # its sitecustomize.py makes a new Python call `join_the_job`
_EVENTS = frozenset({"open", "ctypes.dlopen", "sqlite3.connect", "subprocess.Popen"})
_WRITING = os.O_WRONLY | os.O_CREAT | os.O_TRUNC
_NOT_DATA = ("/dev/", "/proc/", "/sys/")


@dataclass
class _Watch:
    """The files of one job. `noted` has their digests, and None for the files that it writes."""

    project: str
    journal: str  # the file to which the workers add what they note
    owner: int  # the job's own process
    noted: dict[str, str | None] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.folders = [os.path.join(folder, "") for folder in (self.project, os.getcwd())]
        self.real_project = os.path.join(os.path.realpath(self.project), "")
        self.passed_over = (*_NOT_DATA, f"{cache_home()}/", f"{os.path.dirname(self.journal)}/")

    def counts(self, name: str) -> bool:
        """Whether this is editable code, or a file of the project outside its hidden folders."""
        if not is_editable(name) or is_ours(name) or name.endswith(".py"):
            return is_editable(name) and "/__pycache__/" not in name
        within = [name[len(folder) - 1 :] for folder in self.folders if name.startswith(folder)]
        is_visible = any("/." not in os.path.dirname(path) for path in within)
        return is_visible and "/__pycache__/" not in name and not name.startswith(self.passed_over)

    def record(self, name: str, digest: str | None) -> None:
        self.noted[name] = digest
        if os.getpid() != self.owner:
            with _unwatched(), suppress(FileNotFoundError), open(self.journal, "ab") as journal:
                journal.write(f"{json.dumps([name, digest])}\n".encode())

    def hear_workers(self) -> None:
        with _unwatched(), suppress(FileNotFoundError), open(self.journal, "rb") as journal:
            for name, digest in (json.loads(line) for line in journal if line.endswith(b"\n")):
                if digest is None or name not in self.noted:
                    self.noted[name] = digest


_watches: list[_Watch] = []  # the last one is in force
_thread = threading.local()


@contextmanager
def running_in(project: Path) -> Iterator[None]:
    """Within this context, the project's studies can be imported, and their files are watched."""
    with using_project(project), TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        fields = [os.path.abspath(project), os.path.join(scratch, "journal"), os.getpid()]
        inherited = [] if sys.flags.ignore_environment else [os.environ.get("PYTHONPATH", "")]
        variables = {
            _VARIABLE: json.dumps(fields),
            "PYTHONPATH": os.pathsep.join(filter(None, [str(_STARTUP), *inherited])),
            KERNELS_VARIABLE: str(kernel_folder()),  # our own cache is safe, and stays in use
            "NUMBA_CACHE_DIR": scratch,
        }
        with _environment(variables):
            _begin(*fields)
            try:
                noted_files()
                yield
            finally:
                _watches.pop()


def join_the_job() -> None:
    """Set up a job's worker process, so that it imports the job's studies and notes what it reads.

    Nothing happens in a process that no job has started.
    """
    if not _watches and (fields := json.loads(os.environ.get(_VARIABLE, "[]"))):
        add_project(Path(fields[0]))
        _begin(*fields)
        end_at_once_if_interrupted()


def end_at_once_if_interrupted() -> None:
    """Let Ctrl-C end this process. Python's handler would wait until a compiled loop has ended."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)


def known_as(path: Any) -> str:
    """The one absolute path by which we know a file, even if a link leads to the project."""
    name = os.path.abspath(os.fsdecode(path)) if path else ""
    if _watches and name.startswith(real := _watches[-1].real_project) and not is_ours(name):
        return os.path.join(_watches[-1].project, name.removeprefix(real))
    return name


def note(path: str | Path) -> None:
    """Record that the job uses this file or folder, wherever it lies and however it is read."""
    if _watches and (name := known_as(path)) not in _watches[-1].noted:
        _watches[-1].record(name, as_used(name))


def overlook(paths: Iterable[str | Path]) -> None:
    """Leave these files out, because the job accounts for them in another way."""
    for path in paths if _watches else ():
        _watches[-1].record(known_as(path), None)


@contextmanager
def setting_aside(paths: Iterable[str | Path]) -> Iterator[None]:
    """Within this context, these files count as used only if they are opened again."""
    noted = _watches[-1].noted if _watches else {}
    aside = {name: noted.pop(name) for name in set(map(known_as, paths)) if name in noted}
    try:
        yield
    finally:
        noted.update(aside)


def as_used(path: str | Path) -> str:
    """The digest that was noted for the file, or else the digest that it has now."""
    noted = _watches[-1].noted.get(known_as(path)) if _watches else None
    with _unwatched():
        return noted or fingerprint(path)


def noted_files() -> dict[str, str]:
    """The digests of the files that the job and its workers have used, by their absolute paths.

    A data file that is gone again is taken for the job's own scratch file.
    """
    if not _watches:
        return {}
    _watches[-1].hear_workers()
    for path in editable_modules().values():  # some were imported before the watch began
        note(path)
    return {
        name: digest
        for name, digest in list(_watches[-1].noted.items())
        if digest and (name.endswith(".py") or os.path.exists(name))
    }


def _begin(*fields: Any) -> None:
    _listen()
    _watches.append(_Watch(*fields))


@cache
def _listen() -> None:
    """Add our hook, once. It cannot be removed, but it does nothing while there is no watch."""
    is_editable("")  # this imports a module, which must not happen within the hook
    sys.addaudithook(_on_event)


def _on_event(event: str, arguments: tuple[Any, ...]) -> None:
    if event not in _EVENTS or not _watches or getattr(_thread, "is_unwatched", False):
        return
    for path in _named_in_command(*arguments) if event == "subprocess.Popen" else arguments[:1]:
        if isinstance(path, str | bytes | os.PathLike):
            _on_opening(known_as(path), event == "open" and bool(arguments[2] & _WRITING))


def _named_in_command(program: Any, words: Any, folder: Any, environment: Any) -> Iterator[str]:
    """The paths that a command may mean: each word, and the value in a word like --file=PATH."""
    for word in [program, *(words if isinstance(words, list | tuple) else [words])]:
        if isinstance(word, str | bytes | os.PathLike):
            text = os.fsdecode(word)
            for path in {text, text.partition("=")[2]} - {""}:
                yield os.path.join(os.fsdecode(folder or ""), path)


def _on_opening(name: str, for_writing: bool) -> None:
    source = name
    if name.endswith(".pyc") and not for_writing:
        with suppress(ValueError):
            source = known_as(source_from_cache(name))
    if not _watches[-1].counts(source):
        return
    if for_writing:
        if not (name.endswith(".py") and name in _watches[-1].noted):  # that code has run already
            overlook([name])
    elif os.path.isfile(source):
        note(source)
        if source != name and not is_ours(source):
            raise FileNotFoundError(name)  # so Python reads the source instead


@contextmanager
def _unwatched() -> Iterator[None]:
    before, _thread.is_unwatched = getattr(_thread, "is_unwatched", False), True
    try:
        yield
    finally:
        _thread.is_unwatched = before


@contextmanager
def _environment(variables: Mapping[str, str]) -> Iterator[None]:
    """Set environment variables for a while."""
    before = {name: os.environ[name] for name in variables if name in os.environ}
    os.environ.update(variables)
    _tell_numba()
    try:
        yield
    finally:
        for name in variables:
            os.environ.pop(name, None)
        os.environ.update(before)
        _tell_numba()


def _tell_numba() -> None:
    """Numba has read its variables when it was imported, which may have happened already."""
    if numba := sys.modules.get("numba"):
        numba.config.CACHE_DIR = os.environ.get("NUMBA_CACHE_DIR", "")
