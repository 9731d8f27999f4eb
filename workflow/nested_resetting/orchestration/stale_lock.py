"""Snakemake's lock outlives a run that was killed. Each run leaves its name, to tell when."""

import atexit
import json
import os
import socket
import time
from contextlib import suppress
from pathlib import Path

import psutil

from nested_resetting.orchestration.caches import STATE
from nested_resetting.storage.atomic import write_text

_LOCKS, _RUNS = Path(".snakemake/locks"), STATE / "runs"
_START_UP = 3600  # seconds within which a run has surely taken the lock


def release_if_abandoned() -> bool:
    """Remove the lock if a run has died here and no other may be alive. Say whether it did.

    This run signs in before it looks, so of two that start together at most one removes anything.
    """
    own = _sign_in()
    others = [path for path in _RUNS.glob("*.json") if path != own]
    locks = list(_LOCKS.glob("*.lock"))
    dead = [path for path in others if _has_ended(path, anything_locked=bool(locks))]
    abandoned = bool(locks and dead) and len(dead) == len(others)
    if abandoned or not locks:
        for path in locks + dead:
            path.unlink(missing_ok=True)
    return abandoned


def _sign_in() -> Path:
    host, pid = socket.gethostname(), os.getpid()
    path = _RUNS / f"{host}-{pid}-{time.time_ns()}.json"
    write_text(path, json.dumps({"host": host, "pid": pid, "started": _started(psutil.Process())}))
    atexit.register(path.absolute().unlink, missing_ok=True)
    return path


def _has_ended(path: Path, anything_locked: bool) -> bool:
    """A run on another machine cannot be seen, so it counts as alive while there is a lock."""
    with suppress(OSError, ValueError, psutil.AccessDenied):
        run = json.loads(path.read_text())
        if run["host"] != socket.gethostname():
            return not anything_locked and time.time() - path.stat().st_mtime > _START_UP
        try:
            process = psutil.Process(run["pid"])
            reused = abs(_started(process) - run["started"]) > 2
            return bool(reused or process.status() == psutil.STATUS_ZOMBIE)
        except psutil.NoSuchProcess:
            return True
    return False


def _started(process: psutil.Process) -> float:
    """Counted from the boot, so that setting the clock does not make it another process."""
    return float(process.create_time() - psutil.boot_time())
