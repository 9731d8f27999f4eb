"""An alias table stands for its rates exactly. Sampling could not tell a fault of 1 % here."""

import networkx as nx
import numpy as np
import pytest

from models import FEEDBACK, weighted
from nested_resetting.simulation.compiled.edge_sampler import wiring_aliases
from nested_resetting.simulation.shared.routes import routes_of

NETWORKS = [FEEDBACK, *(weighted(nx.karate_club_graph(), decades) for decades in (0, 1, 6))]


def probabilities(keep, own, alias, size):
    """Each slot is equally likely. It gives its own outcome below its threshold, else its alias."""
    keep = np.clip(keep, 0, 1)
    return (np.bincount(own, keep, size) + np.bincount(alias, 1 - keep, size)) / len(keep)


def largest_backward_fault(network, factor=1.0):
    routes, (rates, to_source) = routes_of(network.wiring), network.wiring.dense()
    expected = np.column_stack([rates, to_source]) / network.wiring.total_rates[:, None]
    slots = map(slice, routes.first, routes.first[1:])
    found = [
        probabilities(factor * routes.keep[own], *routes.ahead[own].T, expected.shape[1])
        for own in slots
    ]
    return np.max(np.abs(found - expected) / np.maximum(expected, 1e-300))


@pytest.mark.parametrize("network", NETWORKS, ids=range(len(NETWORKS)))
def test_the_backward_alias_tables_give_each_edge_its_probability(network):
    assert largest_backward_fault(network) < 1e-9


def test_thresholds_that_are_one_percent_too_high_would_be_noticed():
    assert largest_backward_fault(FEEDBACK, 1.01) == pytest.approx(0.01)


@pytest.mark.parametrize("network", NETWORKS, ids=range(len(NETWORKS)))
def test_the_forward_alias_table_gives_each_edge_its_probability(network):
    (keep, alias), rates = wiring_aliases(network.wiring), network.wiring.rate
    found = probabilities(keep, np.arange(len(rates)), alias, len(rates))
    np.testing.assert_allclose(found, rates / rates.sum(), rtol=1e-9)
