"""The distribution of one position, for a chain or a network. Array arguments broadcast."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from nested_resetting.errors import InputError
from nested_resetting.exact.chains import (
    chain_particle,
    drifting,
    drifting_density,
    symmetric,
)
from nested_resetting.exact.coverage import LINEAR, SYMMETRIC_CHAINS, Case, alone, covered
from nested_resetting.exact.densities.displacement import Displacement
from nested_resetting.exact.densities.mixture import Mixture
from nested_resetting.exact.networks import network_node, partial_resets
from nested_resetting.exact.numerics.grouping import groups
from nested_resetting.exact.relaxation import ages, moments
from nested_resetting.exact.relaxation.accumulation import Accumulation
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
_RAREST = 1e-280  # a smaller density may have lost digits to underflow


def density(model: Model, n: Nodes, x: ArrayLike, *, time: ArrayLike | None = None) -> Values:
    """The probability density of x_n, Eq. (6).

    Args:
        model: A `Chain` or a `Network`.
        n: A particle's number, counted from 1, or a node's name; or an array of them.
        x: The position, or an array of them. Arrays broadcast.
        time: The time since all particles started at the source's mean. By default, the result
            is that of the steady state.

    >>> from nested_resetting import Chain
    >>> from nested_resetting.exact import density
    >>> density(Chain(2), [1, 2], 0.0)
    array([0.5 , 0.25])
    """
    model = alone(model)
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
            values[places] = ages.snapshot(model, index, pair.imag).density(at)
        elif case is Case.DRIFTING_CHAIN:
            values[places] = drifting_density.density(_chain(model), index + 1, at)
        elif case in SYMMETRIC_CHAINS:
            values[places] = symmetric.density(_chain(model), index + 1, at)
        else:
            values[places] = _displacement(model, index).density_about(model.source, at)
    return values[()]


def accumulation_time(model: Model, n: Nodes, x: ArrayLike) -> Values:
    """How long the density of x_n at x takes to build up, after a start at the source's mean.

    This is the integral of 1 - P_n(x, t) / P_n(x) over all times t, where P_n(x) is the steady
    density. It is negative where the density overshoots, as it does near the start. It is known for
    free diffusion with the Poisson clock and equal D, without `copy_noise`. A position at which the
    steady density is below 1e-280 is refused.

    Args:
        model: A `Chain` or a `Network`.
        n: A particle's number, counted from 1, or a node's name; or an array of them.
        x: The position, or an array of them. Arrays broadcast.

    >>> from nested_resetting import Chain
    >>> from nested_resetting.exact import accumulation_time
    >>> accumulation_time(Chain(3), 1, [0.0, 1.0, 4.0]).round(9) + 0
    array([-0.5,  0. ,  1.5])
    """
    covered(model := alone(model), "accumulation time")
    indices, points = broadcast(n=model.indices(n), x=finite_array("x", x))
    values = np.empty(points.shape)
    for index, places in groups(np.asarray(indices)):
        at, accumulation = np.asarray(points[places]), _accumulation(model, index)
        steady = accumulation.steady.density_about(model.source, at)
        if (steady < _RAREST).any():
            raise InputError(
                f"there is no accumulation time at x = {at[steady < _RAREST][0]:g}, because the "
                f"steady density there is below {_RAREST:g}"
            )
        values[places] = accumulation.at(at) / steady
    return values[()]


def bin_accumulation_times(model: Model, n: Node, edges: Floats) -> Floats:
    """The accumulation time of the probability of each bin. It is accurate unless that is tiny."""
    covered(model, "accumulation time")
    accumulation = _accumulation(model, model.index(n))
    with np.errstate(divide="ignore", invalid="ignore"):
        steady = -np.diff(accumulation.steady.tail_about(model.source, edges))
        return accumulation.in_bins(edges) / steady


def bin_probabilities(model: Model, n: Node, edges: Floats, time: float | None = None) -> Floats:
    """The probability that x_n lies in each bin between the `edges`, to an absolute 1e-9 or so."""
    covered(model, "probability of a bin")
    index = model.index(n)
    if time is not None:
        return -np.diff(ages.snapshot(model, index, time).tail(edges))
    displacement = (
        _displacement(model, index)
        if isinstance(model, Chain)
        else Mixture.of(model).displacement(index)
    )
    return -np.diff(displacement.tail_about(model.source, edges))


def moment(model: Model, n: Nodes, order: ArrayLike, *, time: ArrayLike | None = None) -> Values:
    """The moment <x_n^order> about the origin; Eq. (8) for a point source at 0.

    An even moment that diverges is returned as inf. An odd moment that diverges raises an error.

    Args:
        model: A `Chain` or a `Network`.
        n: A particle's number, counted from 1, or a node's name; or an array of them.
        order: The power, from 0 to 170. Arrays broadcast.
        time: The time since all particles started at the source's mean, for orders up to 2. By
            default, the result is that of the steady state.

    >>> from nested_resetting import Chain
    >>> from nested_resetting.exact import moment
    >>> moment(Chain(1), 1, [2, 4, 6])
    array([  2.,  24., 720.])
    """
    model, orders = alone(model), whole_array("order", order, 0, MAX_ORDER)
    highest = int(orders.max(initial=0))
    if time is not None:
        return float_if_scalar(_relaxing_moments(model, n, orders, time))
    drifts = LINEAR if highest <= 2 else (Case.DRIFTING_CHAIN,)
    case = covered(model, f"moment of order {highest}", *drifts, *SYMMETRIC_CHAINS)
    indices, orders = broadcast(n=model.indices(n), order=orders)
    if case in LINEAR:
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
        time: The time since all particles started at the source's mean. By default, the result
            is that of the steady state.

    >>> from nested_resetting import Chain
    >>> from nested_resetting.exact import variance
    >>> variance(Chain(3), [1, 2, 3])
    array([2., 4., 6.])
    """
    model = alone(model)
    if time is not None:
        case = covered(model, "variance at a `time`", *LINEAR)
        indices, times = broadcast(
            n=model.indices(n), time=finite_array("time", time, non_negative)
        )
        if case is Case.PAPER and isinstance(model, Chain):
            return float_if_scalar(chain_particle.relaxing_variances(model, indices + 1, times))
        return float_if_scalar(moments.variances(model, indices, times))
    case = covered(model, "variance", *LINEAR, *SYMMETRIC_CHAINS)
    if case is Case.PARTIAL:
        return float_if_scalar(_partial_variances(model, model.indices(n)))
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

    >>> from nested_resetting import Chain
    >>> from nested_resetting.exact import excess_kurtosis
    >>> excess_kurtosis(Chain(4), [1, 2, 4])
    array([3.  , 1.5 , 0.75])
    """
    model = alone(model)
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


def _relaxing_moments(model: Model, n: Nodes, orders: Integers, time: ArrayLike) -> Floats:
    covered(model, "moment at a `time`", *LINEAR)
    if orders.max(initial=0) > 2:
        raise InputError(
            f"no exact moment of order {orders.max()} is available at a `time`, but only those up "
            "to order 2; use simulation.sample"
        )
    times = finite_array("time", time, non_negative)
    indices, orders, times = broadcast(n=model.indices(n), order=orders, time=times)
    if model.kinetics.is_papers:
        means: Values = model.source.centre
        spreads = variance(model, n, time=time)
    else:
        means = moments.means(model, indices, times)
        spreads = moments.variances(model, indices, times, means**2) if np.any(orders == 2) else 0.0
    return np.asarray(means**orders + (orders == 2) * spreads)


def _drifting_moments(model: Model, indices: Integers, orders: Integers) -> Floats:
    """The moments with a drift or a trap. The orders above 2 need a chain with whole copies."""
    if not model.kinetics.copies_whole:
        part, kept = partial_resets.part_for(model, indices)
        spreads = _partial_variances(model, indices) if np.any(orders == 2) else 0.0
        indices = np.searchsorted(kept, indices)
    elif isinstance(model, Chain):
        return drifting.moments(model, np.asarray(indices + 1), orders)
    else:
        part = model
        spreads = network_node.variances(model)[indices] if np.any(orders == 2) else 0.0
    means = part.source.centre + network_node.mean_shifts(part)[indices]
    return means**orders + (orders == 2) * spreads


def _partial_variances(model: Model, indices: Integers) -> Floats:
    part, kept = partial_resets.part_for(model, indices)
    return partial_resets.covariance_matrix(part).diagonal()[np.searchsorted(kept, indices)]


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


def _accumulation(model: Model, index: int) -> Accumulation:
    diffusion = ages.common_diffusion(model, index)
    return Accumulation(_displacement(model, index), model.source, diffusion)


def _displacement(model: Model, index: int) -> Displacement:
    if isinstance(model, Chain):
        return chain_particle.displacement(model, index + 1)
    return network_node.displacement(model, index)


def _chain(model: Model) -> Chain:
    assert isinstance(model, Chain)  # the case says so
    return model
