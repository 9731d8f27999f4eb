"""Turn the launcher's command line into Snakemake's, and into the layers of the configuration."""

import argparse
import os
import sys
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any

from nested_resetting.errors import InputError
from nested_resetting.machine import usable_cores
from nested_resetting.pipeline.configuration.config_files import (
    CONFIG_FILES,
    CONFIG_VALUES,
    Layer,
    option_layer,
    read_layer,
)
from nested_resetting.pipeline.launcher.profiles import profile_folder, settings_in
from nested_resetting.pipeline.places import ROOT


class Options:
    """The user's options. Unlike Snakemake, this keeps every repeated --config and --configfile."""

    def __init__(self, arguments: list[str]) -> None:
        end = arguments.index("--") if "--" in arguments else len(arguments)
        self._files: list[str] = []
        self._values: list[str] = []
        self._others = _translated(self._without_settings(arguments[:end]))
        self._targets = arguments[end:]
        self._given = given = _known().parse_known_args(self._others)[0]
        if not given.profile and (name := os.environ.get("SNAKEMAKE_PROFILE")):
            given.profile = [profile_folder(name)]
            self._others += ["--profile", *given.profile]
        profiles = [*(given.profile or ()), given.workflow_profile or "profiles/default"]
        self._profile = settings_in(profiles)
        self.folder = Path(str(self._chosen("directory") or "")).absolute()
        self.is_dry = bool(self._chosen("dry-run") or self._chosen("dryrun"))
        detailed = ("verbose", "printshellcmds", "debug-dag", "quiet", "logger")
        self.wants_own_output = self.is_dry or any(map(self._chosen, detailed))
        self.executor: str | None = self._chosen("executor")

    def snakemake_arguments(self) -> list[str]:
        """Snakemake's arguments, with our defaults for what the user and the profile leave open."""
        defaults = []
        if not (self._chosen("cores") or self._chosen("jobs")):
            defaults += ["--cores", str(usable_cores())]  # Snakemake's "all" overlooks a CPU quota
        if not self._chosen("scheduler"):
            defaults += ["--scheduler", "greedy"]  # the ILP scheduler stalls on many equal jobs
        if not ("rerun-incomplete" in self._profile or self._chosen("ignore-incomplete")):
            defaults += ["--rerun-incomplete"]  # after a crash, the same command carries on
        if not (self.wants_own_output or version("snakemake").startswith("8.")):
            defaults += ["--logger=brief"]
        place = ["--directory", str(self.folder)] if self._chosen("directory") else []
        snakefile = ["--snakefile", str(ROOT / "Snakefile")]
        return [*defaults, *snakefile, *self._others, *place, *self._targets]

    def layers(self) -> list[Layer]:
        files = [read_layer(_config_file(name)) for name in self._files]
        values = [option_layer(entry) for entry in self._values]
        return [read_layer(self._base_file()), *files, *values]

    def _base_file(self) -> Path:
        """The config.yaml of the working folder, or else of the current folder, or else our own."""
        choices = (self.folder / "config.yaml", Path("config.yaml"), ROOT / "config.yaml")
        base = next(filter(Path.exists, choices))
        callers = Path("config.yaml")
        used = [path.resolve() for path in (base, *map(_config_file, self._files))]
        if callers.exists() and callers.resolve() not in used:
            print(f"Settings come from {used[0]}, and not {callers.resolve()}.", file=sys.stderr)
        return base

    def _without_settings(self, arguments: list[str]) -> list[str]:
        others: list[str] = []
        taking = others
        for argument in arguments:
            option, _, value = argument.partition("=")
            if option in (*CONFIG_FILES, *CONFIG_VALUES):
                own = self._files if option in CONFIG_FILES else self._values
                own += [value] if value else []
                taking = others if value else own
            else:
                taking = others if argument.startswith("-") else taking
                taking.append(argument)
        return others

    def _chosen(self, option: str) -> Any:
        return getattr(self._given, option.replace("-", "_"), None) or self._profile.get(option)


def _known() -> argparse.ArgumentParser:
    """A parser for the few options of Snakemake that the launcher must know."""
    parser = argparse.ArgumentParser(prog="nested-resetting", add_help=False, allow_abbrev=False)
    parser.add_argument("--profile", action="append")
    for names in (
        "--cores -c",
        "--jobs -j",
        "--directory -d",
        "--executor -e",
        "--quiet -q",
        "--scheduler",
        "--workflow-profile",
        "--logger",
    ):
        parser.add_argument(*names.split(), nargs="?", const="all")
    for names in (
        "--dry-run --dryrun -n",
        "--printshellcmds -p",
        "--ignore-incomplete --ii",
        "--verbose",
        "--debug-dag",
        "--forceall -F",  # these three may share a dash with the others, as in -nF
        "--force -f",
        "--keep-going -k",
    ):
        parser.add_argument(*names.split(), action="store_true")
    return parser


def _translated(arguments: list[str]) -> list[str]:
    """Replace the values of the options that need it by what Snakemake should get."""
    split: list[str] = []
    for argument in arguments:
        is_joined = argument.partition("=")[0] in _TRANSLATIONS
        for part in argument.split("=", 1) if is_joined else [argument]:
            split.append(_TRANSLATIONS.get(split[-1] if split else "", str)(part))
    return split


def _kind_of_change(kind: str) -> str:
    """Translate the value of --list-changes, so that `params` lists the changed inputs.

    A job's settings are in its task, which is an input. So a new setting is a new input.

    For `params`, Snakemake 9 would list an output of every job, whether or not it has changed.
    """
    return "input" if kind == "params" else kind


_TRANSLATIONS: dict[str, Callable[[str], str]] = {
    "--profile": profile_folder,  # `slurm` and `profiles/slurm` work from any folder
    "--list-changes": _kind_of_change,
    "--lc": _kind_of_change,
}


def _config_file(name: str) -> Path:
    file = Path(name)
    if not file.exists() and file.suffix not in {".yaml", ".yml", ".json"}:
        raise InputError(f"{name!r} was taken for a config file; put -- before targets")
    return file
