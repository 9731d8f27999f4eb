"""Node names on a figure. They are the user's text: never mathematics, and never too long."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator

MOST_NAMED = 24  # beyond this, nodes are shown by their place in the tables
PLAIN: dict[str, Any] = {
    "parse_math": False,
    "fontfamily": ["STIXGeneral", "DejaVu Sans"],
    "fontsize": 8,
}
_LONGEST = 14


def shortened(name: str) -> str:
    return name if len(name) <= _LONGEST else f"{name[: _LONGEST - 6]}…{name[-5:]}"


def name_ticks(axis: Axis, names: Sequence[str]) -> None:
    """The nodes stand at 1, 2, ..."""
    if len(names) > MOST_NAMED:
        axis.set_major_locator(MaxNLocator(4, integer=True))
        axis.set_label_text("node number")
        return
    labels = [shortened(name) for name in names]
    crowded = axis.axis_name == "x" and len(labels) * (max(map(len, labels)) + 1) > 40  # type: ignore[attr-defined]
    axis.set_ticks(range(1, len(names) + 1), labels, rotation=90 * crowded, **PLAIN)
