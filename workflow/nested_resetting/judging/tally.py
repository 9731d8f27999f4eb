"""A study's verdicts in a few lines, read from its claims.json."""

import json
from pathlib import Path
from typing import Any


def read_claims(path: Path) -> list[Any]:
    return list(json.loads(path.read_text(encoding="utf-8"))["claims"])


def with_verdict(path: Path, word: str) -> list[Any]:
    return [claim for claim in read_claims(path) if claim["verdict"] == word]


def by_group(claims: list[Any]) -> dict[str, list[Any]]:
    """The entries of claims.json, by the name of their group."""
    groups: dict[str, list[Any]] = {}
    for claim in claims:
        groups.setdefault(claim["group"], []).append(claim)
    return groups or {"claims": []}


def counted(claims: list[Any]) -> str:
    """How many claims of each group hold, as in "3 of 4 claims hold"."""
    if not claims:
        return "The study makes no claims"
    return ", and ".join(
        f"{sum(claim['verdict'] == 'holds' for claim in members)} of {len(members)} {group} hold"
        for group, members in by_group(claims).items()
    )


def overview(claims: list[Any]) -> str:
    """How many claims hold, and which of them fail or are inconclusive."""
    text = f"{counted(claims)}."
    for word, title in (("fails", "Failing"), ("inconclusive", "Inconclusive")):
        if found := [claim["id"] for claim in claims if claim["verdict"] == word]:
            text += f" {title}: {', '.join(found)}."
    return text


def tally(path: Path) -> list[str]:
    """The lines for the terminal: how many claims hold, and what would decide the others."""
    undecided, failed = (with_verdict(path, word) for word in ("inconclusive", "fails"))
    if not (claims := read_claims(path)):
        return []
    line = counted(claims)
    if undecided:
        line += f"; inconclusive: {len(undecided)}"
    if failed:
        line += f"; FAILED: {', '.join(claim['id'] for claim in failed)}"
    return [f"{line}. See {path.with_suffix('.md')}.", *(f"  {a}" for a in advice(undecided))]


def advice(undecided: list[Any]) -> list[str]:
    """Why these claims are inconclusive, and the settings that would decide all of them."""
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
        which = f"For {', '.join(claim['id'] for claim in beyond)}: " if within_reach else ""
        lines.append(which + why.strip())
    return [line for line in lines if line]
