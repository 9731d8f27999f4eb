"""Models that several test files use."""

from dataclasses import replace

import numpy as np
from hypothesis import strategies as st

from nested_resetting import Chain, Network, Normal, Point, Sites, Uniform
from nested_resetting.calls import Call
from nested_resetting.simulation.reproduction import observe

SOURCES = [
    Point(0.0),
    Point(-2.0),
    Normal(1.0, 1.5),
    Uniform(-1.0, 3.0),
    Sites([-2, 1, 5], [1, 2, 1]),
]
FEEDBACK = Network(
    [("a", "source", 1), ("b", "a", 2), ("c", "b", 0.5), ("a", "c", 0.25), ("c", "a", 1)],
    {"a": 1, "b": 0.5, "c": 2},
    Normal(0, 1.5),
)

scales = st.floats(-3, 3).map(lambda power: 10**power)
chains = st.builds(Chain, st.just(200), scales, scales, st.sampled_from(SOURCES))
particles = st.integers(1, 200)


def weighted(graph, decades, **options):
    """The graph gets random rates that span so many decades. Its first node hears the source."""
    rng = np.random.default_rng(0)
    for *_, edge in graph.edges(data=True):
        edge["weight"] = 10 ** rng.uniform(-decades / 2, decades / 2)
    return Network.from_graph(graph, [next(iter(graph))], **options)


def as_network(chain):
    edges = [(n, n - 1 or "source", chain.reset_rate) for n in chain.nodes]
    return Network(edges, chain.diffusion, chain.source, chain.copy_noise)


def trace_lineages(chain, trials, seed):
    chain, counts = replace(chain, length=5), {"trials": trials, "shift_trials": trials}
    return observe(Call.of("paper.lineages.trace", chain=chain, **counts), seed)


def relax(chain, trials, seed):
    call = Call.of("dynamics.relaxation.relax", chain=chain, trials=trials)
    return observe(call, seed)


def explore(seed, **settings):
    return observe(Call.of("outlook.questions.explore", **settings), seed)


def approaching(chain, rates, draws, seed=1):
    call = Call.of("dynamics.approach.simulations.measure", chain=chain, rates=rates, draws=draws)
    return observe(call, seed)
