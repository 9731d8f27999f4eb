"""Exact moments in time, beside plain SciPy solutions of the same equations."""

from collections.abc import Callable, Iterator
from functools import partial

import networkx as nx
import numpy as np
from scipy.integrate import solve_ivp
from scipy.sparse import block_array, csr_array, diags_array
from scipy.sparse.linalg import expm_multiply

from benchmarks.timing import Row, in_turn, row
from nested_resetting import Network, exact
from nested_resetting.validation import Floats

_ROUNDS = 5
_TOLERANCES = {"rtol": 1e-8, "atol": 1e-12}


def measure() -> Iterator[Row]:
    for name, network_of, time in (
        ("chain, t = 1", _chain, 1.0),
        ("chain, t = 100", _chain, 100.0),
        ("scale-free, t = 10", _scale_free, 10.0),
    ):
        network, times = network_of(10_000), np.linspace(0, time, 100)
        ours = partial(exact.variance, network, network.nodes, time=times[:, None])
        plain = [partial(each, network, times) for each in (_by_exponential, _by_runge_kutta)]
        yield from _compared(f"Variances of 10,000 nodes, {name}", ours, *plain)
        network = network_of(500)
        ours = partial(exact.covariance_matrix, network, time=time)
        yield from _compared(f"Matrix of 500 nodes, {name}", ours, partial(_matrix, network, time))


def _compared(name: str, *works: Callable[[], Floats]) -> Iterator[Row]:
    """The first work is ours, and it is compared with the quickest of the others."""
    found, *others = (work() for work in works)
    assert all(np.allclose(found, other, rtol=1e-5, atol=1e-6) for other in others)
    ours, *plain = in_turn(_ROUNDS, *works)
    yield row(name, ours, "s")
    yield row("That / SciPy's", ours / np.min(plain, axis=0))


def _chain(size: int) -> Network:
    return Network.chain(np.random.default_rng(1).uniform(0.5, 2, size))


def _scale_free(size: int) -> Network:
    graph = nx.barabasi_albert_graph(size, 4, seed=1)
    return Network.from_graph(graph, hears_source=list(range(5)), normalise=True)


def _generator(network: Network) -> csr_array:
    return csr_array(network.wiring.sparse() - diags_array(network.wiring.total_rates))


def _by_exponential(network: Network, times: Floats) -> Floats:
    gain = csr_array(2 * network.wiring.diffusion[:, None])
    system = block_array([[_generator(network), gain], [None, csr_array((1, 1))]], format="csr")
    start = np.append(np.zeros(len(network.nodes)), 1.0)
    return expm_multiply(system, start, times[0], times[-1], len(times))[:, :-1]


def _by_runge_kutta(network: Network, times: Floats) -> Floats:
    generator, gain = _generator(network), 2 * network.wiring.diffusion
    span, start = (0, times[-1]), np.zeros(len(gain))
    return solve_ivp(
        lambda _, c: generator @ c + gain, span, start, t_eval=times, **_TOLERANCES
    ).y.T


def _matrix(network: Network, time: float) -> Floats:
    generator, gain, size = _generator(network), 2 * network.wiring.diffusion, len(network.nodes)

    def change(_: float, flat: Floats) -> Floats:
        matrix = flat.reshape(size, size)
        flow = generator @ matrix
        total = flow + flow.T
        np.fill_diagonal(total, generator @ matrix.diagonal() + gain)
        return total.ravel()

    found = solve_ivp(change, (0, time), np.zeros(size**2), t_eval=[time], **_TOLERANCES)
    return found.y.reshape(size, size)
