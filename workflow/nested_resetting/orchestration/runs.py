"""Snakemake's lock outlives a run that was killed. Each run signs in, so that the next can tell."""

import fcntl
import json
import os
import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil

from nested_resetting.orchestration.environment import STATE

_LOCKS, _RUNS = Path(".snakemake/locks"), STATE / "runs"
_START_UP = 3600  # seconds within which a run has surely taken the lock


@contextmanager
def signed_in() -> Iterator[Path]:
    """The kernel holds a lock on the run's entry for exactly as long as the run lives."""
    _RUNS.mkdir(parents=True, exist_ok=True)
    path = (_RUNS / f"{socket.gethostname()}-{os.getpid()}-{time.time_ns()}.json").absolute()
    try:
        with path.open("w") as entry:
            own = {"held": _take(entry), "pid": os.getpid(), "started": _started(psutil.Process())}
            print(json.dumps(_place() | own), file=entry, flush=True)
            yield path
    finally:
        path.unlink(missing_ok=True)


def is_alone(own: Path) -> bool:
    """Of two runs that start together, at most one finds itself alone."""
    return all(_has_ended(path) for path in _others(own))


def release_abandoned_lock(own: Path) -> bool:
    """For a run that is alone. A lock that no run of ours accounts for is left."""
    dead, locks = _others(own), list(_LOCKS.glob("*.lock"))
    for path in [*locks, *dead] if dead else []:
        path.unlink(missing_ok=True)
    return bool(locks and dead)


def _others(own: Path) -> list[Path]:
    return [path for path in _RUNS.glob("*.json") if path.name != own.name]


def _has_ended(path: Path) -> bool:
    """A run that cannot be seen counts as alive, for as long as there is a lock."""
    with suppress(OSError, ValueError, KeyError, psutil.AccessDenied), path.open("r+") as entry:
        run, here = json.load(entry), _place()
        if run.get("boot", here["boot"]) != here["boot"] and run["host"] == here["host"]:
            return True  # the machine has been restarted
        if (
            run.get("boot") == here["boot"]
            and (here["boot"] or run["host"] == here["host"])
            and run["held"]
        ):
            return _take(entry)
        if all(run.get(key, here[key]) == here[key] for key in here):
            return not _is_running(run["pid"], run["started"])
    with suppress(OSError):
        return not any(_LOCKS.glob("*.lock")) and time.time() - path.stat().st_mtime > _START_UP
    return True  # it has just signed out


def _take(entry: Any) -> bool:
    """False if another process holds the file, or the file system has no locks."""
    with suppress(OSError):
        fcntl.flock(entry, fcntl.LOCK_EX | fcntl.LOCK_NB)
        return True
    return False


def _place() -> dict[str, str]:
    """Containers share the kernel's boot id, but number their processes apart."""
    place = {"host": socket.gethostname(), "boot": "", "numbering": ""}
    with suppress(OSError):
        place["boot"] = Path("/proc/sys/kernel/random/boot_id").read_text().strip()
        place["numbering"] = os.readlink("/proc/self/ns/pid")
    return place


def _is_running(pid: int, started: float) -> bool:
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(pid)
        return abs(_started(process) - started) <= 2 and process.status() != psutil.STATUS_ZOMBIE
    return False


def _started(process: psutil.Process) -> float:
    """Counted from the boot, so that setting the clock does not make it another process."""
    with suppress(psutil.NoSuchProcess):
        return float(process.create_time() - psutil.boot_time())
    return 0.0
