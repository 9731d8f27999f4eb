"""All that a study of your own needs from us, besides the models, `exact` and `simulation`.

docs/study-reference.md explains these names. Each is loaded when it is first used, so a simulation
that imports from here needs no Matplotlib, and a figure needs no SciPy.
"""

from typing import TYPE_CHECKING

import lazy_loader

if TYPE_CHECKING:
    from nested_resetting.drawing.style import LOOKS, ONE_COLUMN, TWO_COLUMNS, canvas, label_panels
    from nested_resetting.judging.evidence import disagreement, student_test
    from nested_resetting.judging.inequalities import exceeds
    from nested_resetting.judging.verdict import Claim
    from nested_resetting.measurement.estimate import Estimate
    from nested_resetting.measurement.jackknife import jackknife
    from nested_resetting.measurement.pooling import common_to_seeds, pooled_by_adding
    from nested_resetting.measurement.trust import shortfall
    from nested_resetting.storage.tables import rows_where, stacked, table
    from nested_resetting.summarising.opening import Opening

__all__ = [
    "LOOKS",
    "ONE_COLUMN",
    "TWO_COLUMNS",
    "Claim",
    "Estimate",
    "Opening",
    "canvas",
    "common_to_seeds",
    "disagreement",
    "exceeds",
    "jackknife",
    "label_panels",
    "pooled_by_adding",
    "rows_where",
    "shortfall",
    "stacked",
    "student_test",
    "table",
]
__getattr__, __dir__, _ = lazy_loader.attach(
    "nested_resetting",
    submod_attrs={
        "drawing.style": ["LOOKS", "ONE_COLUMN", "TWO_COLUMNS", "canvas", "label_panels"],
        "judging.evidence": ["disagreement", "student_test"],
        "judging.inequalities": ["exceeds"],
        "judging.verdict": ["Claim"],
        "measurement.estimate": ["Estimate"],
        "measurement.jackknife": ["jackknife"],
        "measurement.pooling": ["common_to_seeds", "pooled_by_adding"],
        "measurement.trust": ["shortfall"],
        "storage.tables": ["rows_where", "stacked", "table"],
        "summarising.opening": ["Opening"],
    },
)
