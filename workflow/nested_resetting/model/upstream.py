"""The part of a network that lies upstream of given nodes."""

import numpy as np

from nested_resetting.model.edges import SOURCE, EdgeArrays
from nested_resetting.model.network import Network
from nested_resetting.validation import Integers


def upstream_of(network: Network, nodes: Integers) -> tuple[Network, Integers]:
    """The subnetwork that the lineages of `nodes` can visit, and its indices in `network`."""
    from nested_resetting.linalg.graphs import distances  # late, since chains need no SciPy

    (kept,) = np.nonzero(np.isfinite(distances(network.wiring.sparse(), np.unique(nodes))))
    if len(kept) == len(network.nodes):
        return network, kept
    wiring = network.wiring
    own = np.isin(wiring.copier, kept)
    edges = EdgeArrays(
        [*network.nodes, SOURCE], wiring.copier[own], wiring.copied[own], wiring.rate[own]
    )
    diffusion = {network.nodes[i]: wiring.diffusion[i] for i in kept}
    source, kinetics = network.source, {k: getattr(network, k) for k in ("motion", "clock", "jump")}
    if network.kinetics.has_several_sources:
        source = {node: own for node, own in source.items() if node in diffusion}
    return Network(edges, diffusion, source, network.copy_noise, **kinetics), kept
