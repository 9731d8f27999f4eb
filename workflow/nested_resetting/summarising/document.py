"""Gather what a summary states, and have Typst set it."""

import json
import re
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import typst

from nested_resetting.judging.tally import advice, by_group, counted, with_verdict
from nested_resetting.summarising.markup import parsed
from nested_resetting.summarising.opening import Opening, listed

ARXIV = "2502.03225"
TEMPLATES = sorted(Path(__file__).parent.glob("*.typ"))
# Release 0.4 recorded the code of a study apart from that of the simulator.
_DIGESTS = {"code": "digest of the simulations' code", "study_code": "digest of the study's code"}


@dataclass(frozen=True)
class Plate:
    """A figure's name, its PDF file and its caption."""

    name: str
    path: str
    caption: str


@dataclass(frozen=True)
class Recipe:
    """How to make the document again. `files` are the user's own, by name."""

    command: str
    settings: str
    files: Sequence[str]
    versions: Mapping[str, str]


def typeset(opening: Opening, plates: Sequence[Plate], claims: Path, recipe: Recipe) -> bytes:
    """The PDF file. It has only Typst's own fonts and no date, so equal inputs give equal bytes."""
    content = _first_page(opening) | _verdicts(claims) | _last_page(recipe)
    content["figures"] = [
        {
            "file": f"{index}.pdf",
            "number": label,
            "caption": parsed(plate.caption, f"the caption {plate.name}.rst"),
        }
        for index, (plate, label) in enumerate(zip(plates, _numbers(plates), strict=True))
    ]
    with TemporaryDirectory() as folder:
        for template in TEMPLATES:
            shutil.copyfile(template, Path(folder, template.name))
        for index, plate in enumerate(plates):
            shutil.copyfile(plate.path, Path(folder, f"{index}.pdf"))
        Path(folder, "content.json").write_text(json.dumps(content), encoding="utf-8")
        return typst.compile(str(Path(folder, "summary.typ")), ignore_system_fonts=True)


def _numbers(plates: Sequence[Plate]) -> list[str]:
    """The paper's figures keep the numbers in their names. Extra ones beside them are E1, E2..."""
    named = [re.match(r"fig(S?\d+)_", plate.name) for plate in plates]
    others = (f"E{k}" if any(named) else str(k) for k in range(1, len(plates) + 1))
    return [match[1] if match else next(others) for match in named]


def _first_page(opening: Opening) -> dict[str, Any]:
    where = "the summary's first page"
    return {
        "arxiv": ARXIV,
        "title": opening.title,
        "question": parsed(opening.question, where),
        "model": parsed(opening.model, where),
        "cautions": parsed(opening.cautions, where),
        "findings": parsed(opening.findings, where),
        "parameters": [(parsed(key, where), text) for key, text in opening.parameters.items()],
        "details": [(parsed(key, where), _one_line(text)) for key, text in opening.details.items()],
    }


def _verdicts(path: Path) -> dict[str, Any]:
    stored = json.loads(path.read_text(encoding="utf-8"))
    undecided, failed = (with_verdict(path, word) for word in ("inconclusive", "fails"))
    attention = []
    if failed:
        what = f"The table of claims says what was measured, and {path.stem}.md says how."
        attention.append(("fails", [claim["id"] for claim in failed], what))
    if undecided:
        why = _one_line(" ".join(advice(undecided)))
        attention.append(("inconclusive", [claim["id"] for claim in undecided], why))
    groups = by_group(stored["claims"])
    return {
        "tally": f"{counted(stored['claims'])}.",
        "attention": attention,
        "false_alarm_rate": f"{listed([100 * stored['false_alarm_rate']])}\N{NO-BREAK SPACE}%",
        "groups": [(name.capitalize(), list(map(_row, groups[name]))) for name in groups],
    }


def _row(claim: dict[str, Any]) -> dict[str, Any]:
    equation = "\N{EN DASH}" if claim["equation"] == "none" else claim["equation"]
    finding = re.sub(
        r"(?<![\w'])\d+(\.\d+)?e[+\N{MINUS SIGN}]\d+\b", _with_power_of_ten, claim["finding"]
    )
    finding = _one_line(finding).replace(" %", "\N{NO-BREAK SPACE}%")
    return claim | {"equation": equation, "finding": finding}


def _with_power_of_ten(match: re.Match[str]) -> str:
    return listed([float(match[0].replace("\N{MINUS SIGN}", "-"))])


def _last_page(recipe: Recipe) -> dict[str, Any]:
    versions = {**recipe.versions, "typst": version("typst")}
    versions |= {words: versions.pop(key) for key, words in _DIGESTS.items() if key in versions}
    return {
        "command": f"{recipe.command} --configfile settings.yaml",
        "files": " and ".join(recipe.files),
        "settings": recipe.settings,
        "versions": list(versions.items()),
    }


def _one_line(text: str) -> str:
    return " ".join(text.split())
