"""msprime, as an outside check and a peer of `sample`, and igraph, as a writer of networks.

Both are under the GPL and no user needs them, so they are in no lock. The slow tests and the
benchmarks install each on first use, into a folder of its own.
"""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from nested_resetting.model import Model
from nested_resetting.validation import Floats

ROOT = Path(__file__).resolve().parents[1]


def msprime() -> Any:
    return installed("msprime", ">=1.3,<2")


def igraph() -> Any:
    return installed("igraph", ">=0.11,<2")


@cache
def installed(name: str, versions: str, *others: str) -> Any:
    """Import a package that is in no lock. It is first installed, together with any others."""
    folder = ROOT / f".venv-{name}-{sys.version_info.minor}"
    if not folder.exists():
        with TemporaryDirectory(dir=ROOT, prefix=".venv-") as scratch:
            command = [sys.executable, "-m", "uv", "pip", "install", "--quiet"]
            command += ["--target", f"{scratch}/all", "--python", sys.executable]
            command += ["-c", "requirements.lock", name + versions, *others]
            subprocess.run(command, cwd=ROOT, check=True)
            with suppress(OSError):  # another process was quicker
                Path(scratch, "all").rename(folder)
    sys.path.append(str(folder))
    return import_module(name)


def ancestries(model: Model, trees: int, seed: int) -> Iterator[Any]:
    """Each node is a deme so small that lineages merge as they meet. The source is the last."""
    wiring = model.wiring
    demography = msprime().Demography.isolated_model([1e-9] * (wiring.size + 1))
    demography.migration_matrix[wiring.copier, wiring.copied] = wiring.rate
    samples = dict.fromkeys(range(wiring.size + 1), 1)
    options = {"ploidy": 1, "num_replicates": trees, "random_seed": seed}
    yield from msprime().sim_ancestry(samples, demography=demography, **options)


def shared_branches(model: Model, trees: int, seed: int) -> Iterator[Floats]:
    """For each tree, 2 D times the length above both of two nodes, but not above the source.

    Its mean is their covariance, for a point source and one D.
    """
    size = model.wiring.size
    for ancestry in ancestries(model, trees, seed):
        tree, lengths = ancestry.first(), np.zeros((size, size))
        for branch in tree.nodes():
            if size not in (below := list(tree.samples(branch))):
                lengths[np.ix_(below, below)] += tree.branch_length(branch)
        yield 2 * model.wiring.diffusion[0] * lengths
