"""What a run says as it starts and ends."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path

from nested_resetting.orchestration.cost import Cost
from nested_resetting.validation import InputError


def work_ahead(costs: Sequence[Cost]) -> str:
    if not costs:
        return "Work ahead: no steady-state simulation."
    resets, seconds = sum(cost.resets for cost in costs), sum(cost.seconds for cost in costs)
    return (
        f"Work ahead: {len(costs):,} simulation{'s' * (len(costs) > 1)} with {resets:.2g} resets, "
        f"roughly {_duration(seconds)} on one core; the longest takes "
        f"{_duration(max(cost.seconds for cost in costs))}."
    )


def outcome(outputs: Iterable[str]) -> str:
    """Where the figures among these outputs are, and how the claims among them fared."""
    paths = sorted(path for path in map(Path, outputs) if path.suffix in {".pdf", ".json"})
    figures = [path for path in paths if path.suffix == ".pdf" and path.exists()]
    lines = []
    if figures:
        count = f"{len(figures)} figure{'s' * (len(figures) > 1)}"
        lines.append(f"{count} in {Path('figures').absolute()}, as PDF and PNG.")
    lines += [_tally(path) for path in paths if path.name == "claims.json" and path.exists()]
    return "\n".join(lines)


def require_no_failure(claims: str) -> None:
    if failed := _with_verdict(Path(claims), "fails"):
        raise InputError(
            f"these claims fail: {', '.join(failed)}. See {Path(claims).with_suffix('.md')}."
        )


def _tally(path: Path) -> str:
    holding, undecided, failed = (
        _with_verdict(path, word) for word in ("holds", "inconclusive", "fails")
    )
    line = f"{len(holding)} of {len(holding + undecided + failed)} claims hold"
    if undecided:
        line += f"; inconclusive, for want of a longer run: {len(undecided)}"
    if failed:
        line += f"; FAILED: {', '.join(failed)}"
    return f"{line}. See {path.with_suffix('.md')}."


def _with_verdict(path: Path, word: str) -> list[str]:
    claims = json.loads(path.read_text(encoding="utf-8"))["claims"]
    return [claim["id"] for claim in claims if claim["verdict"] == word]


def _duration(seconds: float) -> str:
    units = (("days", 86400), ("hours", 3600), ("minutes", 60))
    name, size = next(((name, size) for name, size in units if seconds >= 2 * size), ("s", 1))
    return f"{max(1, round(seconds / size)):,} {name}"
