"""Make a virtual environment from a hashed lock, unless it is ready. Standard library only."""

import fcntl
import hashlib
import os
import platform
import re
import subprocess
import sys
import sysconfig
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def ensure(folder: Path, lock: Path) -> None:
    """Set the environment up, unless its stamp shows that it is complete.

    The stamp is written last, so a set-up that was cut short starts afresh.
    It also lists the environment's files, because clusters purge unused files from scratch.
    """
    stamp, python = folder / "ready", folder / "bin/python"
    wanted = hashlib.sha256(lock.read_bytes() + bytes(folder)).hexdigest()

    def work_ahead() -> str:
        digest, *files = (stamp.read_text("utf-8") if stamp.exists() else "").split("\n")
        if digest != wanted or not python.exists():
            return f"Setting up {folder.name} from {lock.name}. This happens once."
        if lost := set(files) - _files_in(folder):
            return f"Setting up {folder.name} again, since it has lost files, such as {min(lost)}."
        return ""

    if not work_ahead():
        return
    with folder.with_name(f"{folder.name}.lock").open("w") as guard:
        with suppress(OSError):  # some file systems have no locks
            fcntl.flock(guard, fcntl.LOCK_EX)
        if work := work_ahead():
            print(work, file=sys.stderr)
            stamp.unlink(missing_ok=True)
            _install(folder, python, lock)
            stamp.write_text("\n".join([wanted, *sorted(_files_in(folder))]), "utf-8")


def _files_in(folder: Path) -> set[str]:
    """The paths within the folder, apart from bytecode, which Python writes again by itself."""
    found, start = set(), len(str(folder)) + 1
    for place, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if name != "__pycache__"]
        found |= {f"{place}/{name}"[start:] for name in names}
    return found


def _install(folder: Path, python: Path, lock: Path) -> None:
    """Install the lock with uv, which is fast, or else with pip, which may know of a mirror.

    uv leaves each module to be compiled on its first import. Compiling all would take a minute.
    """
    base = Path(sys.executable).resolve()  # this may be the environment that is about to be cleared
    if said := _failure(base, "-m", "venv", "--clear", folder):
        sys.exit(f"{said}Error: Python cannot make an environment; Debian needs python3-venv.")
    pip = (python, "-m", "pip", "install", "-q", "--no-user", "--require-hashes", "-r")
    uv = (python, "-m", "uv", "pip", "install", "-q", "--require-hashes")
    only_uv = folder / "uv.txt"
    only_uv.write_text(re.findall(r"^uv==.*\n(?: +--hash.*\n)+", lock.read_text(), re.MULTILINE)[0])
    by_uv = not _failure(*pip, only_uv) and not _failure(*uv, "--python", python, "-r", lock)
    if not by_uv and (said := _failure(*pip, lock)):
        sys.exit(
            f"{said}Error: the packages could not be installed. That needs a package index, and "
            f"Linux with glibc on x86-64 or ARM, or Apple silicon; this is {platform.platform()}."
        )
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": str(folder)}))
    if not (packages / "snakemake").is_dir():
        sys.exit("Error: the packages were put elsewhere. Is a target or prefix set in pip.conf?")
    (packages / "nested_resetting.pth").write_text(f"{ROOT / 'workflow'}\n")


def _failure(*command: str | Path) -> str:
    """The end of what the command said, if it failed."""
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False)
    lines = done.stdout.decode(errors="replace").splitlines()[-20:]
    return "\n".join(lines) + "\n" if done.returncode else ""


if __name__ == "__main__":
    try:
        ensure(ROOT / sys.argv[1], ROOT / sys.argv[2])
    except KeyboardInterrupt:
        sys.exit("The set-up was interrupted. The same command starts it again.")
    except OSError as error:
        sys.exit(f"Error: the set-up failed: {error}")
