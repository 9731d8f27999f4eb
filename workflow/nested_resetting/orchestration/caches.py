"""Caches that the first job fills while any others wait."""

import hashlib
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

STATE = Path(".snakemake/nested-resetting")


def load_kernel() -> None:
    """Call it before anything imports Numba."""
    folder = _folder("NUMBA_CACHE_DIR", "numba")
    # Numba looks for a BLAS in SciPy as it starts. The kernel has no use for one.
    sys.modules.setdefault("scipy", None)  # type: ignore[arg-type]
    import llvmlite.binding
    import numba

    from nested_resetting.simulation import warm_up

    sources = sorted(Path(warm_up.__file__).parent.glob("*.py"))
    state = [(path, path.stat().st_mtime_ns) for path in sources]
    processor = llvmlite.binding.get_host_cpu_name()
    _once(folder, (state, sys.version, numba.__version__, processor), warm_up.compile_everything)


def load_fonts() -> None:
    """Call it before anything imports Matplotlib."""
    folder = _folder("MPLCONFIGDIR", "matplotlib")
    import matplotlib

    _once(folder, matplotlib.__version__, lambda: __import__("matplotlib.font_manager"))


def _folder(variable: str, name: str) -> Path:
    """The working folder can always be written to, unlike the home or the installation."""
    os.environ[variable] = os.environ.get(variable) or str((STATE / name).absolute())
    return Path(os.environ[variable])


def _once(folder: Path, key: object, fill: Callable[[], object]) -> None:
    done = folder / f"{hashlib.sha256(repr(key).encode()).hexdigest()[:16]}.filled"
    if done.exists():
        return
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "filling.lock").open("w") as lock:
        with suppress(OSError, ImportError):  # without locks, several jobs may do the same work
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
        if not done.exists():
            fill()
            done.touch()
