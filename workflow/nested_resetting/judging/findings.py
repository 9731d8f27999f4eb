"""What the check of a claim has found, in sentences for the reports and in cells for a table."""

import math
import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nested_resetting.errors import plural, with_and
from nested_resetting.judging.evidence import Comparisons, Measure
from nested_resetting.judging.inequalities import Inequalities
from nested_resetting.measurement import rounding

_MOST_NAMED = 6


@dataclass(frozen=True)
class Cells:
    """The texts in one row of the summary's table, for the comparison that agrees worst."""

    quantity: str = ""
    measured: str = ""
    expected: str = ""
    resolution: str = ""
    deviation: str = ""


def cells_of_measure(found: Measure) -> Cells:
    deviation, limit = _number(found.deviation, 2), _number(found.threshold, 2)
    if found.unit in ("relative", "absolute"):
        return Cells(f"the largest {found.unit} difference", deviation, "0", limit)
    return Cells(f"the deviation, in {found.unit}", deviation, f"at most {limit}")


def cells_of_comparison(found: Comparisons, place: int, quantity: str) -> Cells:
    measured, error, expected = (
        float(values[place]) for values in (found.measured, found.error, found.expected)
    )
    name = " of ".join(filter(None, [quantity, found.subjects[place]])) or f"value {place + 1:,}"
    apart = f"{abs(measured - expected) / error:,.1f} standard errors" if error > 0 else ""
    return Cells(name, with_error(measured, error), _like(expected, error), deviation=apart)


def cells_of_inequality(found: Inequalities, place: int, needed: float, quantity: str) -> Cells:
    error, bound = float(found.error[place]), float(found.bound[place])
    margin = float(found.margins[place])
    return Cells(
        f"{quantity} (value {place + 1:,})" if quantity else f"value {place + 1:,}",
        with_error(float(found.measured[place]), error),
        f"above {min(_number(bound, 15), _like(bound, error), key=len)}",
        f"{needed:.1f} times the standard error",
        f"{abs(margin):,.1f} standard errors {'above' if margin > 0 else 'below'}",
    )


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


def of_missing_errors(count: int) -> str:
    """Why some values are not judged, or ""."""
    which = f"{plural(count, 'value')} {'has' if count == 1 else 'have'}"
    return (
        f"{which} no error bar that can be trusted, since the error is NaN or 0. If a jackknife "
        "gave NaN, the log of the table's job says why, and whether more draws can help."
    ) * bool(count)


def of_resolution(resolution: float, of: str) -> str:
    """The resolution as a share, such as "0.5 % of each variance"."""
    if resolution >= 1:
        return f"{resolution:,.0f} times {of}" if of else f"{100 * resolution:,.0f} %"
    return f"{float(f'{100 * resolution:.2g}'):g} %" + (f" of {of}" if of else "")


def of_part(found: Comparisons, decided: NDArray[np.bool_]) -> tuple[str, str]:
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


def of_comparison(found: Comparisons, place: int, quantity: str) -> str:
    """The measured and the expected value of one comparison."""
    cells = cells_of_comparison(found, place, quantity)
    return (
        f"In the worst case, for {cells.quantity}, {cells.measured} was measured and "
        f"{cells.expected} expected"
        + (f", a difference of {cells.deviation}." if cells.deviation else ".")
        + _of_widening(found, place)
    )


def of_inequality(found: Inequalities, place: int, needed: float) -> str:
    """The value that lies least above its bound, and the margin with which the claim holds."""
    cells = cells_of_inequality(found, place, needed, "")
    which = f"Value {place + 1:,} is the weakest. It" if len(found.margins) > 1 else "The value"
    return (
        f"{which} is {cells.measured}, which is {cells.deviation} the bound "
        f"{cells.expected.removeprefix('above ')}.{_of_widening(found, place)} The claim holds if "
        f"every value is at least {needed:.1f} standard errors above its bound."
    )


def _of_widening(found: Comparisons | Inequalities, place: int) -> str:
    stated, assumed = float(found.stated[place]), float(found.error[place])
    if not assumed >= 1.01 * stated or not assumed:
        return ""
    how = f"by {100 * (assumed / stated - 1):,.0f} %" if stated else "from 0"
    return f" The test has widened that error {how}."


def with_error(value: float, error: float) -> str:
    if not 0 < error < math.inf:
        return _number(value, 6)
    return rounding.with_error(value, error).replace("-", "\N{MINUS SIGN}")


def _like(value: float, error: float) -> str:
    """The value with as many decimals as this error warrants."""
    return re.sub(r"[()]| ± [^)]*", "", with_error(value, error)) if value else "0"


def _listed(names: list[str]) -> str:
    if len(names) > _MOST_NAMED:
        return f"{', '.join(names[: _MOST_NAMED - 2])} and {len(names) - _MOST_NAMED + 2:,} more"
    return with_and(names)


def _number(value: float, digits: int) -> str:
    return f"{value:.{digits}g}".replace("-", "\N{MINUS SIGN}")
