"""Gather what a summary states, and have Typst set it."""

import json
import re
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from inspect import cleandoc
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import typst

from nested_resetting.judging.tally import advice, by_group, counted, with_verdict
from nested_resetting.summarising.formulas import Tree
from nested_resetting.summarising.markup import parsed
from nested_resetting.summarising.opening import Opening, listed, times_ten_to

ARXIV = "2502.03225"
TEMPLATES = sorted(Path(__file__).parent.glob("*.typ"))


@dataclass(frozen=True)
class Plate:
    """A figure's name, its PDF file and its caption."""

    name: str
    path: str
    caption: Tree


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
        {"file": f"{index}.pdf", "number": label, "caption": plate.caption}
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
    authors = [opening.authors] if isinstance(opening.authors, str) else opening.authors
    return {
        "arxiv": ARXIV,
        "title": opening.title,
        "authors": [str(name) for name in authors if name],
        "question": _prose(opening.question, "question"),
        "model": _prose(opening.model, "model"),
        "cautions": _prose(opening.cautions, "cautions"),
        "findings": _prose(opening.findings, "findings"),
        "parameters": [(parsed(key, where), text) for key, text in opening.parameters.items()],
        "details": [(parsed(key, where), _one_line(text)) for key, text in opening.details.items()],
    }


def _prose(text: str, argument: str) -> Tree:
    """The tree of a text, whose later lines may be indented as those of a docstring are."""
    is_directive = text.startswith("..")  # there, the indentation has a meaning
    return parsed(text if is_directive else cleandoc(text), f"the Opening's argument {argument}")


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
        "cites_equations": any(claim["equation"] != "none" for claim in stored["claims"]),
        "false_alarm_rate": f"{listed([100 * stored['false_alarm_rate']])}\N{NO-BREAK SPACE}%",
        "groups": [
            (name.capitalize(), list(map(_row, rows))) for name, rows in groups.items() if rows
        ],
    }


def _row(claim: dict[str, Any]) -> dict[str, Any]:
    """A claim's cells. Its finding is repeated in words only if the claim does not hold."""
    count, out_of = claim["comparisons"], claim["out_of"]
    among = f"the worst of {count:,}" if count and count > 1 else ""
    among += f"; {out_of - count:,} more had too few data" if among and out_of > count else ""
    is_plain = claim["verdict"] == "holds"
    return claim | {
        "equation": "" if claim["equation"] == "none" else claim["equation"],
        "cells": {name: _with_signs(text) for name, text in claim["cells"].items()},
        "among": among,
        "finding": "" if is_plain else _with_signs(claim["finding"]),
    }


def _with_signs(text: str) -> str:
    """The text with powers of ten in place of 1e-9, and no line break before a per cent sign."""
    text = re.sub(r"((?<![\w'])\d+(?:\.\d+)?|\))e([+\N{MINUS SIGN}]\d+)\b", _with_power, text)
    return _one_line(text).replace(" %", "\N{NO-BREAK SPACE}%")


def _with_power(match: re.Match[str]) -> str:
    power = int(match[2].replace("\N{MINUS SIGN}", "-"))
    return f"){times_ten_to(power)}" if match[1] == ")" else listed([float(f"{match[1]}e{power}")])


def _last_page(recipe: Recipe) -> dict[str, Any]:
    versions = {**recipe.versions, "typst": version("typst")}
    if "code" in versions:
        versions["digest of the simulations' code"] = versions.pop("code")
    return {
        "command": f"{recipe.command} --configfile settings.yaml",
        "files": " and ".join(recipe.files),
        "settings": recipe.settings,
        "versions": list(versions.items()),
    }


def _one_line(text: str) -> str:
    return " ".join(text.split())
