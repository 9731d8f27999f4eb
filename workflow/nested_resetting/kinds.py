"""The one register of the kinds of source, motion and clock. Nothing here needs NumPy.

The register is the folders `model/sources`, `model/motions` and `model/clocks`. Each file there is
one kind: the file `motions/levy_walk.py`, say, would define the class `LevyWalk`, which a
configuration calls `levy_walk`. The package's names, the schema and the messages all follow from
these files. A kind is imported only when it is used, so that no other simulation depends on it.
"""

import re
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

FAMILIES = ("source", "motion", "clock")


@cache
def kinds_of(family: str) -> dict[str, Path]:
    """The file of each kind in this family, by the kind's name and in alphabetical order."""
    paths = sorted((Path(__file__).parent / f"model/{family}s").glob("[a-z]*.py"))
    return {path.stem: path for path in paths if path.stem.isidentifier()}


def class_name(kind: str) -> str:
    return "".join(word.capitalize() for word in kind.split("_"))


def kind_name(of_class: type) -> str:
    return re.sub(r"(?<=.)(?=[A-Z])", "_", of_class.__name__).lower()


def class_names(*families: str) -> list[str]:
    return [class_name(kind) for family in families for kind in kinds_of(family)]


def class_of(family: str, kind: str) -> Any:
    """Import the class of one kind."""
    return getattr(import_module(f"nested_resetting.model.{family}s.{kind}"), class_name(kind))


def class_named(name: str, *families: str) -> Any:
    """Import the class with this name from one of the families, for a module's `__getattr__`."""
    for family in families:
        for kind in kinds_of(family):
            if class_name(kind) == name:
                return class_of(family, kind)
    raise AttributeError(f"nested_resetting has no attribute {name!r}")
