"""Gauss-Legendre rules on panels."""

import numpy as np

from nested_resetting.validation import Floats

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)


def on_panels(breaks: Floats) -> tuple[Floats, Floats]:
    """Nodes and weights for an integral from the first break to the last."""
    half = np.diff(breaks)[:, None] / 2
    return (breaks[:-1, None] + half * (1 + _NODES)).ravel(), (half * _WEIGHTS).ravel()


def halving(width: float, finest: float) -> Floats:
    """Breaks 0, ..., width/4, width/2, width, whose first panel is at most `finest` wide."""
    depth = max(0, int(np.ceil(np.log2(width / finest))))
    return np.append(0.0, width * 2.0 ** np.arange(-depth, 1))
