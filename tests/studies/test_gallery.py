import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.image import imread, imsave

from nested_resetting import Chain
from nested_resetting.simulation import load, save, simulate
from nested_resetting.storage.tables import read_table, write_table
from nested_resetting.studies.paper.tables.comparison import compare
from project import ROOT
from tools.gallery import GALLERY, image_differences, table_differences


def test_a_changed_or_missing_table_is_noticed_and_rounding_is_not(tmp_path):
    made = shutil.copytree(GALLERY / "tables", tmp_path / "tables")
    for name, factor in (("correlations.csv", 1 + 1e-5), ("variance.csv", 1 + 1e-12)):
        table = read_table(made / name)
        write_table(made / name, table | {"simulated": factor * table["simulated"]})
    (made / "walkers.csv").unlink()
    assert table_differences(made, GALLERY / "tables") == [
        "correlations.csv: other values of simulated",
        "walkers.csv: no longer made",
    ]


def test_tiny_numbers_and_large_counts_are_compared_too(tmp_path):
    for place, size, count in (("made", 1e-20, 10**9), ("kept", 2e-20, 10**9 + 1)):
        columns = {"size": np.array([size]), "count": np.array([count])}
        write_table(tmp_path / place / "study/own.csv", columns)
    found = table_differences(tmp_path / "made", tmp_path / "kept")
    assert found == ["study/own.csv: other values of size, count"]


def test_a_change_the_size_of_one_symbol_makes_the_gallery_stale(tmp_path):
    made, kept = tmp_path / "made", tmp_path / "kept"
    for folder in (made, kept):
        folder.mkdir()
        for name in ("fig2_mapping.png", "figS3_random_walk.png"):
            shutil.copy(GALLERY / name, folder)
    image = imread(made / "fig2_mapping.png")
    image[:8, :8, :3] = 0
    imsave(made / "fig2_mapping.png", image)
    assert image_differences(made, kept) == ["fig2_mapping.png: 64 pixels differ"]


@pytest.mark.slow
def test_another_processor_gives_the_same_numbers_within_the_tolerance(tmp_path):
    """A generic processor has no fused multiply-add and no wide vectors."""
    save(tmp_path / "here.h5", simulate(Chain(8), 1e5, seed=1))
    generic = {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": str(tmp_path)}
    code = "import sys; from nested_resetting.simulation import reproduce; reproduce(*sys.argv[1:])"
    command = [sys.executable, "-c", code, tmp_path / "here.h5", tmp_path / "there.h5"]
    subprocess.run(command, cwd=ROOT / "workflow", env=os.environ | generic, check=True)
    runs = {place: load(tmp_path / f"{place}.h5") for place in ("here", "there")}
    for place, run in runs.items():
        for name, table in compare([run]).items():
            write_table(tmp_path / place / f"{name}.csv", table)
    assert not np.array_equal(runs["here"].sums.products, runs["there"].sums.products)
    assert not table_differences(tmp_path / "here", tmp_path / "there")
