"""The widths and the tails of the positions, as far as a measurement needs to know them.

These numbers decide where the bins lie and whether an error bar is trusted. They never enter a
measured value.
"""

import math
from functools import lru_cache

import numpy as np

from nested_resetting.errors import shown
from nested_resetting.model import Chain, Model, Network
from nested_resetting.validation import HUGE, Floats

_HIGHEST = 12  # order of a moment


def variances(model: Model) -> Floats:
    return _displacement_series(model, 1)[1] * _unit(model) + model.source.variance


@lru_cache(maxsize=4)
@np.errstate(all="ignore")
def even_moments(model: Model) -> Floats:
    """The central moments of order 2q in units of the standard deviation, as [q, particle]."""
    total, half = variances(model), _HIGHEST // 2
    displacement, source = _displacement_series(model, half), model.source.central_moments(_HIGHEST)
    own, inherited = _unit(model) / total, model.source.variance / total
    shape = [float(min(m / (source[2] or 1) ** q, HUGE)) for q, m in enumerate(source[::2])]
    moments = [
        sum(
            math.perm(2 * q, 2 * k)
            / 2**k
            * displacement[k]
            * own**k
            * shape[q - k]
            * inherited ** (q - k)
            for k in range(q + 1)
        )
        for q in range(half + 1)
    ]
    return np.nan_to_num(moments, nan=1e300, posinf=1e300)


def heavy_tail(model: Model, index: int) -> str:
    """Words for the rare event that carries much of the fourth moment of this particle."""
    source, kurtosis = model.source, even_moments(model)[2, index]
    inherited = float(source.central_moments(4)[4]) / variances(model)[index] ** 2
    if (form := source.form) and form.is_discrete and inherited > max(kurtosis / 2, 6):
        site = int(np.argmax(form.probabilities * form.offsets**4))
        chance = form.probabilities[site]
        return f"the source's site at {form.positions[site]:g} (probability {chance:.2g})"
    if isinstance(model, Network) and (edge := _rare_edge(model, index)) is not None:
        names, wiring = [*model.nodes, "source"], model.wiring
        node, copies, rate = (
            names[wiring.copier[edge]],
            names[wiring.copied[edge]],
            wiring.rate[edge],
        )
        return f"the edge by which {shown(node)} copies {shown(copies)} (rate {rate:.2g})"
    return "the tail of the density"


def slowest_part(model: Model) -> str:
    """Words for why the model takes so long to forget its start."""
    if isinstance(model, Chain):
        return f"particle {model.length} is {model.length} resets from the source"
    rates, ages = model.wiring.total_rates, model.gathered(np.ones(len(model.nodes)))
    slowest, oldest = np.argmin(rates), np.argmax(ages)
    if 10 / rates[slowest] > ages[oldest]:
        return f"the slowest node is {shown(model.nodes[slowest])} (rate {rates[slowest]:.2g})"
    return f"values take {ages[oldest]:.2g} to get from the source to {shown(model.nodes[oldest])}"


def _unit(model: Model) -> float:
    """The largest variance that a lineage gathers."""
    if isinstance(model, Chain):
        return model.length * (2 * model.diffusion / model.reset_rate + model.copy_noise**2)
    return float(model.gathered(_speeds(model)).max())


def _speeds(network: Network) -> Floats:
    wiring = network.wiring
    return 2 * wiring.diffusion + wiring.total_rates * network.copy_noise**2


def _displacement_series(model: Model, count: int) -> Floats:
    """[q, particle]: <V^q> / q!, for the variance V that a lineage gathers, in `_unit`.

    The noise of a copy counts as if it were gathered by diffusion.
    """
    terms, unit = [np.ones(len(model.nodes))], _unit(model)
    for q in range(1, count + 1):
        if isinstance(model, Chain):
            terms.append(terms[-1] * (np.arange(model.length) + q) / (q * model.length))
        else:
            terms.append(model.gathered(_speeds(model) / unit * terms[-1]))
    return np.array(terms)


def _rare_edge(network: Network, node: int) -> int | None:
    """Follow the edges that bring in the most fourth moment. Is one of them seldom taken?"""
    wiring, fourth = network.wiring, np.append(_displacement_series(network, 2)[2], 0.0)
    chances, path = wiring.rate / wiring.total_rates[wiring.copier], []
    brought = chances * fourth[wiring.copied]
    for _ in network.nodes:
        own = np.flatnonzero(wiring.copier == node)
        edge = int(own[np.argmax(brought[own])])
        if brought[edge] < fourth[node] / 4 or edge in path:
            break
        path.append(edge)
        node = wiring.copied[edge]
    rarest = min(path, key=lambda edge: chances[edge], default=None)
    return rarest if rarest is not None and chances[rarest] < 0.1 else None
