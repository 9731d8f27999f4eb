"""What a study says on the first page of its summary, and how its numbers are written."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Opening:
    """`question`, `findings` and the keys of the two tables are reStructuredText, as captions are.

    The title and the tables' values are plain text, so users' own names belong there.
    """

    title: str
    question: str = ""
    parameters: Mapping[str, str] = field(default_factory=dict)
    findings: str = ""
    details: Mapping[str, str] = field(default_factory=dict)


def number(value: float, digits: int = 3) -> str:
    """To so many significant digits, and with a power of ten where there would be many zeros."""
    mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
    if not exponent or not value:
        return _set(f"{value:g}")
    power = int(exponent)
    if -3 <= power < 5:
        return _set(f"{float(f'{mantissa}e{power}'):.{max(0, digits - 1 - power)}f}")
    raised = f"10{str(power).translate(_RAISED)}"
    return _set(raised if float(mantissa) == 1 else f"{mantissa} \N{MULTIPLICATION SIGN} {raised}")


def with_error(value: float, error: float) -> str:
    """To the first digit of the error."""
    power = f"{error:.0e}".partition("e")[2]
    if not power or not error or not -7 < int(power) <= 0:
        return f"{number(value)} ± {number(error, 1)}"
    return _set(f"{value:.{-int(power)}f} ± {error:.{-int(power)}f}")


def listed(values: Iterable[float], most: int = 12) -> str:
    """Settings and counts, each with just the digits that it has."""
    texts = [number(value, _digits(value)) for value in values]
    return ", ".join(texts if len(texts) <= most else [*texts[: most - 2], "…", texts[-1]])


def source_in_words(source: Mapping[str, Any]) -> str:
    parts = [
        f"{key} {listed(value if isinstance(value, list) else [value])}"
        for key, value in source.items()
        if key != "kind"
    ]
    return "; ".join([source["kind"], *parts])


def of_model(model: Mapping[str, Any]) -> dict[str, str]:
    return {
        "Diffusion coefficient :math:`D`": listed([model["diffusion"]]),
        "Reset rate :math:`r`": listed([model["reset_rate"]]),
        "Source": source_in_words(model["source"]),
    }


def of_effort(seeds: list[int], resets: float) -> dict[str, str]:
    return {"Seeds": f"{len(seeds):,}", "Resets of each particle, for each seed": listed([resets])}


def _digits(value: float) -> int:
    return next(k for k in range(1, 18) if float(f"{value:.{k}g}") == value)


def _set(text: str) -> str:
    return text.replace("-", "\N{MINUS SIGN}").replace(" ", "\N{NO-BREAK SPACE}")
