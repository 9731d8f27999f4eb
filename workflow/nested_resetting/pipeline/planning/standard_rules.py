"""The rules of a study that has no rule file: the standard file, with the study's names filled in.

All that the standard file takes for granted is checked here, so that a file or a function which is
missing or misspelt is reported before any job starts.
"""

import json
import re
from difflib import get_close_matches
from pathlib import Path

from nested_resetting.errors import InputError, shown, suggestion
from nested_resetting.pipeline.catalogue import (
    SETTINGS_FILE,
    SIMULATIONS_FILE,
    Study,
    require_free_for_the_standard_rules,
)
from nested_resetting.pipeline.places import STANDARD_RULES, STATE
from nested_resetting.pipeline.planning.outline import Outline, defines, require
from nested_resetting.pipeline.records.digests import joined
from nested_resetting.storage.atomic import write_text

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,99}")  # of a table or a figure
_OPTIONAL = (SETTINGS_FILE, "claims.py", "quotes.py", "summary.py", "figures", "captions")
_BETWEEN_RULES = "\n\n\n"


def rule_file_of(study: Study) -> Path:
    """The study's own rule file, or else a file with its standard rules."""
    if study.rule_file:
        return study.rule_file
    text = standard_rules(study)
    path = (STATE / "rules" / f"{study.name}-{joined([text])}.smk").absolute()
    if not path.exists():
        write_text(path, text)
    return path


def standard_rules(study: Study) -> str:
    """The text of the standard rule file for this study."""
    if study.is_users:
        require_free_for_the_standard_rules(study.name)
    folder = study.folder
    _refuse_misspelt_files(folder)
    Outline(folder / SIMULATIONS_FILE).function("simulate")
    tables, figures = _tables_in(folder / "tables.py"), _figures_in(folder)
    has_claims = defines(folder / "claims.py", "claims", "tables")
    has_opening = defines(folder / "summary.py", "opening", "settings", "tables", by_name=False)
    names = {
        '"my_study.claims.claims"': f'"{study.name}.claims.claims"' if has_claims else '""',
        '"my_table"': ", ".join(map(json.dumps, tables)),
        "my_study": study.name,
    }
    parts = []
    for part in STANDARD_RULES.read_text(encoding="utf-8").split(_BETWEEN_RULES):
        if "my_figure" in part:
            parts += [_filled(part, names | _names_of(study, figure)) for figure in figures]
        elif has_opening or "opened_by" not in part:
            parts.append(_filled(part, names))
    return _BETWEEN_RULES.join(parts)


def _names_of(study: Study, figure: str) -> dict[str, str]:
    """The figure that has the study's name is drawn by the rule `draw_STUDY`."""
    end = "" if figure == study.name else f"__{figure}"
    return {
        "draw_my_study": f"draw_{study.name}{end}".replace("-", "_"),
        "draw.log": f"draw{end}.log",
        "my_figure": figure,
    }


def _filled(text: str, names: dict[str, str]) -> str:
    """Replace all placeholders in one pass, since a name of the user's may look like one."""
    pattern = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    return re.sub(pattern, lambda found: names[found[0]], text)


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
