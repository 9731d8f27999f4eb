"""The studies that there are: ours, and those in the folder `studies` of the user's project."""

import keyword
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

from nested_resetting.errors import InputError
from nested_resetting.pipeline.places import ROOT, STUDIES

RULE_FILE, SETTINGS_FILE, ENVIRONMENT_FILE = "rules.smk", "settings.yaml", "environment.yaml"
SCHEMA_FILE = "schema.yaml"  # only our studies have one
_RULES = ROOT / "workflow/rules"
_STEPS = _RULES / "steps.smk"  # the one rule file there that belongs to no study
_COMMANDS = ("test", "python")  # ./run would not take these for targets
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,49}")
_RULE = re.compile(r"^(?:rule|use rule \w+ as) (\w+)", re.MULTILINE)


@dataclass(frozen=True)
class Study:
    name: str
    folder: Path  # of its modules, its captions and its settings
    rule_file: Path

    @property
    def is_users(self) -> bool:
        return self.folder.parent != STUDIES

    @cached_property
    def declared(self) -> dict[str, Any]:
        """The names that the study's own module `configuration` defines, if it has a schema too.

        `expand` and `complete` are functions that change the settings, before and after the schema
        is applied. `PLACE` is the study's folder within `results` and `figures`, if that is not its
        name, and `OTHER_FOLDERS` are further ones that no other study may take.
        """
        files = (self.folder / name for name in (SCHEMA_FILE, "configuration.py"))
        if self.is_users or not all(file.exists() for file in files):
            return {}
        return vars(import_module(f"nested_resetting.studies.{self.name}.configuration"))

    @property
    def place(self) -> str:
        """The study's folder within `results` and within `figures`, or "" if it lies on top."""
        return str(self.declared.get("PLACE", self.name))


def project_among(folders: Iterable[Path]) -> Path:
    """The first of these folders that holds a study, or else the first of them."""
    candidates = [folder.absolute() for folder in folders]
    with_studies = (each for each in candidates if _with_rule_files(each / "studies"))
    return next(with_studies, candidates[0])


def studies_of(project: Path) -> dict[str, Study]:
    """All studies by name. The user's come last."""
    users = _with_rule_files(project / "studies")
    for study in users:
        try:
            require_free(study.name)
        except InputError as error:
            raise InputError(f"{study.folder}: {error}") from None
    return {study.name: study for study in [*our_studies(), *users]}


def require_free(name: str) -> None:
    """Refuse a name that cannot be that of a user's study."""
    if not _NAME.fullmatch(name) or keyword.iskeyword(name):
        raise InputError(
            f"a study cannot be named {name!r}: its name is that of a Python package and of a "
            "rule, so it needs a letter and then up to 49 letters, digits or underscores"
        )
    ours = our_studies()
    if name.casefold() in {study.name.casefold() for study in ours}:
        raise InputError(f"one of our studies is named {name!r}; give yours another name")
    folders = {"benchmarks"}  # within `logs`
    for study in ours:
        folders |= {study.place, *study.declared.get("OTHER_FOLDERS", ())}
    if name.casefold() in folders or name in _our_rules():
        raise InputError(f"one of our rules or folders is named {name!r}; give yours another name")


def require_free_for_a_new_study(name: str) -> None:
    """Refuse a name with which the study that --new-study writes could not run.

    This is stricter than `require_free`, since an existing study may name its rules as it likes.
    """
    require_free(name)
    if name in _COMMANDS:
        raise InputError(f"{name!r} is a command of ./run; give your study another name")
    on_top = (study for study in our_studies() if not study.place)
    figures = {path.stem.casefold() for study in on_top for path in study.folder.glob("captions/*")}
    rules = {f"{step}_{name}" for step in ("tabulate", "judge", "draw")}
    if name.casefold() in figures or rules & _our_rules():
        raise InputError(f"one of our figures or rules is named {name!r}; give yours another name")


def _our_rules() -> set[str]:
    files = [ROOT / "Snakefile", _STEPS, *(study.rule_file for study in our_studies())]
    return {rule for file in files for rule in _RULE.findall(file.read_text(encoding="utf-8"))}


@cache
def our_studies() -> list[Study]:
    """Find our studies, by their rule files in workflow/rules or in their own folders."""
    apart = sorted(path for path in _RULES.glob("*.smk") if path != _STEPS)
    studies = [Study(path.stem, STUDIES / path.stem, path) for path in apart]
    return studies + _with_rule_files(STUDIES)


def _with_rule_files(folder: Path) -> list[Study]:
    paths = sorted(folder.glob(f"[!.]*/{RULE_FILE}"))
    return [Study(path.parent.name, path.parent, path) for path in paths]
