"""Turn evidence into verdicts. All the claims of a study share one budget for false alarms."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Literal

import numpy as np
from scipy.special import ndtri, stdtr, stdtrit

from nested_resetting.errors import InputError, shown
from nested_resetting.judging import findings
from nested_resetting.judging.evidence import Comparisons, Measure
from nested_resetting.judging.inequalities import Inequalities

FALSE_ALARM_RATE = 1e-3
# Student's law is only approximate far out in its tails, so only a fifth of the budget is spent.
SAFETY = 5
COARSEST_RESOLUTION = 0.1
_MARGIN = 2  # on the length that is advised, since error bars scatter

Word = Literal["holds", "fails", "inconclusive"]


@dataclass(frozen=True)
class Claim:
    """A statement, and the evidence on which it gets the verdict holds, fails or inconclusive.

    Attributes:
        id: A short name without spaces, by which the reports refer to the claim.
        equation: The numbers of the paper's equations that it concerns, or "none".
        statement: What is claimed, in one sentence.
        method: How it was checked, in a sentence or two.
        evidence: What `student_test`, `exceeds` or `disagreement` has returned.
        resolution_of: What the resolution of a statistical claim is a share of.
        obstacle: What keeps a short run from being trusted, for the advice.
        slack: By what factor the number of trials may lag behind the setting that raises it.
        remedy: The shortfall and the number of seeds to advise, if length alone is not enough.
        outcome: A sentence with the measured and the expected value, in place of the usual one.
        group: Claims of one group are counted and listed together, under this plural noun.
        coarsest: The coarsest resolution with which a statistical claim can hold.
        quantity: What each compared value is, such as "a variance", for the summary's table.
        values: The measured and the expected value for that table, in place of the usual ones.

    >>> from nested_resetting.study import Claim, disagreement
    >>> evidence = disagreement([(2.0, 1.0 + 1.0)], threshold=1e-9)
    >>> Claim("sum", "none", "One and one make two.", "Addition.", evidence).id
    'sum'
    """

    id: str
    equation: str
    statement: str
    method: str
    evidence: Measure | Comparisons | Inequalities
    resolution_of: str = ""
    obstacle: str = ""
    slack: float = 1.0
    remedy: tuple[float, int] | None = None
    outcome: str = ""
    group: str = "claims"
    coarsest: float = COARSEST_RESOLUTION
    quantity: str = ""
    values: tuple[str, str] | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.evidence, Measure | Comparisons | Inequalities):
            raise InputError(
                f"the evidence of the claim {shown(self.id)} must be what student_test, exceeds "
                f"or disagreement has returned, got {shown(self.evidence)}"
            )
        for name in (each.name for each in fields(self) if each.type == "str"):
            if not isinstance(value := getattr(self, name), str):
                raise InputError(
                    f"the {name} of the claim {shown(self.id)} must be text, got {shown(value)}"
                )


@dataclass(frozen=True)
class Effort:
    """The setting that lengthens a study's simulations."""

    key: str
    value: float
    limit: float
    seeds: int = 1

    def needs(self, factor: float) -> str:
        """The next value in the series 1, 2, 5, 10 that makes the run `factor` times as long."""
        if self.key == "simulation.seeds":
            return f"1..{math.ceil(min(factor * self.value, 1e18))}"
        # A very short run of a steady state understates its needs. The settings under `studies`
        # may count anything, so nothing is assumed of their size.
        shortest = 0 if self.key.startswith("studies.") else 1e4
        wanted = min(factor * max(self.value, shortest), 1e300) or 1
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
    out_of: int | None = None  # the comparisons that were judged, and those that could not be
    finding: str = ""  # what was measured and expected, and to what resolution, in words
    group: str = "claims"
    cells: findings.Cells = field(default_factory=findings.Cells)  # the same, for a table


def judge(claims: Sequence[Claim], effort: Effort) -> list[Verdict]:
    """Share the false-alarm budget by Bonferroni's rule, which holds for correlated tests too."""
    statistical = sum(not isinstance(claim.evidence, Measure) for claim in claims)
    share = FALSE_ALARM_RATE / SAFETY / max(1, statistical)
    claims = list(map(_with_missing_errors, claims))
    return [_advised(*_judge(claim, share), claim, effort) for claim in claims]


def _with_missing_errors(claim: Claim) -> Claim:
    missing = findings.of_missing_errors(getattr(claim.evidence, "without_error", 0))
    return replace(claim, obstacle=f"{claim.obstacle} {missing}".strip())


def _judge(claim: Claim, share: float) -> tuple[Verdict, float]:
    """The verdict, and how many times as long the run must be to decide the claim."""
    about, found = (claim.id, claim.equation, claim.statement, claim.method), claim.evidence
    if isinstance(found, Comparisons):
        return _judge_sample(claim, found, share)
    if isinstance(found, Inequalities):
        return _judge_inequalities(claim, found, share)
    word: Word = "holds" if found.deviation <= found.threshold else "fails"
    word = "inconclusive" if found.shortfall > 1 else word
    numbers = _finite(found.deviation), _finite(found.threshold)
    finding = claim.outcome or findings.of_measure(found)
    verdict = Verdict(*about, word, *numbers, found.unit, finding=finding, group=claim.group)
    return replace(verdict, cells=_own(findings.cells_of_measure(found), claim)), found.shortfall


def _own(cells: findings.Cells, claim: Claim) -> findings.Cells:
    """The cells with whatever the claim states in place of the usual text."""
    if isinstance(claim.evidence, Measure):
        cells = replace(cells, quantity=claim.quantity or cells.quantity)
        cells = replace(cells, resolution="") if claim.values else cells
    if claim.values:
        cells = replace(cells, measured=claim.values[0], expected=claim.values[1], deviation="")
    return cells


def _judge_sample(claim: Claim, found: Comparisons, share: float) -> tuple[Verdict, float]:
    count, all_trusted = int(found.trusted.sum()), bool(found.trusted.all())
    level = share / (count if all_trusted and count else max(count, 1000))
    resolution = float(found.resolutions(level).max(initial=0))
    # A fault as large as the resolution puts a comparison at its threshold, which is at least 3.7
    # standard errors. So it is noticed half the time, and one of twice the size 99 times in 100.
    coarseness = min(resolution / claim.coarsest, 1e100) ** 2
    shortfall = max(float(found.shortfall.max(initial=0)), coarseness)
    out_of = len(found.p_values) + found.left_out
    verdict = Verdict(
        *(claim.id, claim.equation, claim.statement, claim.method),
        *("inconclusive", None, None, "sigma"),
        comparisons=count,
        out_of=out_of,
        finding=findings.of_count(count, out_of),
        group=claim.group,
    )
    if not count:
        return verdict, shortfall
    worst = int(np.argmin(np.where(found.trusted, found.p_values, np.inf)))
    smallest = float(found.p_values[worst])
    word: Word = "holds" if shortfall <= 1 else "inconclusive"
    word = word if smallest >= share / count else "fails"
    sentences = (
        verdict.finding,
        "" if word == "fails" else _agreement(claim, found, share / count),
        claim.outcome or findings.of_comparison(found, worst, claim.quantity),
    )
    cells = findings.cells_of_comparison(found, worst, claim.quantity)
    if all_trusted and found.error.any():
        cells = replace(cells, resolution=findings.of_resolution(resolution, claim.resolution_of))
    return replace(
        verdict,
        verdict=word,
        deviation=_sigmas(smallest),
        threshold=_sigmas(share / count),
        p_value=_finite(min(smallest * count, 1.0)),
        resolution=_finite(resolution) if all_trusted else None,
        resolution_of=claim.resolution_of,
        left_out=found.left_out,
        finding=" ".join(filter(None, sentences)),
        cells=_own(cells, claim),
    ), shortfall


def _judge_inequalities(claim: Claim, found: Inequalities, share: float) -> tuple[Verdict, float]:
    """Both verdicts are wrong with the chance `share` at most.

    Any one value can make the claim fail, so for that the values divide the chance among them. A
    false claim can hold only if its one false value passes, so that needs no division.
    """
    trusted, freedom = found.shortfall <= 1, found.batches - 1
    count, untrusted = int(trusted.sum()), float(found.shortfall.max())
    verdict = Verdict(
        *(claim.id, claim.equation, claim.statement, claim.method),
        *("inconclusive", None, None, "sigma"),
        comparisons=count,
        out_of=len(trusted),
        finding=findings.of_count(count, len(trusted)),
        group=claim.group,
    )
    if not count:
        return verdict, untrusted
    weakest = int(np.argmin(np.where(trusted, found.margins, np.inf)))
    margin, to_hold = float(found.margins[weakest]), -float(stdtrit(freedom, share))
    chance = float(stdtr(freedom, margin))  # of so low a value, if the true one is at the bound
    word: Word = "holds" if margin > to_hold and trusted.all() else "inconclusive"
    word = "fails" if chance < share / count else word
    weakness = claim.outcome or findings.of_inequality(found, weakest, to_hold)
    if abs(margin) < 2:
        weakness += " A value this near its bound may stay undecided, however long the run."
    return replace(
        verdict,
        verdict=word,
        p_value=min(chance * count, 1.0),
        finding=f"{verdict.finding} {weakness}",
        cells=_own(findings.cells_of_inequality(found, weakest, to_hold, claim.quantity), claim),
    ), max(untrusted, (to_hold / max(abs(margin), 1)) ** 2)


def _agreement(claim: Claim, found: Comparisons, level: float) -> str:
    """To what resolution the claim holds, or for which part of its comparisons."""
    resolutions = found.resolutions(level)
    decided = found.trusted & (resolutions <= claim.coarsest)
    quoted = resolutions[decided if decided.any() else found.trusted].max()
    closeness = f"to {findings.of_resolution(float(quoted), claim.resolution_of)}"
    if decided.all() and not found.error.any():
        return "The values are equal. They have no scatter, so a rare exception would be unseen."
    if decided.all():
        return f"The claim holds {closeness}."
    if not decided.any():
        return f"They agree only {closeness}, which is too coarse to decide the claim."
    part, rest = findings.of_part(found, decided)
    return f"The claim holds for {part}, {closeness}.{rest}"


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
    """The number of standard deviations at which a Gaussian has this p-value, up to 37."""
    return _finite(abs(float(ndtri(max(p_value, 1e-300) / 2))))


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
