"""What has a job used? We watch what it opens, and what the processes that it starts open.

Python announces each opening to an audit hook (see `sys.addaudithook`). The digest of a file is
noted just before the first reading, so that a later edit is never mistaken for what ran. `names`
adds the files that Python does not announce.

What the user's code was compiled to in an earlier process is never used. Python trusts a `.pyc`
whose source has the same size and date, and Numba's cache overlooks what a kernel takes from other
files.
"""

import inspect
import json
import os
import signal
import sys
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache
from importlib.util import source_from_cache
from itertools import dropwhile
from pathlib import Path
from tempfile import TemporaryDirectory
from traceback import walk_stack
from typing import Any

from nested_resetting.calls import Call, add_project, using_project
from nested_resetting.machine import KERNELS_VARIABLE, kernel_folder
from nested_resetting.pipeline.places import STUDIES, is_ours, is_users
from nested_resetting.pipeline.records.names import without_uri
from nested_resetting.pipeline.records.notes import Notes
from nested_resetting.pipeline.records.record import Records

_VARIABLE = "NESTED_RESETTING_WATCH"  # tells the workers the arguments of their `Notes`
_STARTUP = Path(__file__).with_name("startup")  # its sitecustomize.py calls `join_the_job`
_READING = {"ctypes.dlopen", "sqlite3.connect"}
_LISTING = {"os.listdir", "os.scandir"}
_REPLACING = {"os.remove", "os.rename", "shutil.rmtree", "tempfile.mkdtemp"}
_EVENTS = {"open", "os.mkdir", "os.system", "subprocess.Popen", *_READING, *_LISTING, *_REPLACING}

_notes: list[Notes] = []  # the last ones are in force
_thread = threading.local()


@contextmanager
def running_in(
    project: Path, results: Path = Path("results"), study: str = "", is_job: bool = True
) -> Iterator[None]:
    """Within this context, the project's studies can be imported, and their files are watched.

    Only a job needs to note the modules that were loaded before. A notebook may have hundreds.
    """
    with using_project(project), TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folders = map(os.path.abspath, (results, project))
        fields = [*folders, study, f"{scratch}/notes", os.getpid()]
        inherited = [] if sys.flags.ignore_environment else [os.environ.get("PYTHONPATH", "")]
        variables = {
            _VARIABLE: json.dumps(fields),
            "PYTHONPATH": os.pathsep.join(filter(None, [str(_STARTUP), *inherited])),
            KERNELS_VARIABLE: str(kernel_folder()),  # our own cache is safe, and stays in use
            "NUMBA_CACHE_DIR": scratch,
        }
        with _environment(variables):
            _begin(*fields, is_job=is_job)
            try:
                yield
            finally:
                _notes.pop()


def join_the_job() -> None:
    """Set up a job's worker process, so that it imports the job's studies and notes what it reads.

    Nothing happens in a process that no job has started.
    """
    if not _notes and (fields := json.loads(os.environ.get(_VARIABLE, "[]"))):
        add_project(Path(fields[1]))
        _begin(*fields)
        end_at_once_if_interrupted()


def keep_own_notes() -> None:
    """Let a worker that makes whole simulations, and their records, hear only its own workers."""
    notes = _notes[-1]
    notes.shared, notes.owner = f"{notes.shared}-{os.getpid()}", os.getpid()
    fields = json.loads(os.environ[_VARIABLE])[:-2]
    os.environ[_VARIABLE] = json.dumps([*fields, notes.shared, notes.owner])


def end_at_once_if_interrupted() -> None:
    """Let Ctrl-C end this process. Python's handler would wait until a compiled loop has ended."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)


def records() -> Records:
    return _notes[-1].records


def begin(call: Call) -> None:
    """Note the files that a call's settings name. Those of an earlier call no longer count."""
    takes_settings = call.step in ("simulate", "prepare", "tabulate")
    if takes_settings:
        call.load()  # what the module reads as it loads counts for every call
    with unwatched() as notes:
        notes.begin(call, takes_settings and not (STUDIES / call.study).is_dir())


def note(path: str | Path) -> None:
    """Record that the job uses this file, or would if it were there, however it is read."""
    with unwatched() as notes:
        notes.read(notes.known_as(path))


def overlook(paths: Iterable[str | Path]) -> None:
    """Leave these files out, because the job accounts for them in another way."""
    _notes[-1].overlooked |= set(map(_notes[-1].known_as, paths))


def used(with_names: bool = True) -> dict[str, str]:
    """The digests of all that the job and its workers have used so far, by key.

    What the strings of a function name counts only `with_names`, for a function that has run.
    """
    with unwatched() as notes:
        return notes.used(with_names)


@contextmanager
def unwatched() -> Iterator[Notes]:
    """What this thread opens within this context is not noted."""
    before, _thread.is_unwatched = getattr(_thread, "is_unwatched", False), True
    try:
        yield _notes[-1]
    finally:
        _thread.is_unwatched = before


def _begin(*fields: Any, is_job: bool = True) -> None:
    notes = Notes(*fields)
    if is_job:
        notes.loaded_modules()
    _listen()
    _notes.append(notes)


@cache
def _listen() -> None:
    """Add our hook, once. It cannot be removed, but it does nothing while there are no notes."""
    sys.addaudithook(_on_event)


def _on_event(event: str, given: tuple[Any, ...]) -> None:
    if event not in _EVENTS or not _notes or getattr(_thread, "is_unwatched", False):
        return
    with unwatched() as notes:
        if event == "subprocess.Popen":
            words = given[1] if isinstance(given[1], list | tuple) else [given[1]]
            notes.runs([given[0], *words], given[2])
        elif event == "os.system":
            notes.runs(given, None)
        elif isinstance(given[0], str | bytes | os.PathLike | None):
            name = os.fsdecode(given[0] or ".")
            name = without_uri(name) if event == "sqlite3.connect" else name
            _on_path(notes, event, notes.known_as(name), given)


def _on_path(notes: Notes, event: str, path: str, given: tuple[Any, ...]) -> None:
    if event == "open":
        _on_opening(notes, path, flags=given[2], may_be_missing=given[1] is not None)
    elif event in _READING and os.path.isfile(path):
        notes.opens(path)
    elif event in _LISTING and notes.counts(path) and _is_for_the_user():
        notes.read(os.path.join(path, ""))
    elif (event in _REPLACING or event == "os.mkdir") and _is_for_the_user():
        notes.writes(path, is_own=event != "os.mkdir")
        if event == "os.rename":
            notes.replaces(notes.known_as(given[1]))


def _on_opening(notes: Notes, path: str, flags: int, may_be_missing: bool) -> None:
    is_new = bool(flags & os.O_TRUNC or (flags & os.O_CREAT and not os.path.exists(path)))
    if is_new or flags & os.O_WRONLY:
        return notes.replaces(path) if is_new else notes.writes(path, is_own=False)
    source = path
    if path.endswith(".pyc"):
        with suppress(ValueError):
            source = notes.known_as(source_from_cache(path))
    if os.path.isfile(source) or (may_be_missing and not os.path.exists(source)):
        notes.opens(source)
    if source != path and notes.counts(source):
        raise FileNotFoundError(path)  # so Python reads the source instead


def _is_for_the_user() -> bool:
    """Whether the user's code is acting, and not Python's imports or our own code."""
    files = (frame.f_code.co_filename for frame, _ in walk_stack(inspect.currentframe()))
    hook = _on_event.__code__.co_filename  # its frames come first
    for file in dropwhile(lambda file: file == hook, files):
        if is_ours(file) or "importlib" in file:
            return False
        if os.path.exists(file) and is_users(os.path.abspath(file)):
            return True
    return False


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
