"""What the standard rules need to know of a study, which has no rule file of its own.

All that they take for granted is checked here, so that a file or a function which is missing or
misspelt is reported before any job starts.
"""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from nested_resetting.errors import InputError, shown, suggestion
from nested_resetting.pipeline.catalogue import (
    SETTINGS_FILE,
    SIMULATIONS_FILE,
    Study,
    require_free_for_the_standard_rules,
)
from nested_resetting.pipeline.planning.outline import Outline, defines, require

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,99}")  # of a table or a figure
_OPTIONAL = (SETTINGS_FILE, "claims.py", "quotes.py", "summary.py", "figures", "captions")


@dataclass(frozen=True)
class Parts:
    """The names of a study's tables and figures, and those of its optional functions or else ""."""

    tables: list[str]
    figures: list[str]
    claims: str
    opening: str


def parts_of(study: Study) -> Parts:
    require_free_for_the_standard_rules(study.name)
    folder = study.folder
    _refuse_misspelt_files(folder)
    Outline(folder / SIMULATIONS_FILE).function("simulate")
    tables, figures = _tables_in(folder / "tables.py"), _figures_in(folder)
    has_claims = defines(folder / "claims.py", "claims", "tables")
    has_opening = defines(folder / "summary.py", "opening", "settings", "tables", by_name=False)
    claims = f"{study.name}.claims.claims" if has_claims else ""
    return Parts(tables, figures, claims, f"{study.name}.summary.opening" if has_opening else "")


def _refuse_misspelt_files(folder: Path) -> None:
    """An optional file with a misspelt name would be passed over without a word."""
    present = [path.name for path in folder.iterdir()]
    for name in (name for name in _OPTIONAL if name not in present):
        kind = Path(name).suffix[:2]  # .yml is taken for .yaml, but a data file for no code
        by_stem = {Path(f).stem.casefold(): f for f in present if Path(f).suffix[:2] == kind}
        if close := get_close_matches(Path(name).stem, by_stem, n=1, cutoff=0.82):
            raise InputError(
                f"{folder / by_stem[close[0]]} would be passed over. Name it {name} if you mean "
                "that, or else give it a less similar name"
            )


def _tables_in(path: Path) -> list[str]:
    require(path, "tabulate", "points")
    names = Outline(path).constant("TABLES")
    if not (names and isinstance(names, list | tuple) and all(type(n) is str for n in names)):
        raise InputError(
            f'{path} must list the names of its tables, written out as in TABLES = ["gaps"]'
        )
    return _checked(list(names), f"{path}: a table")


def _figures_in(folder: Path) -> list[str]:
    """The figures' names. A file whose name begins with _ is a helper."""
    paths = sorted(folder.glob("figures/[!_.]*.py"))
    for path in paths:
        require(path, "draw", "tables", by_name=False)
    names = _checked([path.stem for path in paths], f"{folder / 'figures'}: a figure")
    for caption in folder.glob("captions/[!_.]*.rst"):
        if caption.stem not in names:
            raise InputError(f"{caption} belongs to no figure{suggestion(caption.stem, names)}")
    return names


def _checked(names: list[str], what: str) -> list[str]:
    for name in names:
        if not _NAME.fullmatch(name):
            raise InputError(f"{what} may have letters, digits, _ and - in its name, got {name!r}")
    if len({name.casefold().replace("-", "_") for name in names}) < len(names):
        raise InputError(f"{what} needs a name of its own, got {shown(names)}")
    return names
