"""The accumulation time T(x) = int_0^inf (1 - P(x, t) / P*(x)) dt, from the steady state alone.

For the mixture of `ages`, P* - P(t) is the part of P* whose ages exceed t, less the Gaussian of the
positions that still wait. Both integrals over t follow from the steady displacement. Let F(y) be
the probability that it exceeds y, and let Q(y) be the integral of F from y to infinity. Then

    T(x) P*(x) = <|y| F(|y|) + Q(|y|)> / (2 D) - Q(|x - mu|) / D,

where the average is over y = x - (a source draw), and mu is the source's mean.
"""

from dataclasses import dataclass, replace

import numpy as np

from nested_resetting.exact.densities.displacement import Displacement, in_pieces
from nested_resetting.exact.relaxation.ages import from_start
from nested_resetting.model import Source
from nested_resetting.validation import Floats


@dataclass(frozen=True)
class Accumulation:
    """The integral of P*(x) - P(x, t) over all times, which is T(x) P*(x)."""

    steady: Displacement
    source: Source
    diffusion: float

    def at(self, x: Floats) -> Floats:
        waiting = self._beyond(np.abs(from_start(self.source, x)), 1)
        return (self._aged.density_about(self.source, x) / 2 - waiting) / self.diffusion

    def in_bins(self, edges: Floats) -> Floats:
        """The integral of `at` over each bin."""
        y = from_start(self.source, edges)
        waiting = self._beyond(np.abs(y), 2)
        waiting = np.where(y < 0, 2 * self._beyond(np.zeros(1), 2) - waiting, waiting)
        return -np.diff(self._aged.tail_about(self.source, edges) / 2 - waiting) / self.diffusion

    @property
    def _aged(self) -> Displacement:
        """The function y F(y) + Q(y), with its own tail."""
        return replace(
            self.steady,
            density=lambda y: y * self.steady.tail(y) + self._beyond(y, 1),
            tail=lambda y: y * self._beyond(y, 1) + 2 * self._beyond(y, 2),
        )

    def _beyond(self, y: Floats, folds: int) -> Floats:
        beyond = self.steady.beyond
        assert beyond  # it is known for free diffusion with the Poisson clock
        return in_pieces(lambda piece: beyond(piece, folds), y)
