"""The check of the variations' settings that their schema cannot express."""

from collections import Counter
from typing import Any

from nested_resetting.errors import SettingError


def complete(settings: dict[str, Any]) -> None:
    """Refuse names of variations that would share a folder with each other or with "paper"."""
    models = settings["variations"]["models"]
    folders = Counter(name.casefold() for name in ["paper", *models])
    for name in (name for name in models if folders[name.casefold()] > 1):
        owner = "the paper's model" if name.casefold() == "paper" else "another variation"
        raise SettingError(("variations", "models", name), f"that name is taken by {owner}")
