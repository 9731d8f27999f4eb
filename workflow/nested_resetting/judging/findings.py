"""What the check of a claim has found, in sentences that the summary and the reports print."""

import math

import numpy as np
from numpy.typing import NDArray

from nested_resetting.errors import plural, with_and
from nested_resetting.judging.evidence import Measure, Sample

_MOST_NAMED = 6


def of_measure(found: Measure) -> str:
    deviation, limit = _number(found.deviation, 2), _number(found.threshold, 2)
    if found.unit in ("relative", "absolute"):
        return f"The largest {found.unit} difference is {deviation}, and the limit is {limit}."
    return f"The deviation is {deviation} {found.unit}, and the limit is {limit}."


def of_count(judged: int, out_of: int) -> str:
    if judged == out_of:
        return f"{plural(judged, 'comparison')} {'was' if judged == 1 else 'were'} judged."
    return (
        f"Of {plural(out_of, 'comparison')}, {judged:,} had enough data to be judged."
        if judged
        else "No comparison could be judged."
    )


def of_resolution(resolution: float, of: str) -> str:
    """A fault as large as the resolution puts a comparison at its threshold, give or take noise.

    So it is noticed about every second time in the coarsest comparison, and more often in others.
    Every threshold is at least 3.7 standard errors, so a
    fault of twice the size is noticed more than 99 times in 100.
    """
    chance = "a discrepancy of that size is noticed with a chance of 50 % or more"
    return f"to {_share(resolution, of)} ({chance})"


def of_part(found: Sample, decided: NDArray[np.bool_]) -> tuple[str, str]:
    """The part of a claim that is decided, as words to follow "It holds for", and the rest."""
    undecided, names = (
        set(found.subjects[~decided]),
        list(filter(None, dict.fromkeys(found.subjects))),
    )
    whole, rest = (
        [name for name in names if (name in undecided) == side] for side in (False, True)
    )
    part = f"{decided.sum():,} of them"
    if 0 < len(whole) <= _MOST_NAMED:
        part += f", including all those for {_listed(whole)}"
    return part, f" It is still undecided for {_listed(rest)}." if rest else ""


def of_comparison(found: Sample, place: int) -> str:
    """The measured and the expected value of one comparison."""
    measured, error, expected = (
        float(values[place]) for values in (found.measured, found.error, found.expected)
    )
    about = f", for {found.subjects[place]}" if found.subjects[place] else ""
    return (
        f"In the worst case{about}, {with_error(measured, error)} was measured and "
        f"{_like(expected, measured, error)} expected."
    )


def with_error(value: float, error: float) -> str:
    """A value to the second digit of its error, as in 4.012 ± 0.011."""
    return _like(value, value, error) + (f" ± {_like(error, error, error)}" if error > 0 else "")


def _like(value: float, measured: float, error: float) -> str:
    """The value with as many decimals as this error warrants."""
    if not (0 < error < math.inf and math.isfinite(value + measured)):
        return _number(value, 4)
    decimals = 1 - math.floor(math.log10(error))
    if 0 <= decimals <= 7:
        return f"{value:z.{decimals}f}".replace("-", "\N{MINUS SIGN}")
    return _number(value, min(15, max(2, 2 + int(math.log10(max(abs(measured) / error, 1))))))


def _share(resolution: float, of: str) -> str:
    if resolution >= 1:
        return f"{resolution:,.0f} times {of}" if of else f"{100 * resolution:,.0f} %"
    return f"{float(f'{100 * resolution:.2g}'):g} %" + (f" of {of}" if of else "")


def _listed(names: list[str]) -> str:
    if len(names) > _MOST_NAMED:
        return f"{', '.join(names[: _MOST_NAMED - 2])} and {len(names) - _MOST_NAMED + 2:,} more"
    return with_and(names)


def _number(value: float, digits: int) -> str:
    return f"{value:.{digits}g}".replace("-", "\N{MINUS SIGN}")
