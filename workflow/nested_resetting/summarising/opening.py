"""What a study says on the first page of its summary, and how its numbers are written."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from nested_resetting.measurement import rounding

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_IN_WORDS = {
    "diffusion": "Diffusion coefficient :math:`D`",
    "reset_rate": "Reset rate :math:`r`",
    "source": "Source",
}
_LONGEST = 300  # characters of a name or a setting


CREDIT = """The paper is by Henry Alston, Callum Britton and Thibault Bertrand: *Nested Stochastic
Resetting: Nonequilibrium Steady-states and Exact Correlations* (arXiv:2502.03225). Our project is
independent of them: they neither made nor endorse it."""
THE_PAPERS_MODEL = r"""In the paper's model, Brownian particles :math:`n = 1, \ldots, N` with the
diffusion coefficient :math:`D` form a chain. At the rate :math:`r`, particle :math:`n` is reset to
the position :math:`x_{n-1}` of its predecessor, and particle 1 to a fresh draw from a fixed density
:math:`P_0`, the *source*. So the probability density :math:`P_n(x, t)` of the position :math:`x_n`
obeys

.. math:: \partial_t P_n = D \, \partial_x^2 P_n - r P_n + r P_{n-1} .
"""
THE_PAPERS_MODEL += f"\n{CREDIT}"


@dataclass(frozen=True)
class Opening:
    """The first page of a study's summary.

    The title, the authors and the values of the two tables are plain text, so names from users'
    files belong there. All else is reStructuredText, as captions are, and may have formulas. Only
    the title is needed; give the other arguments by name.

    Attributes:
        title: The title of the document.
        question: What the study asks, in a paragraph.
        parameters: A table of the settings, as a dict. By default, it lists by name those that the
            study's functions are given.
        findings: The main numbers, in a few sentences.
        details: A table that follows the findings, as a dict.
        model: The model and its symbols. Without it, the summary states no model.
        cautions: What a reader must know so as not to overinterpret the results.
        authors: Who made the study, as one text or a list of names.

    >>> from nested_resetting.study import Opening
    >>> Opening("Gaps", authors=["First Author"], question="How far apart are they?").title
    'Gaps'
    """

    title: str
    question: str = ""
    parameters: Mapping[str, str] = field(default_factory=dict)
    findings: str = ""
    details: Mapping[str, str] = field(default_factory=dict)
    model: str = ""
    cautions: str = ""
    authors: str | Sequence[str] = ()


def number(value: float, digits: int = 3) -> str:
    """The value to so many significant digits, with a power of ten in place of many zeros."""
    mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
    if not exponent or not value:
        return _set(f"{value:g}")
    power = int(exponent)
    if -3 <= power < 5:
        return _set(f"{float(f'{mantissa}e{power}'):.{max(0, digits - 1 - power)}f}")
    raised = f"10{str(power).translate(_RAISED)}"
    return _set(raised if float(mantissa) == 1 else f"{mantissa} \N{MULTIPLICATION SIGN} {raised}")


def with_error(value: float, error: float) -> str:
    digits, _, power = rounding.with_error(value, error).partition(")e")
    return _set(f"{digits}){times_ten_to(int(power))}" if power else digits)


def times_ten_to(power: int) -> str:
    return _set(f" \N{MULTIPLICATION SIGN} 10{str(power).translate(_RAISED)}")


def listed(values: Iterable[float], most: int = 12) -> str:
    """A list of settings or counts, each with just the digits that it has."""
    texts = [number(value, _digits(value)) for value in values]
    return ", ".join(texts if len(texts) <= most else [*texts[: most - 2], "…", texts[-1]])


def of_model(model: Mapping[str, Any]) -> dict[str, str]:
    """The rows for those of D, r and the source that `model` has."""
    return {_IN_WORDS[key]: stated(model[key]) for key in _IN_WORDS if key in model}


def of_settings(settings: Mapping[str, Any], simulated_with: Mapping[str, Any]) -> dict[str, str]:
    """The rows for a study that names no parameters itself: just the settings that it uses.

    `simulated_with` has the arguments of its simulation, for a study that declares no settings.
    Each row has the name of its setting, since only the study's code knows what that means.
    """
    simulation = dict(settings.get("simulation", {}))
    seeds = simulation.pop("seeds", [])
    own = next(iter(settings.get("studies", {}).values()), simulated_with)
    shared = {f"model.{key}": value for key, value in settings.get("model", {}).items()}
    every = {**shared, **simulation, **own}
    rows = {key: stated(each) for key, each in every.items() if key != "scan"}
    for key, values in own.get("scan", {}).items():
        numbers = all(type(value) in (int, float) for value in values)
        rows[key] = listed(values) if numbers else " | ".join(map(stated, values))
        rows[key] += " (scanned)"
    named = {f"``{key}``": shortened(text) for key, text in rows.items()}
    count = {"Number of seeds": f"{len(seeds):,}"} if seeds else {}
    return named | count


def of_effort(seeds: list[int], resets: float) -> dict[str, str]:
    return {
        "Number of seeds": f"{len(seeds):,}",
        "Resets of each particle, for each seed": listed([resets]),
    }


def stated(value: Any) -> str:
    """A setting as the first page shows it."""
    if type(value) in (int, float):
        return listed([value])
    if isinstance(value, list):
        numbers = all(type(each) in (int, float) for each in value)
        return listed(value) if numbers else ", ".join(map(stated, value))
    if isinstance(value, dict):
        parts = [f"{key} {stated(each)}" for key, each in value.items() if key != "kind"]
        return "; ".join([str(value["kind"]), *parts] if "kind" in value else parts)
    return value if isinstance(value, str) else str(value).lower()


def shortened(text: str, longest: int = _LONGEST) -> str:
    return text if len(text) <= longest else f"{text[:longest]}…"


def _digits(value: float) -> int:
    return next(k for k in range(1, 18) if float(f"{value:.{k}g}") == value)


def _set(text: str) -> str:
    return text.replace("-", "\N{MINUS SIGN}").replace(" ", "\N{NO-BREAK SPACE}")
