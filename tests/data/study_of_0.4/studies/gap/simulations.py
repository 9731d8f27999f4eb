from nested_resetting import Network, exact
from nested_resetting.simulation import sample


def scaled(edges, seed):
    from . import helper

    network = Network.from_csv(edges)
    return {"x": sample(network, helper.DRAWS, seed) / exact.variance(network, "b")}
