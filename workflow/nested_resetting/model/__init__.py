"""What is simulated: chains and networks, with their sources, motions, clocks and jumps."""

from typing import Any, TypeAlias

from nested_resetting.errors import InputError, shown
from nested_resetting.model.chain import Chain
from nested_resetting.model.described import from_description, require_fields
from nested_resetting.model.kinetics import kinetics_from
from nested_resetting.model.network import Network, network_from
from nested_resetting.model.sources import Source

__all__ = ["Chain", "Model", "Network", "Node", "Source", "from_description"]

Model = Chain | Network
Node = int | str  # a particle's number in a chain, or a node's name in a network
Nodes: TypeAlias = Any  # one Node, or an array of nodes


def checked(model: object) -> Model:
    if not isinstance(model, Chain | Network):
        raise InputError(f"the model must be a Chain or a Network, got {shown(model)}")
    return model


def model_from(description: dict[str, Any]) -> Model:
    """Rebuild a chain or a network from the result of its `describe()`."""
    return (
        chain_from(description) if "length" in description else network_from(**_fields(description))
    )


def chain_from(description: dict[str, Any]) -> Chain:
    require_fields("a chain", "argument", description, Chain)
    return Chain(**_fields(description))


def _fields(description: dict[str, Any]) -> dict[str, Any]:
    source = description["source"]
    if isinstance(source, dict) and "by_node" in source:
        source = {node: from_description("source", own) for node, own in source["by_node"].items()}
    else:
        source = from_description("source", source)
    return description | {"source": source} | kinetics_from(description)
