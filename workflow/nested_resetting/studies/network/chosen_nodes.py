"""One seed's simulation of a network that is too large to be drawn whole."""

from nested_resetting.model import Network
from nested_resetting.simulation import sample
from nested_resetting.validation import Floats


def draw(network: Network, nodes: list[str], draws: int, seed: int) -> dict[str, Floats]:
    """Positions are measured from the source's mean, as [draw, chosen node]."""
    return {"positions": sample(network, draws, seed, nodes=nodes, cores=1) - network.source.centre}
