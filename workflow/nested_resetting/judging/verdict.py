"""From evidence to verdicts, with one false-alarm budget for a whole set of claims."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from scipy.special import ndtri

from nested_resetting.judging.evidence import Measure, Sample

FALSE_ALARM_RATE = 1e-3
# Student's law is only approximate far out in its tails, so only a fifth of the budget is spent.
SAFETY = 5
COARSEST_RESOLUTION = 0.1
_MARGIN = 2  # on the length that is advised, since error bars scatter

Word = Literal["holds", "fails", "inconclusive"]


@dataclass(frozen=True)
class Claim:
    id: str
    equation: str
    statement: str
    method: str
    evidence: Measure | Sample
    resolution_of: str = ""  # what a statistical claim's resolution is a share of
    obstacle: str = ""  # what keeps a short run from being trusted
    slack: float = 1.0  # by how much its trials may lag behind the setting
    remedy: tuple[float, int] | None = None  # a shortfall and the seeds, if length alone won't do


@dataclass(frozen=True)
class Effort:
    """The setting that lengthens a study's simulations."""

    key: str
    value: float
    limit: float
    seeds: int = 1

    def needs(self, factor: float) -> str:
        """The next value of the series 1, 2, 5, 10 that is so many times as large."""
        if self.key == "simulation.seeds":
            return f"1..{math.ceil(min(factor * self.value, 1e18))}"
        wanted = min(factor * max(self.value, 1e4), 1e300)  # a very short run understates its needs
        if factor * self.value <= self.limit:
            wanted = min(wanted, self.limit)
        power = math.floor(math.log10(wanted))
        digit = next(digit for digit in (1, 2, 5, 10) if digit * 10.0**power >= wanted)
        return f"{digit}e{power}" if digit < 10 else f"1e{power + 1}"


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
    resolution_of: str | None = None
    left_out: int | None = None
    advice: str | None = None
    needs: dict[str, str] | None = None  # the advice, as keys and their values


def judge(claims: Sequence[Claim], effort: Effort) -> list[Verdict]:
    """Bonferroni's rule, which holds however the tests are correlated."""
    statistical = sum(isinstance(claim.evidence, Sample) for claim in claims)
    share = FALSE_ALARM_RATE / SAFETY / max(1, statistical)
    return [_advised(*_judge(claim, share), claim, effort) for claim in claims]


def _judge(claim: Claim, share: float) -> tuple[Verdict, float]:
    """Also gives how many times as long a run must be to decide the claim."""
    about, found = (claim.id, claim.equation, claim.statement, claim.method), claim.evidence
    if isinstance(found, Measure):
        word: Word = "holds" if found.deviation <= found.threshold else "fails"
        word = "inconclusive" if found.shortfall > 1 else word
        numbers = _finite(found.deviation), _finite(found.threshold)
        return Verdict(*about, word, *numbers, found.unit), found.shortfall
    count = len(found.p_values)
    level = share / (count if found.shortfall <= 1 and count else max(count, 1000))
    resolution, smallest = found.resolution(level), float(found.p_values.min(initial=1))
    shortfall = max(found.shortfall, (resolution / COARSEST_RESOLUTION) ** 2)
    word = "holds" if shortfall <= 1 and count else "inconclusive"
    if not count:
        return Verdict(*about, word, None, None, "sigma", 0), shortfall
    return Verdict(
        *about,
        verdict=word if smallest >= share / count else "fails",
        deviation=_sigmas(smallest),
        threshold=_sigmas(share / count),
        unit="sigma",
        comparisons=count,
        p_value=_finite(min(smallest * count, 1.0)),
        resolution=_finite(resolution) if found.shortfall <= 1 else None,
        resolution_of=claim.resolution_of,
        left_out=found.left_out,
    ), shortfall


def _advised(verdict: Verdict, shortfall: float, claim: Claim, effort: Effort) -> Verdict:
    if verdict.verdict != "inconclusive":
        return verdict
    if shortfall == math.inf and claim.obstacle:
        return replace(verdict, advice=claim.obstacle)
    shortfall, seeds = claim.remedy or (max(shortfall, 1.01), 0)
    needs = {effort.key: effort.needs(_MARGIN * claim.slack * shortfall)} if shortfall > 1 else {}
    needs |= {"simulation.seeds": f"1..{seeds}"} if seeds > effort.seeds else {}
    changes = " and ".join(f"{key} to {value}" for key, value in needs.items())
    if float(needs.get(effort.key, "0").split("..")[-1]) > effort.limit:
        advice = f"Setting {changes} is beyond the limit; only a milder model can decide it."
        needs = {}
    else:
        advice = f"To decide it, set {changes}."
    return replace(verdict, advice=f"{claim.obstacle} {advice}".strip(), needs=needs or None)


def _sigmas(p_value: float) -> float | None:
    """The Gaussian deviation that is as unlikely, up to the 37 that a double can express."""
    return _finite(abs(float(ndtri(max(p_value, 1e-300) / 2))))


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
