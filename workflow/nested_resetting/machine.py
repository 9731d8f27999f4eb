"""What this machine offers: cores, memory, and a place for caches.

A cluster job or a container may be allowed less than the whole machine. Linux enforces that through
control groups, whose limits `proclimits` reads.
"""

import math
import os
import resource
from functools import cache
from pathlib import Path

KERNELS_VARIABLE = "NESTED_RESETTING_KERNELS"  # a job sets it, since it gives Numba a new folder


def usable_cores() -> int:
    """The cores that this process may run on, and no more than its CPU quota pays for."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    return min(cores, math.ceil(_of_the_group()[0] or cores))


def usable_bytes() -> int:
    """The smallest of the machine's memory and the limits that are set for this process."""
    limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return min(limit for limit in [*limits, _of_the_group()[1]] if limit > 0)


@cache
def _of_the_group() -> tuple[float, int]:
    """The cores and the bytes that the control group allows, each 0 if there is no limit."""
    import proclimits  # only here, since the jobs that draw do without it

    budget = proclimits.get_memory_budget()
    return proclimits.get_cpu_limit() or 0, budget.limit if budget else 0


def cache_folder() -> Path:
    """Our folder within the user's cache, which may be missing or read-only."""
    from platformdirs import user_cache_path  # only here, since a job may start any other Python

    return user_cache_path("nested-resetting")


def kernel_folder() -> Path:
    """The folder in which our compiled kernels are kept."""
    chosen = os.environ.get(KERNELS_VARIABLE) or os.environ.get("NUMBA_CACHE_DIR")
    return Path(chosen) if chosen else cache_folder()
