"""The distribution of one position, for a chain or a network. Array arguments broadcast."""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from nested_resetting.errors import InputError
from nested_resetting.exact.chains import (
    chain_particle,
    chain_relaxation,
    drifting,
    drifting_density,
    symmetric,
)
from nested_resetting.exact.coverage import DRIFTING, SYMMETRIC_CHAINS, Case, covered
from nested_resetting.exact.densities.displacement import Displacement
from nested_resetting.exact.densities.mixture import Mixture
from nested_resetting.exact.networks import network_node
from nested_resetting.exact.numerics.grouping import groups
from nested_resetting.model import Chain, Model, Network, Node, Nodes
from nested_resetting.validation import (
    HUGE,
    Floats,
    Integers,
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
        time: The time since all particles started at the source's mean (for a chain only). By
            default, the result is that of the steady state.

    >>> density(Chain(2), [1, 2], 0.0)
    array([0.5 , 0.25])
    """
    if time is None:
        case = covered(model, "density", Case.DRIFTING_CHAIN, *SYMMETRIC_CHAINS)
    else:
        case = covered(model, "density at a `time`")
    times = finite_array("time", 1.0 if time is None else time, positive)
    indices, points, times = broadcast(n=model.indices(n), x=real_array("x", x), time=times)
    values = np.empty(points.shape)
    for pair, places in groups(np.asarray(indices + 1j * times)):
        index, at = int(pair.real), np.asarray(points[places])
        if time is not None:
            values[places] = chain_relaxation.density(_chain(model), index + 1, at, pair.imag)
        elif case is Case.DRIFTING_CHAIN:
            values[places] = drifting_density.density(_chain(model), index + 1, at)
        elif case in SYMMETRIC_CHAINS:
            values[places] = symmetric.density(_chain(model), index + 1, at)
        else:
            values[places] = _displacement(model, index).density_about(model.source, at)
    return values[()]


def bin_probabilities(model: Model, n: Node, edges: Floats, time: float | None = None) -> Floats:
    """The probability that x_n lies in each bin between the `edges`, to an absolute 1e-9 or so."""
    covered(model, "probability of a bin")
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
    """The moment <x_n^order> about the origin; Eq. (8) for a point source at 0.

    An even moment that diverges is returned as inf. An odd moment that diverges raises an error.

    Args:
        model: A `Chain` or a `Network`.
        n: A particle's number, counted from 1, or a node's name; or an array of them.
        order: The power, from 0 to 170. Arrays broadcast.
    """
    orders = whole_array("order", order, 0, MAX_ORDER)
    highest = int(orders.max(initial=0))
    drifts = DRIFTING if highest <= 2 else (Case.DRIFTING_CHAIN,)
    case = covered(model, f"moment of order {highest}", *drifts, *SYMMETRIC_CHAINS)
    indices, orders = broadcast(n=model.indices(n), order=orders)
    if case in DRIFTING:
        return float_if_scalar(_drifting_moments(model, indices, orders))
    source, values = model.source.moments(highest), np.empty(orders.shape)
    for place, k in np.ndenumerate(orders):
        if case in SYMMETRIC_CHAINS and k >= model.kinetics.moments_finite_below:
            if k % 2:
                raise _undefined(model, f"the moment of order {k}", "its integral diverges")
            values[place] = math.inf
            continue
        total = _with_displacement(
            _even_moments(model, int(indices[place]), int(k) // 2), source, int(k)
        )
        try:
            values[place] = float(total)
        except OverflowError:
            raise InputError(f"the moment of order {k} is too large for a double") from None
    return float_if_scalar(values)


def standardised_moments(model: Model, n: Node, highest: int) -> list[float]:
    """The moments <(x_n - <x_n>)^k> / std^k for k = 0 to `highest`."""
    covered(model, "standardised moment")
    even = _even_moments(model, model.index(n), highest // 2)
    source = model.source.central_moments(highest)
    std = Fraction(math.sqrt(_with_displacement(even, source, 2)))
    scaled = (_with_displacement(even, source, order) / std**order for order in range(highest + 1))
    return [float(max(min(value, HUGE), -HUGE)) for value in scaled]


def variance(model: Model, n: Nodes, *, time: ArrayLike | None = None) -> Values:
    """The variance of x_n. On the paper's chain it is the source's variance plus 2nD/r, Eq. (9).

    For a Lévy flight or a heavy-tailed clock, the variance may be inf.

    Args:
        model: A `Chain` or a `Network`.
        n: A particle's number, counted from 1, or a node's name; or an array of them.
        time: The time since all particles started at the source's mean (for a chain only). By
            default, the result is that of the steady state.

    >>> variance(Chain(3), [1, 2, 3])
    array([2., 4., 6.])
    """
    if time is not None:
        covered(model, "variance at a `time`")
        indices, times = broadcast(
            n=model.indices(n), time=finite_array("time", time, non_negative)
        )
        return float_if_scalar(chain_relaxation.variances(_chain(model), indices + 1, times))
    case = covered(model, "variance", *DRIFTING, *SYMMETRIC_CHAINS)
    if isinstance(model, Network):
        return float_if_scalar(network_node.variances(model)[model.indices(n)])
    formulas = {Case.PAPER: chain_particle.variances, Case.DRIFTING_CHAIN: drifting.variances}
    return float_if_scalar(formulas.get(case, symmetric.variances)(model, model.indices(n) + 1))


def excess_kurtosis(model: Model, n: Nodes) -> Values:
    """The fourth cumulant of x_n over its squared variance.

    For the paper's chain with a point source, this is 3/n, Eq. (11).

    Args:
        model: A `Chain` or a `Network`.
        n: A particle's number, counted from 1, or a node's name; or an array of them.
    """
    case = covered(model, "excess kurtosis", Case.DRIFTING_CHAIN, *SYMMETRIC_CHAINS)
    indices, source = model.indices(n), model.source.central_moments(4)
    inherited = source[4] - 3 * source[2] ** 2
    if isinstance(model, Chain):
        if case is Case.DRIFTING_CHAIN:
            return float_if_scalar(drifting.excess_kurtoses(model, np.asarray(indices + 1)))
        if model.moments_finite_below <= 2:
            raise _undefined(model, "the excess kurtosis", "the variance is infinite")
        own = symmetric.fourth_cumulants(model, indices + 1)
        return float_if_scalar((own + float(inherited)) / variance(model, n) ** 2)
    total, own = variance(model, n), network_node.displacement_variances(model)[indices]
    kurtoses = network_node.displacement_kurtoses(model, indices)
    return float_if_scalar(kurtoses * (own / total) ** 2 + float(inherited) / total / total)


def _drifting_moments(model: Model, indices: Integers, orders: Integers) -> Floats:
    """The moments with a drift or a trap. On a network, the orders must be at most 2."""
    if isinstance(model, Chain):
        return drifting.moments(model, np.asarray(indices + 1), orders)
    means = model.source.centre + network_node.mean_shifts(model)[indices]
    spreads = network_node.variances(model)[indices] if np.any(orders == 2) else 0.0
    return means**orders + (orders == 2) * spreads


def _undefined(model: Model, what: str, cause: str) -> InputError:
    return InputError(
        f"{what} is undefined for a chain with {model.kinetics}, because {cause}; "
        "simulation.sample can give quantiles instead"
    )


def _with_displacement(even: list[Fraction], source: list[Fraction], order: int) -> Fraction:
    """A moment of a source draw plus an independent, symmetric displacement.

    `even` holds the displacement's moments of the orders 0, 2, ..., and `source` all the source's.
    """
    terms = (math.comb(order, k) * even[k // 2] * source[order - k] for k in range(0, order + 1, 2))
    return Fraction(sum(terms))


def _even_moments(model: Model, index: int, count: int) -> list[Fraction]:
    if isinstance(model, Chain):
        formulas = chain_particle if model.kinetics.is_papers else symmetric
        return formulas.even_moments(model, index + 1, int(count))
    return network_node.even_moments(model, index, int(count))


def _displacement(model: Model, index: int) -> Displacement:
    if isinstance(model, Chain):
        return chain_particle.displacement(model, index + 1)
    return network_node.displacement(model, index)


def _chain(model: Model) -> Chain:
    if not isinstance(model, Chain):
        raise InputError(f"`time` is defined only for a Chain, got a {type(model).__name__}")
    return model
