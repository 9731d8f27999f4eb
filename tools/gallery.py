"""Run the workflow, and compare its outputs with docs/gallery or renew the gallery from them.

./run python -m tools.gallery check|renew
"""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from matplotlib.image import imread

from nested_resetting.storage.comparison import differences, table_differences

ROOT = Path(__file__).resolve().parents[1]
GALLERY = ROOT / "docs/gallery"
TARGETS = ("all", "dynamics", "outlook", "variations", "results/networks/village/claims.ok")
# A pixel differs if a colour changes by this share of its range, and so many pixels may.
SHADE, PIXELS = 0.1, 20


def image_differences(made: Path, kept: Path) -> list[str]:
    return differences(made, kept, "*.png", _image_difference)


def _image_difference(made: Path, kept: Path) -> str | None:
    new, old = imread(made), imread(kept)
    if new.shape != old.shape:
        return "another size"
    count = (np.abs(new - old).max(axis=-1) > SHADE).sum()
    return f"{count} pixels differ" if count > PIXELS else None


def _collect(folder: Path) -> None:
    """Bring the outputs up to date, and lay them out as the gallery is."""
    workflow = [sys.executable, "-m", "nested_resetting", *TARGETS]
    if subprocess.run([*workflow, "--configfile", "examples/networks.yaml"], cwd=ROOT).returncode:
        sys.exit("Error: the workflow failed, so the gallery stays as it is.")
    shutil.copytree(ROOT / "results/tables", folder / "tables", ignore=shutil.ignore_patterns(".*"))
    shutil.copy(ROOT / "results/summary.pdf", folder)
    for pattern in ("*.png", "dynamics/*.png", "outlook/*.png", "networks/village.png"):
        for image in (ROOT / "figures").glob(pattern):
            shutil.copy(image, folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=("check", "renew"))
    action = parser.parse_args().action
    with TemporaryDirectory() as scratch:
        _collect(made := Path(scratch) / "gallery")
        if action == "renew":
            shutil.rmtree(GALLERY, ignore_errors=True)
            shutil.copytree(made, GALLERY)
        found = image_differences(made, GALLERY)
        found += table_differences(made / "tables", GALLERY / "tables")
    if found:
        sys.exit("\n".join([*found, "If that is meant: ./run python -m tools.gallery renew"]))
    print("The figures and tables are those of docs/gallery.")


if __name__ == "__main__":
    main()
