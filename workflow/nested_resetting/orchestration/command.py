"""The `nested-resetting` command: Snakemake, on the bundled workflow, in the current folder."""

import argparse
import hashlib
import json
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import reduce
from pathlib import Path

from nested_resetting.machine import called_from
from nested_resetting.orchestration.environment import STATE, seldom_collect_garbage, writable_cache
from nested_resetting.reading.text import read_text
from nested_resetting.settings.reader import POINTER, read_layer
from nested_resetting.storage.atomic import write_text
from nested_resetting.validation import InputError
from nested_resetting.version import __version__

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the workflow inside the package; a checkout has it around the package.
BUNDLE = _PACKAGE / "bundle" if (_PACKAGE / "bundle").is_dir() else _PACKAGE.parents[1]

_SETTING_OPTIONS = {
    "--configfile": "--configfile",
    "--configfiles": "--configfile",
    "--config": "--config",
    "-C": "--config",
}
_HELP = """\
Reproduce the figures of arXiv:2502.03225 and check its claims, in the current folder.
A config.yaml found there is used."""
_EXAMPLES = """\
Every other argument goes to Snakemake (see snakemake --help). For example:
  -n                                   list the jobs, and run none
  figures/fig3_correlations.pdf        make one figure
  networks                             make the results for the configured networks
  dynamics                             draw the chain's relaxation and lagged correlations
  outlook                              answer the paper's open questions
  --verbose                            show Snakemake's full output
  --config 'model={reset_rate: 2}'     change a setting
  --profile slurm                      run the simulations on a SLURM cluster
  --report-after-run --report report.html
                                       also write the HTML report"""


def main(arguments: Sequence[str] | None = None) -> None:
    given = list(sys.argv[1:] if arguments is None else arguments)
    seldom_collect_garbage()
    options, _ = _parser().parse_known_args(given)
    try:
        if options.init:
            _write_config()
            return
        given = _with_bundled_profile(_with_all_settings(given))
        writable_cache()  # Snakemake stops if it has none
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
        folders = (called_from() / name, Path(name), bundled)
        if split[place - 1] == "--profile":
            split[place] = next((str(folder) for folder in folders if folder.is_dir()), name)
    return split


def _with_all_settings(arguments: list[str]) -> list[str]:
    """Of a repeated --config or --configfile, Snakemake keeps only the last. Here all count."""
    end = arguments.index("--") if "--" in arguments else len(arguments)
    found: dict[str, list[str]] = {"--configfile": [], "--config": []}
    rest: list[str] = []
    taking = rest
    for argument in arguments[:end]:
        option, _, value = argument.partition("=")
        if option in _SETTING_OPTIONS:
            (own := found[_SETTING_OPTIONS[option]]).extend([value] if value else [])
            taking = rest if value else own
        else:
            taking = rest if argument.startswith("-") else taking
            taking.append(argument)
    if found["--configfile"]:
        rest += ["--configfile", *map(_readable, found["--configfile"])]
    if found["--config"]:
        rest += ["--config", *_joined(found["--config"])]
    return rest + arguments[end:]


def _joined(entries: list[str]) -> list[str]:
    """A section that is given twice is merged, as two files would be."""
    from snakemake.cli import parse_config

    if len({entry.partition("=")[0] for entry in entries}) == len(entries):
        return entries
    from nested_resetting.settings.layers import merged_settings

    try:
        values = reduce(merged_settings, (parse_config([entry]) for entry in entries))
    except ValueError as error:
        raise InputError(f"--config: {error}") from None
    return [f"{key}={json.dumps(value)}" for key, value in values.items()]


def _readable(name: str) -> str:
    """Snakemake parses each --configfile before the workflow can, and explains faults poorly.

    So faults are found here, and a file that is valid but beyond Snakemake is swapped for a
    pointer to it, which the workflow follows.
    """
    from snakemake.common.configfile import load_configfile

    file = nearby if (nearby := called_from() / name).is_file() else Path(name)
    if not file.exists() and file.suffix not in {".yaml", ".yml", ".json"}:
        raise InputError(f"{name!r} was taken for a config file; put -- before targets")
    read_layer(file)
    with suppress(Exception):
        load_configfile(file)
        return str(file)
    content = json.dumps({POINTER: str(file.absolute())})
    write_text(
        pointer := STATE / f"{hashlib.sha256(content.encode()).hexdigest()[:16]}.json", content
    )
    return str(pointer)
