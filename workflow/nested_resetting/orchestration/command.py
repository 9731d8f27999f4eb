"""The `nested-resetting` command: Snakemake, on the bundled workflow, in the current folder."""

import argparse
import hashlib
import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from nested_resetting.orchestration.caches import STATE
from nested_resetting.settings.reader import POINTER, read_layer
from nested_resetting.storage.atomic import write_text
from nested_resetting.reading.text import read_text
from nested_resetting.validation import InputError
from nested_resetting.version import __version__

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the workflow inside the package; a checkout has it around the package.
BUNDLE = _PACKAGE / "bundle" if (_PACKAGE / "bundle").is_dir() else _PACKAGE.parents[1]

_HELP = """\
Reproduce the figures of arXiv:2502.03225 and check its claims, in the current folder.
A config.yaml found there is used."""
_EXAMPLES = """\
Every other argument goes to Snakemake (see snakemake --help). For example:
  -n                                   list the jobs, and run none
  figures/fig3_correlations.pdf        make one figure
  networks                             make the results for the configured networks
  dynamics                             draw the chain's relaxation and lagged correlations
  --config 'model={reset_rate: 2}'     change a setting
  --profile slurm                      run the simulations on a SLURM cluster
  --report-after-run --report report.html
                                       also write the HTML report"""


def main(arguments: Sequence[str] | None = None) -> None:
    given = list(sys.argv[1:] if arguments is None else arguments)
    options, _ = _parser().parse_known_args(given)
    try:
        if options.init:
            _write_config()
            return
        given = _with_readable_configs(_with_bundled_profile(given), options.configfile)
        _find_a_cache()
    except (InputError, OSError) as error:
        sys.exit(f"Error: {error}")
    from snakemake.cli import main as snakemake

    snakemake(["--snakefile", str(BUNDLE / "Snakefile"), *given])


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="nested-resetting",
        usage="%(prog)s [--init] [snakemake arguments]",
        description=_HELP,
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    parser.add_argument(
        "--init", action="store_true", help="write a commented config.yaml and stop"
    )
    parser.add_argument(
        "--configfile",
        "--configfiles",
        nargs="+",
        default=[],
        metavar="FILE",
        help="settings to lay over config.yaml",
    )
    return parser


def _write_config() -> None:
    if Path("config.yaml").exists():
        raise InputError("config.yaml is already here; move it away to get a fresh one")
    write_text("config.yaml", read_text(BUNDLE / "config.yaml"))
    print("Wrote config.yaml. Edit it, and run nested-resetting.")


def _with_bundled_profile(arguments: list[str]) -> list[str]:
    """`--profile slurm` and `--profile profiles/slurm` work from any folder."""
    split = [
        part for a in arguments for part in (a.split("=", 1) if a.startswith("--profile=") else [a])
    ]
    for place, name in enumerate(split[1:], 1):
        bundled = BUNDLE / "profiles" / name.removeprefix("profiles/")
        if split[place - 1] == "--profile" and not Path(name).exists() and bundled.is_dir():
            split[place] = str(bundled)
    return split


def _with_readable_configs(arguments: list[str], files: list[str]) -> list[str]:
    """Snakemake parses each --configfile before the workflow can, and explains faults poorly.

    So faults are found here, and a file that is valid but beyond Snakemake is swapped for a
    pointer to it, which the workflow follows.
    """
    from snakemake.common.configfile import load_configfile

    for file in files:
        if not Path(file).exists() and Path(file).suffix not in {".yaml", ".yml", ".json"}:
            raise InputError(f"{file!r} was taken for a config file; put -- before targets")
        read_layer(Path(file))
        try:
            load_configfile(file)
        except Exception:
            content = json.dumps({POINTER: str(Path(file).absolute())})
            pointer = STATE / f"{hashlib.sha256(content.encode()).hexdigest()[:16]}.json"
            write_text(pointer, content)
            swaps = {file: str(pointer), f"--configfile={file}": f"--configfile={pointer}"}
            arguments = [swaps.get(argument, argument) for argument in arguments]
    return arguments


def _find_a_cache() -> None:
    """Snakemake keeps a cache in the home folder, and stops if it cannot."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "snakemake"
    try:
        write_text(cache / f".probe-{os.getpid()}", "")
        (cache / f".probe-{os.getpid()}").unlink()
    except OSError:
        os.environ["XDG_CACHE_HOME"] = str((STATE / "cache").absolute())
