"""What a run says as it starts and ends."""

import json
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from nested_resetting.measurement.work import spoken
from nested_resetting.validation import InputError


def work_ahead(jobs: int, seconds: Sequence[float]) -> str:
    """`seconds` are those of each simulation by seed."""
    ahead = f"Work ahead: {jobs:,} job{'s' * (jobs > 1)}"
    if not seconds:
        return f"{ahead}, with no simulation by seed."
    return (
        f"{ahead}, with {len(seconds):,} simulation{'s' * (len(seconds) > 1)} of roughly "
        f"{spoken(sum(seconds))} on one core; the longest takes {spoken(max(seconds))}."
    )


def outcome(outputs: Iterable[str]) -> list[str]:
    """How the claims among these outputs fared, and where the figures among them are."""
    paths = sorted(Path(path) for path in outputs if path.endswith((".pdf", "claims.json")))
    lines = [
        line for path in paths if path.suffix == ".json" and path.exists() for line in _tally(path)
    ]
    if figures := [path.absolute() for path in paths if path.suffix == ".pdf" and path.exists()]:
        folder = os.path.commonpath([path.parent for path in figures])
        lines.append(
            f"{len(figures)} figure{'s' * (len(figures) > 1)} in {folder}, as PDF and PNG."
        )
    return lines


def require_no_failure(claims: str) -> None:
    if failed := [claim["id"] for claim in _with_verdict(Path(claims), "fails")]:
        raise InputError(
            f"these claims fail: {', '.join(failed)}. See {Path(claims).with_suffix('.md')}."
        )


def _tally(path: Path) -> list[str]:
    holding, undecided, failed = (
        _with_verdict(path, word) for word in ("holds", "inconclusive", "fails")
    )
    line = f"{len(holding)} of {len(holding + undecided + failed)} claims hold"
    if undecided:
        line += f"; inconclusive: {len(undecided)}"
    if failed:
        line += f"; FAILED: {', '.join(claim['id'] for claim in failed)}"
    return [f"{line}. See {path.with_suffix('.md')}.", *_advice(undecided)]


def _advice(undecided: list[Any]) -> list[str]:
    """What stands in the way, and the largest value that any claim needs of each key."""
    causes = {(claim["advice"] or "").partition("To decide it")[0].strip() for claim in undecided}
    needs = [entry for claim in undecided for entry in (claim["needs"] or {}).items()]
    largest = dict(sorted(needs, key=lambda entry: float(entry[1].split("..")[-1])))
    changes = " and ".join(f"{key} to {value}" for key, value in sorted(largest.items()))
    lines = [max(causes, key=len, default=""), f"To decide them, set {changes}." * bool(changes)]
    return [f"  {line}" for line in lines if line]


def _with_verdict(path: Path, word: str) -> list[Any]:
    claims = json.loads(path.read_text(encoding="utf-8"))["claims"]
    return [claim for claim in claims if claim["verdict"] == word]
