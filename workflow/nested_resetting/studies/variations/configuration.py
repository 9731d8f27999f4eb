"""The check of the variations' settings that their schema cannot express."""

from collections import Counter
from typing import Any

from nested_resetting.errors import SettingError

_POISSON = {"kind": "poisson"}
_MEMORYLESS = (_POISSON, {"kind": "gamma", "shape": 1})


def complete(settings: dict[str, Any]) -> None:
    """Refuse names that would share a folder, and models whose steady state cannot be drawn."""
    models = settings["variations"]["models"]
    folders = Counter(name.casefold() for name in ["paper", *models])
    for name in (name for name in models if folders[name.casefold()] > 1):
        owner = "the paper's model" if name.casefold() == "paper" else "another variation"
        raise SettingError(("variations", "models", name), f"that name is taken by {owner}")
    for name, model in models.items():
        clock = model.get("clock", _POISSON)
        clock = clock.get("clock", _POISSON) if clock["kind"] == "shared" else clock
        if model.get("jump", {}).get("fraction", 1) < 1 and clock not in _MEMORYLESS:
            raise SettingError(
                ("variations", "models", name),
                "the steady state of partial resets can be drawn only with a Poisson clock",
            )
