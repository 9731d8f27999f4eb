"""Find out whether the process that wrote a file is still alive. In doubt, it counts as alive."""

import fcntl
import json
import os
import socket
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import psutil


def sign(file: IO[str]) -> None:
    """Write this process's identity into the file, and lock the file.

    The kernel holds that lock for exactly as long as some process has the file open.
    """
    own = {"held": _take(file), "pid": os.getpid(), "started": _started(psutil.Process())}
    print(json.dumps(_place() | own), file=file, flush=True)


def has_ended(path: Path) -> bool:
    with suppress(OSError, ValueError, KeyError, psutil.AccessDenied), path.open("r+") as file:
        run, here = json.load(file), _place()
        same_host = run["host"] == here["host"]
        if same_host and run["boot"] != here["boot"]:
            return True  # the machine has been restarted
        if run["held"] and run["boot"] == here["boot"] and (here["boot"] or same_host):
            return _take(file)
        if all(run[key] == here[key] for key in here):
            return not _is_running(run["pid"], run["started"])
    return False


def _take(file: Any) -> bool:
    """Try to lock the file. That fails if another process holds it, or locks do not work here."""
    with suppress(OSError):
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        return True
    return False


def _place() -> dict[str, str]:
    """A name for the host, its boot and its process numbering, which tells containers apart."""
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
    """The process's start, counted from the boot so that setting the clock does not change it."""
    with suppress(psutil.NoSuchProcess):
        return float(process.create_time() - psutil.boot_time())
    return 0.0
