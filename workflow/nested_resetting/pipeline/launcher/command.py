"""The `nested-resetting` command: Snakemake, on the bundled workflow, in the current folder."""

import argparse
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from nested_resetting.errors import InputError
from nested_resetting.pipeline.bundling.archive import folder_in
from nested_resetting.pipeline.launcher.new_study import write_rules, write_study
from nested_resetting.pipeline.launcher.options import Options
from nested_resetting.pipeline.launcher.pruning import prune
from nested_resetting.pipeline.launcher.supervision import run_snakemake
from nested_resetting.pipeline.places import ROOT
from nested_resetting.pipeline.planning.handover import KEEP_VARIABLE
from nested_resetting.storage.atomic import write_text
from nested_resetting.version import __version__

_HELP = """\
Reproduce the figures of arXiv:2502.03225 and check its claims, in the current folder.
A config.yaml found there is used, and so are your own studies in studies/."""
_TARGET = re.compile(r'^rule (\w+):\n +"""(.*)"""$', re.MULTILINE)
_EXAMPLES = """\
Every other argument goes to Snakemake (see snakemake --help). For example:
  -n                                   list the jobs, and run none
  figures/fig3_correlations.pdf        make one figure
  NAME                                 make the results of your study in studies/NAME
  --verbose                            show Snakemake's full output
  --config 'model={reset_rate: 2}'     change a setting
  --profile slurm                      run the simulations on a SLURM cluster
  --report-after-run --report report.html
                                       also write the HTML report"""


def main(arguments: Sequence[str] | None = None) -> None:
    given = list(sys.argv[1:] if arguments is None else arguments)
    try:
        own = _parser().parse_known_args(given)[0]
        if own.init:
            _write_config()
        elif own.new_study is not None:
            write_study(own.new_study, Path())
        elif own.new_rules is not None:
            write_rules(own.new_rules, Path())
        elif own.prune:
            options = Options([each for each in given if each not in ("--prune", "--yes")])
            prune(options.folder, asking=not own.yes, is_dry=options.is_dry)
        else:
            if own.keep_simulations:
                os.environ[KEEP_VARIABLE] = "1"
                given.remove("--keep-simulations")
            bundle = None if own.bundle is None else _archive(own.bundle)
            sys.exit(run_snakemake(Options(_without_bundle(given)), bundle))
    except (InputError, OSError) as error:
        sys.exit(f"Error: {error}")


def _archive(name: str) -> Path:
    """The path of a bundle. A name that cannot be one is refused before the run."""
    folder_in(path := Path(os.path.abspath(name)))
    return path


def _without_bundle(arguments: list[str]) -> list[str]:
    pairs = zip(["", *arguments], arguments, strict=False)
    return [each for last, each in pairs if "--bundle" not in (last, each.partition("=")[0])]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="nested-resetting",
        usage="%(prog)s [--init | --new-study NAME | --new-rules NAME] [snakemake arguments]",
        description=_HELP,
        epilog=f"{_targets()}\n\n{_EXAMPLES}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    parser.add_argument(
        "--init", action="store_true", help="write a commented config.yaml and stop"
    )
    parser.add_argument(
        "--new-study", metavar="NAME", help="write a small working study to studies/NAME and stop"
    )
    parser.add_argument(
        "--new-rules",
        metavar="NAME",
        help="write the standard rules of a study to studies/NAME/rules.smk and stop",
    )
    parser.add_argument(
        "--bundle",
        metavar="FILE.tar.gz",
        help="bring the targets up to date, and write an archive that can make them again",
    )
    parser.add_argument(
        "--keep-simulations",
        action="store_true",
        help="keep the simulations that a change of code or packages has outdated, if the quickest "
        "of them still gives the same numbers",
    )
    parser.add_argument(
        "--prune",
        action="store_true",
        help="list the stored files that no path in results shows, ask, delete them and stop",
    )
    parser.add_argument("--yes", action="store_true", help="with --prune, do not ask")
    parser.add_argument(
        "--configfile",
        "--configfiles",
        nargs="+",
        default=[],
        metavar="FILE",
        help="settings to lay over config.yaml",
    )
    return parser


def _targets() -> str:
    """List the targets of the Snakefile, each with its docstring."""
    found = _TARGET.findall((ROOT / "Snakefile").read_text("utf-8"))
    return "\n".join(["targets:", *(f"  {name:16}{about}" for name, about in found)])


def _write_config() -> None:
    if Path("config.yaml").exists():
        raise InputError("config.yaml is already here; move it away to get a fresh one")
    write_text("config.yaml", (ROOT / "config.yaml").read_text("utf-8"))
    print("Wrote config.yaml. Edit it, and run nested-resetting.")
