"""Prepare a job's own process: its variables and its garbage collector."""

import atexit
import gc
import os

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
