"""Compare the exact solvers for large networks with plain SciPy, on one core."""

import os
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import networkx as nx
import numpy as np
from scipy.linalg import eigh
from scipy.sparse import diags_array
from scipy.sparse.linalg import spsolve

from benchmarks.baselines import plain_bicgstab
from benchmarks.commands import peak_megabytes, run
from benchmarks.timing import Row, in_turn, row, seconds
from nested_resetting import Network, exact
from nested_resetting.linalg.node_equations import NodeEquations
from nested_resetting.model.wiring import Wiring
from nested_resetting.validation import Floats

_SIZE, _LARGE, _SIDE = 2000, 1_000_000, 316
_OURS = (
    "from nested_resetting import Network, exact; "
    "network = Network.from_file('edges.txt', hears_source='0', direction='both'); "
    "exact.variance(network, network.nodes)"
)
_PLAIN = (
    f"import sys; sys.path.append({os.fspath(Path(__file__).parents[1])!r}); "
    "from benchmarks.plain_variances import variances; variances('edges.txt')"
)


def measure() -> Iterator[Row]:
    yield from _pairs()
    with TemporaryDirectory() as scratch:
        yield from _single_nodes(Path(scratch))
    yield from _slow_mixing()


def _pairs() -> Iterator[Row]:
    """Time the covariance matrix. Each round has a new network, because results are cached."""
    symmetric = np.cov(np.random.default_rng(0).normal(size=(_SIZE, _SIZE)))
    networks = [_scale_free(seed) for seed in range(3)]
    solvers: tuple[Callable[[Network], object], ...] = (
        exact.covariance_matrix,
        lambda _: eigh(symmetric),
        lambda _: eigh(symmetric, driver="evd"),
        plain_bicgstab,
    )
    ours, default, fastest, plain = np.hstack(
        [in_turn(1, *(partial(solve, each) for solve in solvers)) for each in networks]
    )
    gap = np.abs(exact.covariance_matrix(networks[-1]) / plain_bicgstab(networks[-1]) - 1).max()
    yield row(f"Covariance matrix, {_SIZE:,} scale-free nodes", ours, "s")
    yield row("That / `scipy.linalg.eigh`", ours / default)
    yield row("That / `eigh` with its fastest driver", ours / fastest)
    yield row("That / plain BiCGSTAB", ours / plain)
    yield row("Largest relative difference from plain BiCGSTAB", gap)
    chain = Network.from_graph(nx.path_graph(500), hears_source=0)
    yield row(
        "Covariance matrix, two-way chain of 500",
        seconds(partial(exact.covariance_matrix, chain)),
        "s",
    )


def _single_nodes(folder: Path) -> Iterator[Row]:
    """Time the variances of large networks, from the start of Python to the result.

    In the random network, each node links to four others that are drawn at random.
    """
    rng, nodes = np.random.default_rng(0), np.tile(np.arange(_LARGE), 4)
    others = (nodes + rng.integers(1, _LARGE, len(nodes))) % _LARGE
    links = np.unique(np.sort([nodes, others], axis=0), axis=1)
    np.savetxt(folder / "edges.txt", links.T, "%d")
    ours, plain = in_turn(
        2, *(partial(run, folder, sys.executable, "-c", code) for code in (_OURS, _PLAIN))
    )
    yield row(f"From a file to all variances, {_LARGE:,} nodes", ours, "s")
    yield row("That / `np.loadtxt` and one BiCGSTAB solve", ours / plain)
    yield row("Its memory", peak_megabytes(folder, _OURS), "MB")
    nx.write_edgelist(
        nx.convert_node_labels_to_integers(nx.grid_2d_graph(_SIDE, _SIDE)),
        folder / "edges.txt",
        data=False,
    )
    lattice = seconds(partial(run, folder, sys.executable, "-c", _OURS))
    yield row(f"From a file to all variances, square lattice of {_SIDE**2:,}", lattice, "s")


def _slow_mixing() -> Iterator[Row]:
    """Time the variances of slowly mixing networks, on which iteration is slow.

    The baseline `spsolve` neither estimates its cost beforehand nor bounds its error.
    """
    graphs = {
        "ring": nx.watts_strogatz_graph(_SIDE**2, 6, 0),
        "small world": nx.watts_strogatz_graph(_SIDE**2, 6, 1e-3, seed=0),
        "square lattice": nx.convert_node_labels_to_integers(nx.grid_2d_graph(_SIDE, _SIDE)),
    }
    for name, graph in graphs.items():
        wiring, gain = Network.from_graph(graph, hears_source=0).wiring, np.ones(len(graph))
        ours, plain = in_turn(
            3, partial(_solved_anew, wiring, gain), partial(_plainly_factorised, wiring, gain)
        )
        yield row(f"All variances / `spsolve`, {name} of {len(graph):,}", ours / plain)


def _solved_anew(wiring: Wiring, gain: Floats) -> Floats:
    return NodeEquations(wiring).solve(gain).values


def _plainly_factorised(wiring: Wiring, gain: Floats) -> Floats:
    return spsolve((diags_array(wiring.total_rates) - wiring.sparse()).tocsc(), gain)


def _scale_free(seed: int) -> Network:
    return Network.from_graph(nx.barabasi_albert_graph(_SIZE, 4, seed), hears_source=0)
