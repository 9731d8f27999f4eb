"""Each solver for covariances, against an independent one, on a network that is given to it."""

import re
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import high_precision
from models import FEEDBACK, weighted
from nested_resetting import Network, Normal, exact
from nested_resetting.exact.networks.network_pair import pair_equations
from nested_resetting.linalg.iteration import Unsolved
from nested_resetting.linalg.pairs import choice
from nested_resetting.progress import Reporter
from project import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def directed(graph, decades):
    """The two directions of a link get different rates."""
    return weighted(graph.to_directed(), decades, direction="copies")


def scale_free(size):
    return nx.barabasi_albert_graph(size, 2, seed=1)


def downstream(graph):
    return Network([(0, "source", 1), *((max(e), min(e), 1 + sum(e) % 5) for e in graph.edges)])


def stiff(size):
    """Two nodes copy each other so fast that iteration cannot bound its error."""
    edges = directed(scale_free(size - 2), 1).edges
    return Network([*edges, ("a", "b", 1e8), ("b", "a", 1e8), ("a", 5, 1), (7, "b", 1)])


def solved_by(name, equations):
    return choice.SOLVERS[name](equations, Reporter())


def error(found, expected):
    stds = np.sqrt(expected.diagonal())
    return np.abs((found - expected) / np.outer(stds, stds)).max()


# The solver that is used, the one that checks it, and a network.
CASES = [
    ("sweep", "elimination", lambda: downstream(scale_free(40))),
    ("spectrum", "elimination", lambda: weighted(scale_free(61), 3)),
    ("banded", "schur", lambda: directed(nx.cycle_graph(70), 1)),
    ("krylov", "elimination", lambda: directed(scale_free(61), 1)),
    ("krylov", "schur", lambda: directed(nx.grid_2d_graph(5, 30), 0.5)),  # deep, so with a sweep
    ("elimination", "schur", lambda: stiff(61)),
    ("schur", "elimination", lambda: stiff(101)),
]


@pytest.mark.parametrize(("name", "other", "make"), CASES, ids=[case[0] for case in CASES])
def test_a_solver_is_used_and_agrees_with_another(name, other, make):
    equations = pair_equations(make())
    solution = choice.solve(equations)
    assert solution.solver == name != other
    assert error(solution.covariances, solved_by(other, equations)) < 1e-9


def test_every_solver_has_a_case_and_a_row_in_the_docs():
    pairs = (ROOT / "docs/solvers.md").read_text().partition("## Solvers for pairs")[2]
    documented = re.findall(r"^\| `(\w+)` \|", pairs, re.MULTILINE)
    assert {case[0] for case in CASES} == set(documented) == set(choice.SOLVERS)


def test_a_small_network_with_cycles_is_eliminated_and_keeps_all_digits():
    solution = choice.solve(pair_equations(FEEDBACK))
    assert solution.solver == "elimination"
    expected = np.array(high_precision.covariances(FEEDBACK).tolist(), float)
    np.testing.assert_allclose(solution.covariances, expected, rtol=1e-13)


@pytest.mark.parametrize("name", choice.SOLVERS)
def test_a_solver_takes_any_leak_and_any_variances(name):
    """The reference writes the equations of all ordered pairs as one dense system."""
    network = downstream(scale_free(12)) if name == "sweep" else weighted(scale_free(12), 1)
    equations, variances = pair_equations(network), np.random.default_rng(0).uniform(1, 9, 12)
    equations = replace(equations, leak=equations.leak + 0.3, variances=variances)
    one = np.diag(network.wiring.total_rates + 0.3) - network.wiring.dense()[0]
    system = np.kron(one, np.eye(12)) + np.kron(np.eye(12), one)
    system[::13] = np.eye(144)[::13]
    expected = np.linalg.solve(system, np.diag(variances).ravel()).reshape(12, 12)
    assert error(solved_by(name, equations), expected) < 1e-10


@pytest.mark.parametrize("normalise", [False, True])
@pytest.mark.parametrize("decades", [0, 5])
@pytest.mark.parametrize("graph", [nx.path_graph(40), scale_free(40), nx.star_graph(39)])
def test_the_spectrum_agrees_with_the_elimination(graph, decades, normalise):
    network = weighted(graph, decades, normalise=normalise, source=Normal(0, 2), copy_noise=0.1)
    equations = pair_equations(network)
    assert error(solved_by("spectrum", equations), solved_by("elimination", equations)) < 1e-10


def test_the_spectrum_leaves_a_directed_network_to_the_other_solvers():
    lopsided = Network(
        [(0, "source", 1), *((k, (k + s) % 3, 1 + s) for k in range(3) for s in (1, 2))]
    )
    for network in (FEEDBACK, lopsided):
        with pytest.raises(Unsolved, match="directed"):
            solved_by("spectrum", pair_equations(network))


def test_what_no_solver_can_vouch_for_is_refused():
    with pytest.raises(ValueError, match=r"101 nodes .* trap values .*`sample`"):
        exact.covariance_matrix(directed(scale_free(101), 30))
