"""The studies that there are: ours, and those in the folder `studies` of the user's project."""

import keyword
import re
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

from nested_resetting.errors import InputError
from nested_resetting.pipeline.places import ROOT, STUDIES

RULE_FILE, SETTINGS_FILE, ENVIRONMENT_FILE = "rules.smk", "settings.yaml", "environment.yaml"
SIMULATIONS_FILE = "simulations.py"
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
    rule_file: Path | None  # without one, the study gets the standard rules

    @cached_property
    def declared(self) -> dict[str, Any]:
        """The names that the study's own module `configuration` defines, if it has a schema too.

        `expand` and `complete` are functions that change the settings, before and after the schema
        is applied. `PLACE` is the study's folder within `results` and `figures`, if that is not its
        name, and `OTHER_FOLDERS` are further ones that no other study may take.
        """
        files = (self.folder / name for name in (SCHEMA_FILE, "configuration.py"))
        if self.folder.parent != STUDIES or not all(file.exists() for file in files):
            return {}
        return vars(import_module(f"nested_resetting.studies.{self.name}.configuration"))

    @property
    def place(self) -> str:
        """The study's folder within `results` and within `figures`, or "" if it lies on top."""
        return str(self.declared.get("PLACE", self.name))


def project_among(folders: Iterable[Path]) -> Path:
    """The first of these folders that holds a study, or else the first of them."""
    candidates = [folder.absolute() for folder in folders]
    with_studies = (each for each in candidates if _studies_in(each / "studies"))
    return next(with_studies, candidates[0])


def studies_of(project: Path) -> dict[str, Study]:
    """All studies by name. The user's come last."""
    studies = {study.name: study for study in our_studies()}
    for study in _studies_in(project / "studies"):
        try:
            require_free(study.name)
            studies[study.name] = study
        except InputError as error:
            if study.rule_file:
                raise InputError(f"{study.folder}: {error}") from None
            print(f"Warning: {study.folder} is not taken for a study: {error}", file=sys.stderr)
    return studies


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


def require_free_for_the_standard_rules(name: str) -> None:
    """Refuse a name with which the standard rules could not run.

    `require_free` allows these names, since a study's own file may name its rules as it likes.
    """
    if name in _COMMANDS:
        raise InputError(f"{name!r} is a command of ./run; give your study another name")
    on_top = (study for study in our_studies() if not study.place)
    figures = {path.stem.casefold() for study in on_top for path in study.folder.glob("captions/*")}
    rules = {f"{step}_{name}" for step in ("tabulate", "judge", "draw")}
    if name.casefold() in figures or rules & _our_rules():
        raise InputError(f"one of our figures or rules is named {name!r}; give yours another name")


def _our_rules() -> set[str]:
    files = [ROOT / "Snakefile", _STEPS, *(study.rule_file for study in our_studies())]
    texts = (file.read_text(encoding="utf-8") for file in files if file)
    rules = {rule for text in texts for rule in _RULE.findall(text)}
    return rules | {f"draw_{study.name}" for study in our_studies() if study.rule_file}


@cache
def our_studies() -> list[Study]:
    """Find our studies: those with a rule file in workflow/rules, and any others in our folder."""
    apart = {path.stem: path for path in sorted(_RULES.glob("*.smk")) if path != _STEPS}
    studies = [Study(name, STUDIES / name, path) for name, path in apart.items()]
    return studies + [study for study in _studies_in(STUDIES) if study.name not in apart]


def _studies_in(folder: Path) -> list[Study]:
    """The folders within this one that have rules, settings or simulations."""
    marks = (RULE_FILE, SETTINGS_FILE, SIMULATIONS_FILE)
    places = sorted({path.parent for name in marks for path in folder.glob(f"[!.]*/{name}")})
    return [
        Study(place.name, place, place / RULE_FILE if (place / RULE_FILE).exists() else None)
        for place in places
    ]
