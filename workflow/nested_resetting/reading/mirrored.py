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


def with_each_pair_once(name: str, links: Links, options: Options) -> Links:
    """The links, with one undirected link for each such pair. Any other links stay as they are."""
    has_direction = options.direction != "both" and (options.direction or links.copying)
    if has_direction and not links.undirected.any():
        return links  # each row goes one way, so none is counted twice
    (a, b), size = links.ends.T, len(links.nodes)
    counts = (a != b) & (links.weights > 0)
    hears = (links.ends == links.nodes.get(SOURCE, -1)).any(axis=1)  # these need no reverse
    inner = counts & ~hears
    out, back_in = (np.bincount(end, links.weights * inner, size) for end in (a, b))
    if not (inner.any() and np.allclose(out, back_in, 2 * _CLOSE, 0)):
        return links  # most lists end here, without being sorted
    pairs, which = np.unique(np.minimum(a, b) * size + np.maximum(a, b), return_inverse=True)
    there, back = (
        np.bincount(which, links.weights * (counts & way), len(pairs))[which]
        for way in (a < b, a > b)
    )
    is_mirrored = counts & (there > 0) & (back > 0)
    if not is_mirrored[inner].all():
        return links
    gaps = np.abs(there - back)[is_mirrored] / np.maximum(there, back)[is_mirrored]
    if _EQUAL < gaps.max() <= _CLOSE and (options.direction == "both" or links.undirected.any()):
        first, second = links.names_of([np.flatnonzero(is_mirrored)[gaps.argmax()]])[0]
        raise InputError(
            f"{name}: it lists every pair both ways, with rates that differ by up to "
            f"{100 * gaps.max():.2g} %, as between {shown(first)} and {shown(second)}. Going both "
            "ways, each pair would get the sum of its two rates. Make them equal, or take each "
            "as an edge of its own with the option direction, as 'copies' or 'influences'"
        )
    if gaps.max() > _EQUAL:
        return links
    links.notes.append("Every pair is listed both ways at one rate, so each pair counts once.")
    kept = np.flatnonzero(~(is_mirrored & (a > b)))
    return replace(
        links,
        ends=links.ends[kept],
        weights=links.weights[kept],
        undirected=(links.undirected | ~hears | is_mirrored)[kept],
        where=lambda k: links.where(kept[k]),
    )
