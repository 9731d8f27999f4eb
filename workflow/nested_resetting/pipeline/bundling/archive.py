"""Write the archive, after a check that its files are enough to plan the run again."""

import gzip
import json
import os
import platform
import shutil
import subprocess
import sys
import tarfile
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from nested_resetting.errors import InputError, plural
from nested_resetting.pipeline.bundling.contents import Contents, Files, our_own_files
from nested_resetting.pipeline.bundling.requirements import pins_for
from nested_resetting.pipeline.configuration.to_yaml import as_yaml
from nested_resetting.pipeline.places import ROOT
from nested_resetting.storage.atomic import whole_file
from nested_resetting.version import __version__

_ENDINGS = (".tar.gz", ".tgz")
_TEMPLATE = ROOT / "workflow/archive"
_PROGRAM = "nested-resetting"  # the folder of our own files
_RECORDED = ("numpy", "numba", "randompack")  # the packages that decide a simulation's numbers
_DATE = 946684800  # of every file, so that equal contents give equal bytes; it is 1 January 2000


def folder_in(archive: Path) -> str:
    """The name of the one folder to which the archive unpacks."""
    for ending in _ENDINGS:
        if archive.name.endswith(ending) and (name := archive.name.removesuffix(ending)).strip("."):
            return name
    raise InputError(f"--bundle takes the name of a file such as gap.tar.gz, got {archive.name!r}")


def write_bundle(archive: Path, contents: Contents) -> str:
    """Write the archive, and return a line that describes it."""
    inputs = {name: path for name, path in contents.inputs.items() if path != archive}
    program = {f"{_PROGRAM}/{name}": path for name, path in our_own_files().items()}
    with TemporaryDirectory() as scratch:
        written = _written(Path(scratch), contents, sorted(inputs))
        for name in (name for name in inputs if name.split("/")[0] in (*written, _PROGRAM)):
            raise InputError(
                f"a job has used {name}, but a bundle needs that name; rename the file"
            )
        _require_a_plan(Path(scratch), inputs, contents.targets)
        files = inputs | contents.outputs | program | written
        with (
            whole_file(archive) as file,
            gzip.GzipFile("", "wb", 6, file, mtime=0) as packed,
            tarfile.open(fileobj=packed, mode="w") as tar,
        ):
            for name, path in sorted(files.items()):
                _add(tar, f"{folder_in(archive)}/{name}", path)
    size = archive.stat().st_size / 1e6
    tables = plural(sum(name.endswith(".csv") for name in contents.outputs), "table")
    return f"Wrote {archive} ({size:.1f} MB). Its script run makes {tables} again, and compares."


def _written(folder: Path, contents: Contents, inputs: list[str]) -> Files:
    """Write the files that only a bundle has."""
    made_with = {name: contents.versions[name] for name in _RECORDED if name in contents.versions}
    for name, was in made_with.items():
        if was != version(name):
            print(
                f"Warning: the results were made with {name} {was}, but the bundle names the "
                f"installed {version(name)}. If its tables differ, bundle again with --forceall.",
                file=sys.stderr,
            )
    manifest = {
        "nested_resetting": __version__,
        "python": platform.python_version(),
        "made_with": made_with,
        "inputs": ["config.yaml", *inputs],
        "targets": contents.targets,
    }
    texts = {
        "run": (_TEMPLATE / "run.py").read_text("utf-8"),
        "README.md": (_TEMPLATE / "README.md").read_text("utf-8"),
        "bundle.json": json.dumps(manifest, indent=2) + "\n",
        "config.yaml": as_yaml(contents.settings),
        "requirements.txt": "".join(f"{pin}\n" for pin in pins_for(contents.code)),
    }
    for name, text in texts.items():
        (folder / name).write_text(text, "utf-8")
    (folder / "run").chmod(0o755)
    return {name: folder / name for name in texts}


def _require_a_plan(folder: Path, inputs: Files, targets: list[str]) -> None:
    """Plan the run from the bundle's files alone. No record tells what a rule file has read."""
    for name, path in inputs.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, folder / name)
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(ROOT / "Snakefile")]
    command += ["--cores", "1", "--dry-run", "--quiet", "rules", "--", *targets]
    plain = {
        name: os.environ[name]
        for name in os.environ
        if not name.startswith(("SNAKEMAKE_", "NESTED_RESETTING_"))
    }
    done = subprocess.run(command, cwd=folder, env=plain, capture_output=True, text=True)
    if done.returncode:
        said = "\n".join((done.stderr + done.stdout).strip().splitlines()[:12])
        raise InputError(
            "the bundle would not run, so it is not written. Move any file that a rule file needs "
            f"into its study's folder. Snakemake said:\n{said.replace(f'{folder}/', '')}"
        )


def _add(tar: tarfile.TarFile, name: str, path: Path) -> None:
    """Add the file's content, with no owner. A link is stored as the file to which it leads."""
    entry, status = tarfile.TarInfo(name), path.stat()
    entry.size, entry.mtime = status.st_size, _DATE
    entry.mode = 0o755 if status.st_mode & 0o100 else 0o644
    with path.open("rb") as file:
        tar.addfile(entry, file)
