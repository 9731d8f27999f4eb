"""A variation in words, such as "Lévy flights, alpha 1.5; periodic clocks"."""

import re
from dataclasses import fields
from typing import Any

from nested_resetting import Chain

_NOUNS = {"motion": "motion", "clock": "clocks", "jump": "resets"}
_NAMES = {"Stable motion": "Lévy flights", "Brownian motion": "diffusion"}
_PEOPLE = ("Poisson", "Pareto")


def title_of(chain: Chain) -> str:
    papers = Chain(1)
    changed = [family for family in _NOUNS if getattr(chain, family) != getattr(papers, family)]
    text = "; ".join(_in_words(getattr(chain, family), _NOUNS[family]) for family in changed)
    return f"{text[0].upper()}{text[1:]}" if text else "The paper's model"


def _in_words(value: Any, noun: str) -> str:
    """A kind that a contributor has added is named after its class and its parameters."""
    parameters = {field.name: getattr(value, field.name) for field in fields(value)}
    if "clock" in parameters:
        return f"one shared {_in_words(parameters['clock'], 'clock')}"
    kind = re.sub(r"(?<=.)(?=[A-Z])", " ", type(value).__name__)
    name = _NAMES.get(f"{kind} {noun}", f"{kind if kind in _PEOPLE else kind.lower()} {noun}")
    numbers = {key: each for key, each in parameters.items() if isinstance(each, int | float)}
    return ", ".join([name, *(f"{key} {each:g}" for key, each in numbers.items() if each)])
