"""All that a study of your own needs from us, besides the models, `exact` and `simulation`.

docs/study-reference.md explains these names. Each is loaded when it is first used, so a simulation
that imports from here needs no Matplotlib, and a figure needs no SciPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from nested_resetting.calls import pooled_by_adding
    from nested_resetting.drawing.style import LOOKS, ONE_COLUMN, TWO_COLUMNS, canvas, label_panels
    from nested_resetting.judging.evidence import disagreement, student_test
    from nested_resetting.judging.verdict import Claim
    from nested_resetting.measurement.estimate import Estimate
    from nested_resetting.measurement.trust import shortfall
    from nested_resetting.storage.tables import rows_where, stacked, table
    from nested_resetting.summarising.opening import Opening

_MODULES = {
    "calls": ("pooled_by_adding",),
    "storage.tables": ("table", "stacked", "rows_where"),
    "measurement.estimate": ("Estimate",),
    "measurement.trust": ("shortfall",),
    "judging.evidence": ("student_test", "disagreement"),
    "judging.verdict": ("Claim",),
    "drawing.style": ("canvas", "ONE_COLUMN", "TWO_COLUMNS", "LOOKS", "label_panels"),
    "summarising.opening": ("Opening",),
}
__all__ = [
    "LOOKS",
    "ONE_COLUMN",
    "TWO_COLUMNS",
    "Claim",
    "Estimate",
    "Opening",
    "canvas",
    "disagreement",
    "label_panels",
    "pooled_by_adding",
    "rows_where",
    "shortfall",
    "stacked",
    "student_test",
    "table",
]


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"nested_resetting.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
