"""Prepare a job's own process: its variables, its caches and its garbage collector."""

import atexit
import gc
import os
from pathlib import Path

from nested_resetting.machine import cache_home
from nested_resetting.pipeline.places import STATE
from nested_resetting.storage.atomic import write_text

_FOREIGN = ("NUMBA_", "MPL", "MATPLOTLIB", "PYTHONWARNINGS", "PYTHONINSPECT", "SOURCE_DATE_EPOCH")
_KEPT = {"NUMBA_CACHE_DIR"}


def clear_foreign_variables() -> None:
    """Remove the environment variables that would change how Numba or Matplotlib behaves."""
    for name in list(os.environ):
        if name.startswith(_FOREIGN) and name not in _KEPT:
            del os.environ[name]


def use_one_thread_in_each_process() -> None:
    """Snakemake lets the libraries of linear algebra use all of a job's cores in each worker."""
    for name in ("OMP", "GOTO", "OPENBLAS", "MKL", "NUMEXPR"):
        os.environ[f"{name}_NUM_THREADS"] = "1"
    os.environ["VECLIB_MAXIMUM_THREADS"] = "1"


def seldom_collect_garbage() -> None:
    """Run Python's garbage collector seldom. Libraries are many objects and little garbage.

    Searching them, as they load and on exit, would add half to a short job.
    """
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def writable_cache() -> Path:
    """Choose a cache folder that can be written, and have later processes inherit it.

    That is the user's cache folder if possible, and otherwise one in the working folder.
    """
    for folder in (cache_home(), (STATE / "cache").absolute()):
        try:
            for owner in ("snakemake", "nested-resetting"):
                write_text(probe := folder / owner / f".probe-{os.getpid()}", "")
                probe.unlink()
        except OSError:
            continue
        os.environ["XDG_CACHE_HOME"] = str(folder)
        break
    return cache_home()
