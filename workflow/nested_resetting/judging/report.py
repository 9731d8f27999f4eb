"""Verdicts as JSON, as Markdown, and as a page for the report."""

import html
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict

from nested_resetting.judging.verdict import COARSEST_RESOLUTION, FALSE_ALARM_RATE, Verdict
from nested_resetting.storage.atomic import PathName, write_text

_STYLE = """body {font: 15px sans-serif; margin: 1.5em} table {border-collapse: collapse}
td, th {border-bottom: 1px solid #ccc; padding: .4em .7em; text-align: left; vertical-align: top}
small {color: #555} .fails {color: #b00; font-weight: bold} .inconclusive {font-style: italic}"""


def write_claims(verdicts: Sequence[Verdict], paths: Mapping[str, PathName]) -> None:
    content = {"false_alarm_rate": FALSE_ALARM_RATE, "claims": [asdict(v) for v in verdicts]}
    write_text(paths["json"], json.dumps(content, indent=2, allow_nan=False) + "\n")
    write_text(paths["md"], markdown(verdicts))
    write_text(paths["html"], page(verdicts))


def markdown(verdicts: Sequence[Verdict]) -> str:
    lines = [
        "# Claims",
        "",
        _tally(verdicts),
        "",
        "A claim fails when its deviation exceeds its threshold. If all are true, the chance that",
        f"any fails is at most {100 * FALSE_ALARM_RATE:g} %. A statistical claim is inconclusive",
        "when the run is too short to trust its error bars,",
        f"or to resolve a discrepancy of {100 * COARSEST_RESOLUTION:g} %.",
        "Its entry then says what to set.",
        "",
        "| Claim | Equation | Verdict | Deviation | Threshold | Unit |",
        "|---|---|---|---|---|---|",
    ]
    for v in verdicts:
        word = f"**{v.verdict}**" if v.verdict == "fails" else v.verdict
        cells = (f"`{v.id}`", v.equation, word, _number(v.deviation), _number(v.threshold), v.unit)
        lines.append(f"| {' | '.join(cells)} |")
    for v in verdicts:
        lines += ["", f"## {v.id}: {v.verdict}", "", v.statement, "", f"Method: {v.method}"]
        lines += [_plain(remark) for remark in _remarks(v)]
    return "\n".join(lines) + "\n"


def page(verdicts: Sequence[Verdict]) -> str:
    rows = (
        f"<tr><td>{html.escape(v.statement)}<br>"
        f"<small>{v.id}: {html.escape(' '.join([v.method, *_remarks(v)]))}</small>"
        f'<td>{v.equation}<td class="{v.verdict}">{v.verdict}'
        f"<td>{_number(v.deviation)}<td>{_number(v.threshold)}<td>{v.unit}\n"
        for v in verdicts
    )
    return (
        f'<!doctype html><meta charset="utf-8"><title>Claims</title><style>{_STYLE}</style>\n'
        f"<h1>Claims</h1><p>{_tally(verdicts)}</p>\n<table><tr><th>Claim and method<th>Equation"
        f"<th>Verdict<th>Deviation<th>Threshold<th>Unit\n{''.join(rows)}</table>\n"
    )


def _remarks(v: Verdict) -> list[str]:
    remarks = [f"Comparisons: {v.comparisons:,}."] if v.comparisons else []
    remarks += [f"Left out: {v.left_out:,}."] if v.left_out else []
    remarks += (
        [f"Resolution: {100 * v.resolution:.2g} % of {v.resolution_of}."] if v.resolution else []
    )
    return remarks + ([v.advice] if v.advice else [])


def _tally(verdicts: Sequence[Verdict]) -> str:
    holding = sum(verdict.verdict == "holds" for verdict in verdicts)
    return f"{holding} of {len(verdicts)} claims hold. Equation numbers refer to arXiv:2502.03225."


def _plain(text: str) -> str:
    """Advice may quote a node's name, which is not to be read as Markdown."""
    return re.sub(r"([\\`*<>\[\]&|]|(?<!\w)_|_(?!\w))", r"\\\1", text)


def _number(value: float | None) -> str:
    return "n/a" if value is None else f"{value:.3g}"
