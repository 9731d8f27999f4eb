"""Snakemake as the launcher starts it. It takes the arguments of `python -m snakemake`."""

import os
import runpy
import signal
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil

from nested_resetting.pipeline.jobs.environment import seldom_collect_garbage


def interrupt(pid: int) -> None:
    """Act as Ctrl-C would on this process, and on all that it has started."""
    with suppress(psutil.Error):
        top = psutil.Process(pid)
        for process in [top, *top.children(recursive=True)]:
            with suppress(psutil.Error):
                process.send_signal(signal.SIGINT)


def _end_with(launcher: int) -> None:
    """Stop if the launcher is killed. The run would go on unseen, and keep the folder locked."""
    while os.getppid() == launcher:
        time.sleep(0.2)
    interrupt(os.getpid())


if __name__ == "__main__":
    seldom_collect_garbage()  # which would take a sixth of a short run
    threading.Thread(target=_end_with, args=(os.getppid(),), daemon=True).start()
    # A rule file may import the modules beside the user's studies, but they must hide no package.
    sys.path += [str(Path(__file__).with_name("plugins")), os.getcwd()]
    runpy.run_module("snakemake", run_name="__main__", alter_sys=True)
