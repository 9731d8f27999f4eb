"""A study's verdicts in a few lines, read from its claims.json."""

import json
from pathlib import Path
from typing import Any


def with_verdict(path: Path, word: str) -> list[Any]:
    claims = json.loads(path.read_text(encoding="utf-8"))["claims"]
    return [claim for claim in claims if claim["verdict"] == word]


def headline(path: Path) -> str:
    """How many claims hold, and which do not, for the first page of the report."""
    by_verdict = {word: with_verdict(path, word) for word in ("holds", "fails", "inconclusive")}
    text = f"{len(by_verdict['holds'])} of {sum(map(len, by_verdict.values()))} hold."
    for word, title in (("fails", "Failing"), ("inconclusive", "Inconclusive")):
        if by_verdict[word]:
            text += f" {title}: {', '.join(claim['id'] for claim in by_verdict[word])}."
    return text


def tally(path: Path) -> list[str]:
    """How many claims hold, and what would decide those that are inconclusive."""
    holding, undecided, failed = (
        with_verdict(path, word) for word in ("holds", "inconclusive", "fails")
    )
    line = f"{len(holding)} of {len(holding + undecided + failed)} claims hold"
    if undecided:
        line += f"; inconclusive: {len(undecided)}"
    if failed:
        line += f"; FAILED: {', '.join(claim['id'] for claim in failed)}"
    return [f"{line}. See {path.with_suffix('.md')}.", *(f"  {a}" for a in advice(undecided))]


def advice(undecided: list[Any]) -> list[str]:
    """What stands in the way, and the largest value that any claim needs of each key."""
    within_reach = [claim for claim in undecided if claim["needs"]]
    beyond = [claim for claim in undecided if not claim["needs"]]
    causes = {
        (claim["advice"] or "").partition("To decide it")[0].strip() for claim in within_reach
    }
    lines = [max(causes, key=len, default="")]
    if within_reach:
        needs = [entry for claim in within_reach for entry in claim["needs"].items()]
        largest = dict(sorted(needs, key=lambda entry: float(entry[1].split("..")[-1])))
        changes = " and ".join(f"{key} to {value}" for key, value in sorted(largest.items()))
        which = ", ".join(claim["id"] for claim in within_reach) if beyond else "them"
        lines.append(f"To decide {which}, set {changes}.")
    if beyond:
        why = max((claim["advice"] or "" for claim in beyond), key=len).removeprefix(lines[0])
        lines.append(f"For {', '.join(claim['id'] for claim in beyond)}: {why.strip()}")
    return [line for line in lines if line]
