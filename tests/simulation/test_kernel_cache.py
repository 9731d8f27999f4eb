"""A cached kernel is used only while all that is compiled into it stays the same."""

import os
import shutil
import subprocess
import sys
from importlib import import_module

import pytest
from numba.extending import is_jitted

from nested_resetting.simulation.shared.kernel_ingredients import ingredients
from project import ROOT

PARTS = """\
from typing import NamedTuple
import numpy as np
from nested_resetting.simulation.shared.compiling import inlined

IMPORTED, DOTTED, DEEP = 1, 20, 300
TABLE = np.array([4000])

class Pair(NamedTuple):
    low: int
    high: int

@inlined
def helper(): return DEEP + 50000
"""
KERNEL = """\
import logging
import parts
from parts import IMPORTED, TABLE, helper
from nested_resetting.simulation.shared.compiling import compiled_strictly

@compiled_strictly
def kernel(pair): return IMPORTED + parts.DOTTED + helper() + TABLE[0] + pair.low

logging.basicConfig(level="INFO")
print(kernel(parts.Pair(low=600000, high=0)))
"""


def run(folder, *arguments):
    environment = os.environ | {
        "NUMBA_CACHE_DIR": str(folder / "cache"),
        "PYTHONPATH": f"{folder / 'workflow'}:{ROOT / 'workflow'}",
    }
    command = [sys.executable, "-B", *arguments]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert not done.returncode, done.stderr
    return done.stdout.strip(), "compiling" in done.stderr


@pytest.fixture(scope="module")
def warm(tmp_path_factory):
    folder = tmp_path_factory.mktemp("kernel")
    (folder / "parts.py").write_text(PARTS)
    (folder / "kernel.py").write_text(KERNEL)
    assert run(folder, "kernel.py") == ("654321", True)
    return folder


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("import numpy", "UNUSED = 1\nimport numpy", ("654321", False)),
        ("= 1, 20", "= 7, 20", ("654327", True)),
        ("20, 300", "70, 300", ("654371", True)),
        ("300", "700", ("654721", True)),
        ("4000", "7000", ("657321", True)),
        ("50000", "70000", ("674321", True)),
        ("low: int\n    high: int", "high: int\n    low: int", ("654321", True)),
    ],
    ids=["unused", "imported", "attribute", "of a helper", "array", "helper", "fields"],
)
def test_a_change_in_another_file_compiles_the_kernel_again(warm, tmp_path, old, new, expected):
    shutil.copytree(warm, tmp_path, dirs_exist_ok=True)
    (tmp_path / "parts.py").write_text(PARTS.replace(old, new))
    assert run(tmp_path, "kernel.py") == expected


@pytest.mark.slow
def test_sample_is_right_after_the_markers_of_its_forest_are_swapped(tmp_path):
    shutil.copytree(ROOT / "workflow", tmp_path / "workflow", ignore=lambda *_: ["__pycache__"])
    code = (
        "from nested_resetting import Chain, Gamma; from nested_resetting.simulation import sample;"
        "late = sample(Chain(30), 9999, 1, time=40);"
        "print(sample(Chain(3, clock=Gamma(2)), 9, 1).sum(), late.sum())"
    )
    before = run(tmp_path, "-c", code)[0]
    descent = tmp_path / "workflow/nested_resetting/simulation/general/descent.py"
    text = descent.read_text()
    assert "FROM_THE_START = -1, -2, -3" in text
    descent.write_text(text.replace("FROM_THE_START = -1, -2, -3", "FROM_THE_START = -2, -3, -1"))
    assert run(tmp_path, "-c", code)[0] == before


def test_every_kernel_of_ours_can_be_cached():
    paths = (path.relative_to(ROOT / "workflow") for path in ROOT.glob("workflow/**/*.py"))
    names = [
        ".".join(path.with_suffix("").parts)
        for path in paths
        if "shared.compiling import" in (ROOT / "workflow" / path).read_text()
    ]
    kernels = {
        each for name in names for each in vars(import_module(name)).values() if is_jitted(each)
    }
    assert len({repr(ingredients(kernel)) for kernel in kernels}) == len(kernels) > 30
