"""Compare the tables in two folders, allowing for the rounding of another processor.

python -m nested_resetting.storage.comparison MADE KEPT
"""

import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from nested_resetting.errors import InputError
from nested_resetting.storage.tables import read_table

# Another processor sums in another order. Another seed would move the numbers by 1e-4 or more.
RELATIVE, ABSOLUTE = 1e-7, 1e-10


def table_differences(made: Path, kept: Path) -> list[str]:
    return differences(made, kept, "**/*.csv", _table_difference)


def differences(
    made: Path, kept: Path, pattern: str, compare: Callable[[Path, Path], str | None]
) -> list[str]:
    """A line for each file of this pattern that only one folder has, or that `compare` faults."""
    ours, theirs = ({path.relative_to(top) for path in top.glob(pattern)} for top in (made, kept))
    found = {name: compare(made / name, kept / name) for name in ours & theirs}
    found |= {name: "new" if name in ours else "no longer made" for name in ours ^ theirs}
    return [f"{name}: {cause}" for name, cause in sorted(found.items()) if cause]


def _table_difference(made: Path, kept: Path) -> str | None:
    if made.read_bytes() == kept.read_bytes():
        return None
    try:
        new, old = read_table(made), read_table(kept)
    except InputError as error:
        return str(error)
    if [(key, len(new[key])) for key in new] != [(key, len(old[key])) for key in old]:
        return "other columns, or another number of rows"
    changed = [key for key in new if not are_close(new[key], old[key])]
    return f"other values of {', '.join(changed)}" if changed else None


def are_close(made: ArrayLike, kept: ArrayLike, largest_scale: float = 1.0) -> bool:
    """The absolute tolerance goes with the size of the numbers, which may be tiny in SI units."""
    new, old = np.asarray(made), np.asarray(kept)
    if new.shape != old.shape or new.dtype.names != old.dtype.names:
        return False
    if old.dtype.names:
        return all(are_close(new[name], old[name], largest_scale) for name in old.dtype.names)
    if (kinds := {new.dtype.kind, old.dtype.kind}) & set("fc") and kinds <= set("ifc"):
        scale = min(largest_scale, np.abs(old[np.isfinite(old)]).max(initial=0))
        return np.allclose(new, old, RELATIVE, ABSOLUTE * scale, equal_nan=True)
    return np.array_equal(new, old)


def main(made: Path, kept: Path) -> None:
    if found := table_differences(made, kept):
        sys.exit("\n".join(found))
    print(f"Every table agrees with the archived one ({len([*kept.rglob('*.csv')])} in all).")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
