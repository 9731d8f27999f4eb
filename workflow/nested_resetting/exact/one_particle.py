"""The law of one position, for either kind of model."""

import math

import numpy as np
from numpy.typing import ArrayLike

from nested_resetting.exact import chain_particle, chain_relaxation, network_node
from nested_resetting.exact.spread import Spread
from nested_resetting.model import Chain, Model, Node, checked
from nested_resetting.validation import (
    Floats,
    InputError,
    non_negative,
    positive,
    real_array,
    whole,
)

MAX_ORDER = 170


def density(model: Model, n: Node, x: ArrayLike, *, time: float | None = None) -> Floats:
    """The steady-state density of x_n, Eq. (6), in the shape of `x`.

    For a chain only, `time` gives the density that long after all particles started at the
    source's mean.
    """
    index, points = checked(model).index(n), real_array("x", x)
    if time is None:
        values = _spread(model, index).density_about(model.source, points)
    else:
        values = chain_relaxation.density(_chain(model), index + 1, points, positive("time", time))
    return values[()]


def bin_probabilities(model: Model, n: Node, edges: Floats, time: float | None = None) -> Floats:
    """The chance that x_n lies between each two neighbouring edges."""
    index = model.index(n)
    if time is None:
        return -np.diff(_spread(model, index).tail_about(model.source, edges))
    return -np.diff(chain_relaxation.tail(_chain(model), index + 1, edges, time))


def moment(model: Model, n: Node, order: int) -> float:
    """<x_n^order> about the origin; Eq. (8) for a point source at 0."""
    order = whole("order", order, 0, MAX_ORDER)
    centre = checked(model).source.centre
    try:
        with np.errstate(over="raise"):
            terms = [
                math.comb(order, k) * centre ** (order - k) * central
                for k, central in enumerate(central_moments(model, n, order))
            ]
    except (OverflowError, FloatingPointError):
        terms = [math.inf]
    if not math.isfinite(sum(terms)):
        raise InputError(f"the moment of order {order} is too large for a double")
    return math.fsum(terms)


def central_moments(model: Model, n: Node, highest: int) -> list[float]:
    """Orders 0 to `highest` about the mean: x_n is a source draw plus an independent spread."""
    even = _even_moments(model, n, highest // 2)
    source = [model.source.central_moment(order) for order in range(highest + 1)]
    return [
        sum(math.comb(order, k) * even[k // 2] * source[order - k] for k in range(0, order + 1, 2))
        for order in range(highest + 1)
    ]


def variance(model: Model, n: Node, *, time: float | None = None) -> float:
    """The variance of x_n; on a chain, the source's plus 2nD/r, Eq. (9).

    For a chain only, `time` gives the variance that long after all particles started at the
    source's mean.
    """
    if time is None:
        return _even_moments(model, n, 1)[1] + model.source.variance
    return chain_relaxation.variance(_chain(model), model.index(n) + 1, non_negative("time", time))


def excess_kurtosis(model: Model, n: Node) -> float:
    """Fourth cumulant over squared variance; 3/n for a chain with a point source, Eq. (11)."""
    _, second, fourth = _even_moments(model, n, 2)
    own = (
        3 * second**2 / (model.index(n) + 1) if isinstance(model, Chain) else fourth - 3 * second**2
    )
    inherited = model.source.central_moment(4) - 3 * model.source.variance**2
    return (own + inherited) / variance(model, n) ** 2


def _even_moments(model: Model, n: Node, count: int) -> list[float]:
    index = checked(model).index(n)
    if isinstance(model, Chain):
        return chain_particle.even_moments(model, index + 1, count)
    return [float(network_node.even_moments(model, q)[index]) for q in range(count + 1)]


def _spread(model: Model, index: int) -> Spread:
    if isinstance(model, Chain):
        return chain_particle.spread(model, index + 1)
    return network_node.spread(model, index)


def _chain(model: Model) -> Chain:
    if not isinstance(model, Chain):
        raise InputError(f"`time` is defined only for a Chain, got a {type(model).__name__}")
    return model
