"""Exact results for large networks."""

import tracemalloc
from collections.abc import Iterator
from functools import partial

import networkx as nx
import numpy as np

from benchmarks.baselines import plain_bicgstab
from benchmarks.timing import Row, in_turn, row, seconds
from nested_resetting import Network, exact

_SIZE = 2000


def measure() -> Iterator[Row]:
    """A result is remembered, so each round has a network of its own."""
    networks, solvers = (
        [_scale_free(_SIZE, seed) for seed in range(3)],
        (exact.covariance_matrix, plain_bicgstab),
    )
    ours, plain = np.hstack([in_turn(1, *(partial(s, each) for s in solvers)) for each in networks])
    gap = np.abs(exact.covariance_matrix(networks[-1]) / plain_bicgstab(networks[-1]) - 1).max()
    yield row(f"Covariance matrix, {_SIZE:,} scale-free nodes", ours, "s")
    yield row("That / plain BiCGSTAB", ours / plain, at_most=2.5)
    yield row("Their largest relative difference", gap, at_most=1e-9)
    lagged = partial(exact.covariance, networks[-1], networks[-1].nodes, 0, lag=1)
    yield row("One node's lagged covariances with all", seconds(lagged), "s")
    tracemalloc.start()
    exact.covariance_matrix(_scale_free(_SIZE, 3))
    yield row("Memory, in matrices", tracemalloc.get_traced_memory()[1] / (8 * _SIZE**2))
    tracemalloc.stop()
    for name, network in (
        ("5,000 scale-free nodes", _scale_free(5000, 0)),
        ("two-way chain of 500", Network.from_graph(nx.path_graph(500), hears_source=0)),
    ):
        yield row(
            f"Covariance matrix, {name}", seconds(partial(exact.covariance_matrix, network)), "s"
        )


def _scale_free(size: int, seed: int) -> Network:
    return Network.from_graph(nx.barabasi_albert_graph(size, 4, seed), hears_source=0)
