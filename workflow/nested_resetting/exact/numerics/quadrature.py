"""Gauss-Legendre quadrature on panels, which are the intervals between given break points."""

from collections.abc import Callable

import numpy as np

from nested_resetting.validation import Floats

NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)


def on_panels(breaks: Floats) -> tuple[Floats, Floats]:
    """Nodes and weights for an integral from the first break to the last."""
    nodes, weights = between(breaks[:-1], breaks[1:])
    return nodes.ravel(), weights.ravel()


def between(starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """The nodes and weights of the panels from `starts` to `ends`, as [panel, node]."""
    half = (ends - starts)[:, None] / 2
    return starts[:, None] + half * (1 + NODES), half * _WEIGHTS


def integral(function: Callable[[Floats], Floats], breaks: Floats, tolerance: float) -> Floats:
    """The integral of each column of the function's values, from the first break to the last.

    Each panel is halved until halving changes its integral by less than the tolerance.
    """

    def sums(starts: Floats, ends: Floats) -> Floats:
        nodes, weights = between(starts, ends)
        return np.einsum("pn,pnc->pc", weights, function(nodes.ravel()).reshape(*nodes.shape, -1))

    starts, ends = breaks[:-1], breaks[1:]
    whole, total = sums(starts, ends), np.zeros(1)
    allowed = tolerance * (1 + np.abs(whole).sum(axis=0))
    while len(starts):
        middles = (starts + ends) / 2
        left, right = sums(starts, middles), sums(middles, ends)
        rough = (np.abs(left + right - whole) > allowed).any(axis=1)
        total = total + (left + right)[~rough].sum(axis=0)
        starts, ends = (
            np.append(a[rough], b[rough]) for a, b in ((starts, middles), (middles, ends))
        )
        whole = np.vstack([left[rough], right[rough]])
    return total


def halving(width: float, finest: float) -> Floats:
    """Breaks 0, ..., width/4, width/2, width, whose first panel is at most `finest` wide."""
    depth = max(0, int(np.ceil(np.log2(width / finest))))
    return np.append(0.0, width * 2.0 ** np.arange(-depth, 1))
