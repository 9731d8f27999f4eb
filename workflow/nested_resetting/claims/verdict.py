"""From evidence to verdicts, with one false-alarm budget for a whole set of claims."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from scipy.special import ndtri

from nested_resetting.claims.evidence import Measure, Sample

FALSE_ALARM_RATE = 1e-3
# Student's law is only approximate far out in its tails, so only a fifth of the budget is spent.
SAFETY = 5
COARSEST_RESOLUTION = 0.1

Word = Literal["holds", "fails", "inconclusive"]


@dataclass(frozen=True)
class Claim:
    id: str
    equation: str
    statement: str
    method: str
    evidence: Measure | Sample


@dataclass(frozen=True)
class Verdict:
    """One entry of claims.json. Fields that do not apply, or are not finite, are None."""

    id: str
    equation: str
    statement: str
    method: str
    verdict: Word
    deviation: float | None
    threshold: float | None
    unit: str
    comparisons: int | None = None
    p_value: float | None = None  # the smallest one, times the number of comparisons
    resolution: float | None = None


def judge(claims: Sequence[Claim]) -> list[Verdict]:
    """Bonferroni's rule, which holds however the tests are correlated."""
    statistical = sum(isinstance(claim.evidence, Sample) for claim in claims)
    share = FALSE_ALARM_RATE / SAFETY / max(1, statistical)
    return [_judge(claim, share) for claim in claims]


def _judge(claim: Claim, share: float) -> Verdict:
    about, found = (claim.id, claim.equation, claim.statement, claim.method), claim.evidence
    if isinstance(found, Measure):
        word: Word = "holds" if found.deviation <= found.threshold else "fails"
        deviation, threshold = _finite(found.deviation), _finite(found.threshold)
        return Verdict(
            *about, word if found.decisive else "inconclusive", deviation, threshold, found.unit
        )
    if not (count := len(found.p_values)):
        return Verdict(*about, "inconclusive", None, None, "sigma", 0)
    smallest = float(found.p_values.min())
    word = "holds" if found.resolution <= COARSEST_RESOLUTION else "inconclusive"
    return Verdict(
        *about,
        verdict=word if smallest >= share / count else "fails",
        deviation=_sigmas(smallest),
        threshold=_sigmas(share / count),
        unit="sigma",
        comparisons=count,
        p_value=_finite(min(smallest * count, 1.0)),
        resolution=_finite(found.resolution),
    )


def _sigmas(p_value: float) -> float | None:
    """The Gaussian deviation that is as unlikely, up to the 37 that a double can express."""
    return _finite(abs(float(ndtri(max(p_value, 1e-300) / 2))))


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
