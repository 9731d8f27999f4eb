"""The law of one position, for either kind of model. Array arguments broadcast."""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from nested_resetting.errors import InputError
from nested_resetting.exact.chains import chain_particle, chain_relaxation
from nested_resetting.exact.densities.displacement import Displacement
from nested_resetting.exact.densities.mixture import Mixture
from nested_resetting.exact.networks import network_node
from nested_resetting.exact.numerics.grouping import groups
from nested_resetting.model import Chain, Model, Node, Nodes, checked
from nested_resetting.validation import (
    HUGE,
    Floats,
    Values,
    broadcast,
    finite_array,
    float_if_scalar,
    non_negative,
    positive,
    real_array,
    whole_array,
)

MAX_ORDER = 170


def density(model: Model, n: Nodes, x: ArrayLike, *, time: ArrayLike | None = None) -> Values:
    """The probability density of x_n, Eq. (6).

    Args:
        model: A `Chain` or a `Network`.
        n: A particle's number, counted from 1, or a node's name; or an array of them.
        x: The position, or an array of them. Arrays broadcast.
        time: For a chain only: how long after all particles started at the source's mean. By
            default, the steady state.

    >>> density(Chain(2), [1, 2], 0.0)
    array([0.5 , 0.25])
    """
    times = finite_array("time", 1.0 if time is None else time, positive)
    indices, points, times = broadcast(
        n=checked(model).indices(n), x=real_array("x", x), time=times
    )
    values = np.empty(points.shape)
    for case, places in groups(np.asarray(indices + 1j * times)):
        index, at = int(case.real), points[places]
        if time is None:
            values[places] = _displacement(model, index).density_about(model.source, at)
        else:
            values[places] = chain_relaxation.density(_chain(model), index + 1, at, case.imag)
    return values[()]


def bin_probabilities(model: Model, n: Node, edges: Floats, time: float | None = None) -> Floats:
    """The chance that x_n lies between each two neighbouring edges, to about 1e-9 of the whole."""
    index = model.index(n)
    if time is not None:
        return -np.diff(chain_relaxation.tail(_chain(model), index + 1, edges, time))
    displacement = (
        _displacement(model, index)
        if isinstance(model, Chain)
        else Mixture.of(model).displacement(index)
    )
    return -np.diff(displacement.tail_about(model.source, edges))


def moment(model: Model, n: Nodes, order: ArrayLike) -> Values:
    """<x_n^order> about the origin; Eq. (8) for a point source at 0.

    Args:
        model: A `Chain` or a `Network`.
        n: A particle's number, counted from 1, or a node's name; or an array of them.
        order: The power, from 0 to 170. Arrays broadcast.
    """
    orders = whole_array("order", order, 0, MAX_ORDER)
    indices, orders = broadcast(n=checked(model).indices(n), order=orders)
    source, values = model.source.moments(int(orders.max(initial=0))), np.empty(orders.shape)
    for place, k in np.ndenumerate(orders):
        total = _with_displacement(
            _even_moments(model, int(indices[place]), int(k) // 2), source, int(k)
        )
        try:
            values[place] = float(total)
        except OverflowError:
            raise InputError(f"the moment of order {k} is too large for a double") from None
    return float_if_scalar(values)


def standardised_moments(model: Model, n: Node, highest: int) -> list[float]:
    """Orders 0 to `highest` about the mean, in units of the standard deviation."""
    even = _even_moments(model, model.index(n), highest // 2)
    source = model.source.central_moments(highest)
    std = Fraction(math.sqrt(_with_displacement(even, source, 2)))
    scaled = (_with_displacement(even, source, order) / std**order for order in range(highest + 1))
    return [float(max(min(value, HUGE), -HUGE)) for value in scaled]


def variance(model: Model, n: Nodes, *, time: ArrayLike | None = None) -> Values:
    """The variance of x_n; on a chain, the source's plus 2nD/r, Eq. (9).

    Args:
        model: A `Chain` or a `Network`.
        n: A particle's number, counted from 1, or a node's name; or an array of them.
        time: For a chain only: how long after all particles started at the source's mean. By
            default, the steady state.

    >>> variance(Chain(3), [1, 2, 3])
    array([2., 4., 6.])
    """
    indices = checked(model).indices(n)
    if time is not None:
        indices, times = broadcast(n=indices, time=finite_array("time", time, non_negative))
        return float_if_scalar(chain_relaxation.variances(_chain(model), indices + 1, times))
    if isinstance(model, Chain):
        return float_if_scalar(chain_particle.variances(model, indices + 1))
    return float_if_scalar(network_node.variances(model)[indices])


def excess_kurtosis(model: Model, n: Nodes) -> Values:
    """Fourth cumulant over squared variance; 3/n for a chain with a point source, Eq. (11).

    Args:
        model: A `Chain` or a `Network`.
        n: A particle's number, counted from 1, or a node's name; or an array of them.
    """
    indices, source = checked(model).indices(n), model.source.central_moments(4)
    inherited = source[4] - 3 * source[2] ** 2
    if isinstance(model, Chain):
        own = 3 * (indices + 1) * chain_particle.diffused_variance(model) ** 2
        return float_if_scalar((own + float(inherited)) / variance(model, n) ** 2)
    total, own = variance(model, n), network_node.displacement_variances(model)[indices]
    kurtoses = network_node.displacement_kurtoses(model, indices)
    return float_if_scalar(kurtoses * (own / total) ** 2 + float(inherited) / total / total)


def _with_displacement(even: list[Fraction], source: list[Fraction], order: int) -> Fraction:
    """x_n is a source draw plus an independent, symmetric displacement."""
    terms = (math.comb(order, k) * even[k // 2] * source[order - k] for k in range(0, order + 1, 2))
    return Fraction(sum(terms))


def _even_moments(model: Model, index: int, count: int) -> list[Fraction]:
    if isinstance(model, Chain):
        return chain_particle.even_moments(model, index + 1, int(count))
    return network_node.even_moments(model, index, int(count))


def _displacement(model: Model, index: int) -> Displacement:
    if isinstance(model, Chain):
        return chain_particle.displacement(model, index + 1)
    return network_node.displacement(model, index)


def _chain(model: Model) -> Chain:
    if not isinstance(model, Chain):
        raise InputError(f"`time` is defined only for a Chain, got a {type(model).__name__}")
    return model
