"""Run the workflow, or a line of Python, in a process of its own."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

WORKFLOW = (sys.executable, "-m", "nested_resetting")
SIMULATING = (
    "from nested_resetting import Chain; from nested_resetting.simulation import simulate, save"
)


def run(folder: Path, *command: str) -> str:
    folder.mkdir(exist_ok=True)
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stdout + done.stderr)
    return done.stdout


def peak_megabytes(folder: Path, code: str) -> float:
    """The peak memory of a new Python process that runs `code`, in megabytes.

    The value is Linux's VmHWM, because a child's `ru_maxrss` starts at that of its parent.
    """
    peak = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    return 1024e-6 * int(run(folder, sys.executable, "-c", f"{code}; {peak}"))


def seconds_to_stop(folder: Path, is_busy: Callable[[], object], *command: str) -> float:
    """The seconds from Ctrl-C, sent to the whole process group, until the command has ended."""
    quiet = subprocess.DEVNULL
    # A shell's background job ignores Ctrl-C, and its children would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    process = subprocess.Popen(
        command, cwd=folder, stdout=quiet, stderr=quiet, start_new_session=True
    )
    try:
        while not is_busy() and process.poll() is None:
            time.sleep(0.1)
        time.sleep(3)
    finally:
        os.killpg(process.pid, signal.SIGINT)
    started = time.perf_counter()
    process.wait()
    return time.perf_counter() - started
