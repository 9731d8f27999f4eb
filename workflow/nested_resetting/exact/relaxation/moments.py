"""Means, variances and covariances at a time after the start. Nodes go by their indices."""

import numpy as np

from nested_resetting.errors import InputError
from nested_resetting.exact.numerics.grouping import groups
from nested_resetting.exact.relaxation.equations import Part
from nested_resetting.model import Model
from nested_resetting.validation import Floats, Integers

_ACCURACY = 1e-8


def means(model: Model, nodes: Integers, times: Floats) -> Floats:
    if not nodes.size:
        return np.empty(nodes.shape)
    (wanted, column), (distinct, row) = _distinct(nodes), _distinct(times)
    part = Part.within_reach(model, wanted, distinct[-1])
    return part.evolution(part.means()).at(distinct, part.places(wanted))[row, column]


def variances(model: Model, nodes: Integers, times: Floats, beside: Floats | float = 0.0) -> Floats:
    """The variances of these nodes at these times.

    If the caller adds them to `beside`, only that sum needs to be accurate.
    """
    if not nodes.size:
        return np.empty(nodes.shape)
    (wanted, column), (distinct, row) = _distinct(nodes), _distinct(times)
    part = Part.within_reach(model, wanted, distinct[-1])
    places = part.places(wanted)
    if part.fraction < 1:  # the variances then depend on the covariances
        found, doubts = _of_pairs(part, distinct, part.pairs.place[places, places])
    elif not part.has_shifts:
        return part.evolution(*part.squares()).at(distinct, places)[row, column]
    else:
        evolution, unknowns = part.evolution(*part.squares()), np.append(places, part.size + places)
        shifts, squares = np.hsplit(evolution.at(distinct, unknowns), 2)
        found, doubts = squares - shifts**2, squares * evolution.rounding(distinct)[:, None]
    found = found[row, column]
    _require_digits(found + beside, doubts[row, column])
    return found


def covariances(
    model: Model, later: Integers, earlier: Integers, times: Floats, lags: Floats
) -> Floats:
    """Cov(x_later(t + lag), x_earlier(t)) for flat arrays, with no negative lag.

    During the lag, the lineage of the later value moves on, so the result is (exp(A lag) c(t)).
    """
    values, alone = np.empty(times.shape), (later == earlier) & (lags == 0)
    values[alone] = variances(model, later[alone], times[alone])
    if alone.all():
        return values
    later, earlier, times, lags = (each[~alone] for each in (later, earlier, times, lags))
    part = Part.within_reach(model, np.append(later, earlier), (times + lags).max())
    pairs, later, earlier = part.pairs, part.places(later), part.places(earlier)
    needed = np.append(pairs.place[later, earlier], pairs.place[np.unique(earlier[lags > 0])])
    (wanted, _), (distinct, row) = _distinct(needed), _distinct(times)
    at_once, doubts = _of_pairs(part, distinct, wanted)
    _require_digits(at_once, doubts)
    found = at_once[row, np.searchsorted(wanted, pairs.place[later, earlier])]
    for key, (places,) in groups(np.where(lags > 0, row * part.size + earlier, -1)):
        if key >= 0:
            step, node = divmod(key, part.size)
            start = at_once[step, np.searchsorted(wanted, pairs.place[node])]
            (ends, column), (waits, wait) = _distinct(later[places]), _distinct(lags[places])
            found[places] = part.evolution(part.carried(start)).at(waits, ends)[wait, column]
    values[~alone] = found
    return values


def covariance_matrix(model: Model, time: float) -> Floats:
    part = Part.within_reach(model, np.arange(len(model.nodes)), time)
    found, doubts = _of_pairs(part, np.array([time]), np.arange(part.pairs.count))
    _require_digits(found, doubts)
    return found[0][part.pairs.place]


def _of_pairs(part: Part, times: Floats, wanted: Integers) -> tuple[Floats, Floats]:
    """The covariances of these pairs as [time, pair], and the error that cancelling may leave."""
    evolution = part.evolution(*(layers := part.covariances()))
    if not part.has_shifts:
        return (found := evolution.at(times, wanted)), np.zeros(found.shape)
    is_variance = np.isin(wanted, part.pairs.place.diagonal())
    unknowns = np.append(wanted + part.size + part.pairs.count, wanted[is_variance] + part.size)
    found, squared_shifts = np.hsplit(evolution.at(times, unknowns), [len(wanted)])
    found[:, is_variance] -= squared_shifts
    added = part.evolution(*(layer.without_signs() for layer in layers))
    return found, added.at(times, unknowns[: len(wanted)]) * evolution.rounding(times)[:, None]


def _require_digits(values: Floats, doubts: Floats) -> None:
    if np.any(doubts > _ACCURACY * values + 1e-290):
        raise InputError(
            "by this `time`, the means have moved too far from the start, compared with the spread "
            "about them, for accurate variances and covariances; use simulation.sample"
        )


def _distinct(values: np.ndarray) -> tuple[np.ndarray, Integers]:
    """The distinct values in rising order, and the place of each given value among them.

    A curve for many nodes repeats its values along an axis, and those repeats are not sorted.
    """
    once = values[tuple(slice(None if stride else 1) for stride in values.strides)]
    distinct, places = np.unique(once, return_inverse=True)
    return distinct, np.broadcast_to(places.reshape(np.shape(once)), values.shape)
