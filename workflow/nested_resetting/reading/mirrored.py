"""A list that has every pair of nodes both ways, at equal rates, is an undirected network."""

from dataclasses import replace

import numpy as np

from nested_resetting.errors import InputError, shown
from nested_resetting.model.edges import SOURCE
from nested_resetting.reading.links import Links
from nested_resetting.reading.options import Options

# Two rates are equal if they differ by less than the first fraction. Up to the second, they may be
# one rate that was rounded twice.
_EQUAL, _CLOSE = 1e-6, 0.05
_NOISE = 1e-14  # of the largest rate; a computed matrix may have such entries in place of zeros
_EXCEPTIONS = 0.1  # of all pairs; so many may be slips in a list that was meant to be symmetric


def with_each_pair_once(name: str, links: Links, options: Options) -> Links:
    """The links, with one undirected link for each such pair. Any other links stay as they are."""
    goes_both_ways = options.direction == "both" or bool(links.undirected.any())
    if (options.direction or links.copying) and not goes_both_ways:
        return links  # each row goes one way, so none is counted twice
    (a, b), weights = links.ends.T, links.weights
    counts = (a != b) & (weights > 0)
    hears = (links.ends == links.nodes.get(SOURCE, -1)).any(axis=1)  # these need no reverse
    inner = counts & ~hears & (weights > _NOISE * weights.max(initial=0) * goes_both_ways)
    keys = np.minimum(a, b) * len(links.nodes) + np.maximum(a, b)
    repeats = np.count_nonzero(np.diff(np.sort(keys[inner])) == 0)
    if not repeats or repeats < inner.sum() / 4:
        return links  # few pairs are listed twice
    which = np.unique(keys, return_inverse=True)[1]
    there, back = (np.bincount(which, weights * (counts & way))[which] for way in (a < b, a > b))
    gaps = np.zeros(len(keys))
    gaps[inner] = np.abs(there - back)[inner] / np.maximum(there, back)[inner]
    if gaps.max() > _EQUAL:
        pairs, unequal = (len(np.unique(which[each])) for each in (inner, gaps > _CLOSE))
        slips = max(_EXCEPTIONS * pairs, pairs > 2)
        # In a log each row is an event, and all add up. A list with rates may repeat a row by slip.
        repeated = np.count_nonzero(np.bincount(which[inner]) > 2)
        is_log = repeated > (0 if (weights == 1).all() else slips)
        if goes_both_ways and not is_log and unequal <= slips:
            raise _refusal(name, *links.names_of([int(gaps.argmax())])[0])
        return links
    links.notes.append("Every pair is listed both ways at one rate, so each pair counts once.")
    is_mirrored = (there > 0) & (back > 0) & counts
    kept = np.flatnonzero(~(is_mirrored & (a > b)))
    return replace(
        links,
        ends=links.ends[kept],
        weights=weights[kept],
        undirected=(links.undirected | ~hears | is_mirrored)[kept],
        where=lambda k: links.where(kept[k]),
    )


def _refusal(name: str, first: str, second: str) -> InputError:
    return InputError(
        f"{name}: it lists nearly every pair both ways at nearly one rate, but not so "
        f"{shown(first)} and {shown(second)}. If each row went both ways, the rates would double. "
        "Make the two rates of every pair equal, or list each pair once. To take each row of a "
        "directed file as one edge, give the option direction as 'copies' or 'influences'"
    )
