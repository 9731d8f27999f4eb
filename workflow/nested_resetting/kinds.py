"""The one register of the kinds of source, motion, clock and jump. Nothing here needs NumPy.

The register is the folders `model/sources`, `model/motions`, `model/clocks` and `model/jumps`. Each
file there is one kind: the file `motions/levy_walk.py`, say, would define the class `LevyWalk`,
which a configuration calls `levy_walk`. The package's names, the schema and the messages all follow
from these files. A kind is imported only when it is used, so that no other simulation depends on
it.
"""

import re
from collections.abc import Iterable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

FAMILIES = ("source", "motion", "clock", "jump")
# The words of JSON Schema that a field of a kind may have in its metadata.
ABOUT_A_NUMBER = ("minimum", "exclusiveMinimum", "maximum", "default")
ABOUT_A_LIST = ("minItems", "maxItems")
LARGEST_WHOLE = 2**53  # of a field of the type int


@cache
def kinds_of(family: str) -> dict[str, Path]:
    """The file of each kind in this family, by the kind's name and in alphabetical order."""
    paths = sorted((Path(__file__).parent / f"model/{family}s").glob("[a-z]*.py"))
    return {path.stem: path for path in paths if path.stem.isidentifier()}


def check_metadata(field: str, words: Iterable[str]) -> None:
    """Refuse a word in a field's metadata that nothing would act on, such as a misspelt limit."""
    known = (*ABOUT_A_NUMBER, *ABOUT_A_LIST)
    if unknown := [word for word in words if word not in known]:
        raise ValueError(
            f"the metadata of {field} has the unknown word {unknown[0]!r}; the words are "
            f"{', '.join(known)}"
        )


def class_name(kind: str) -> str:
    return "".join(word.capitalize() for word in kind.split("_"))


def kind_name(of_class: type) -> str:
    return re.sub(r"(?<=.)(?=[A-Z])", "_", of_class.__name__).lower()


def class_names(*families: str) -> list[str]:
    """The names of the classes of these families. They share one namespace, so none may repeat."""
    names = [class_name(kind) for family in families for kind in kinds_of(family)]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise ImportError(
            f"two of the folders of kinds in nested_resetting/model define {repeated[0]}, and one "
            "would hide the other; give the new file and its class another name"
        )
    return names


def class_of(family: str, kind: str) -> Any:
    """Import the class of one kind."""
    module, name = import_module(f"nested_resetting.model.{family}s.{kind}"), class_name(kind)
    if not hasattr(module, name):
        raise ImportError(f"{module.__file__} {must_define(kind)}")
    return getattr(module, name)


def must_define(kind: str) -> str:
    """The words for a file in a folder of kinds that lacks its class."""
    return f"must define the class {class_name(kind)}, or have a name that begins with _"


def class_named(name: str, *families: str) -> Any:
    """Import the class with this name from one of the families, for a module's `__getattr__`."""
    for family in families:
        for kind in kinds_of(family):
            if class_name(kind) == name:
                return class_of(family, kind)
    raise AttributeError(f"nested_resetting has no attribute {name!r}")
