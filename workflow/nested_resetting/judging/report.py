"""Write a study's verdicts as JSON, as Markdown, and as a page for the HTML report."""

import html
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict

from nested_resetting.judging.tally import overview
from nested_resetting.judging.verdict import COARSEST_RESOLUTION, FALSE_ALARM_RATE, Verdict
from nested_resetting.storage.atomic import PathName, write_text

_STYLE = """body {font: 15px sans-serif; margin: 1.5em} table {border-collapse: collapse}
td, th {border-bottom: 1px solid #ccc; padding: .4em .7em; text-align: left; vertical-align: top}
small {color: #555} .fails {color: #b00; font-weight: bold} .inconclusive {font-style: italic}"""
_MEANING = f"""\
A statistical claim holds if simulation and theory agree within its resolution. A fault as large as
the resolution is noticed about half the time, and one of twice that size more than 99 times in 100.
The claim is inconclusive if the run is too short to trust its error bars, or to reach a resolution
of {100 * COARSEST_RESOLUTION:g} %; its entry then says which setting to raise. A finding gives the
standard error that the test assumes, which may be wider than the measured one. A claim fails if its
deviation exceeds its threshold. A deviation in the unit sigma is the largest difference among the
comparisons, in standard errors, corrected for the uncertainty of the error bars. A claim that
values exceed a bound holds if all of them do so significantly, and fails if one lies significantly
below. If all claims are true, the chance that any of them fails is at most
{100 * FALSE_ALARM_RATE:g} %."""


def write_claims(verdicts: Sequence[Verdict], paths: Mapping[str, PathName]) -> None:
    content = {"false_alarm_rate": FALSE_ALARM_RATE, "claims": [asdict(v) for v in verdicts]}
    write_text(paths["json"], json.dumps(content, indent=2, allow_nan=False) + "\n")
    write_text(paths["md"], markdown(verdicts))
    write_text(paths["html"], page(verdicts))


def markdown(verdicts: Sequence[Verdict]) -> str:
    lines = ["# Claims", "", _plain(_tally(verdicts)), "", _MEANING]
    for group, members in _grouped(verdicts).items():
        lines += ["", f"## {_plain(group.capitalize())}", ""]
        lines += ["| Claim | Equation | Verdict | Finding |", "|---|---|---|---|"]
        for v in members:
            word = f"**{v.verdict}**" if v.verdict == "fails" else v.verdict
            name = f"`{v.id}`" if re.fullmatch(r"[\w.-]+", v.id) else _plain(v.id)
            lines.append(f"| {name} | {_plain(v.equation)} | {word} | {_plain(v.finding)} |")
    for v in verdicts:
        lines += ["", f"## {_plain(v.id)}: {v.verdict}", "", _plain(v.statement)]
        lines += ["", _plain(f"Method: {v.method}")]
        lines += [_plain(remark) for remark in _remarks(v)]
    return "\n".join(lines) + "\n"


def page(verdicts: Sequence[Verdict]) -> str:
    text = (
        f'<!doctype html><meta charset="utf-8"><title>Claims</title><style>{_STYLE}</style>\n'
        f"<h1>Claims</h1><p>{html.escape(_tally(verdicts))}</p><p>{_MEANING}</p>\n"
    )
    for group, members in _grouped(verdicts).items():
        rows = (
            f"<tr><td>{html.escape(v.statement)}<br>"
            f"<small>{html.escape(' '.join([f'{v.id}:', v.method, *_remarks(v)]))}</small>"
            f'<td>{html.escape(v.equation)}<td class="{v.verdict}">{v.verdict}'
            f"<td>{html.escape(v.finding)}\n"
            for v in members
        )
        text += (
            f"<h2>{html.escape(group.capitalize())}</h2><table><tr><th>Claim and method"
            f"<th>Equation<th>Verdict<th>Finding\n{''.join(rows)}</table>\n"
        )
    return text


def _grouped(verdicts: Sequence[Verdict]) -> dict[str, list[Verdict]]:
    return {first.group: [v for v in verdicts if v.group == first.group] for first in verdicts}


def _remarks(v: Verdict) -> list[str]:
    remarks = []
    if v.threshold is not None:
        remarks.append(
            f"Deviation: {_number(v.deviation)}. Threshold: {_number(v.threshold)}. Unit: {v.unit}."
        )
    return remarks + ([v.advice] if v.advice else [])


def _tally(verdicts: Sequence[Verdict]) -> str:
    return f"{overview(list(map(asdict, verdicts)))} Equation numbers refer to arXiv:2502.03225."


def _plain(text: str) -> str:
    """Escape a text, so that it is not read as Markdown or HTML. It may be a user's."""
    text = re.sub(r"([\\`*<>\[\]&|~]|(?<!\w)_|_(?!\w))", r"\\\1", " ".join(text.split()))
    return re.sub(r"^(\d+(?=[.)] )|(?=[#+=-]))", r"\1\\", text)  # a heading, or a list


def _number(value: float | None) -> str:
    return "n/a" if value is None else f"{value:.3g}"
