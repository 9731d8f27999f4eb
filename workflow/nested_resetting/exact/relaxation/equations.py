"""The equations of the means and the covariances in time, as layers for `Evolution`.

With the drift v, the trap k, the copy noise e, and resets that cover the fraction f of the way, let
A = f (W - diag(R)) - k. Node i may hear a source of mean mu_i and variance s_i^2. The means m and
the covariances c then obey

    dm/dt = A m + v + f w_0 mu
    dc/dt = A c + c A^T + diag(g)
    g_i   = 2 D_i + R_i e^2 + f^2 sum_j W_ij <(x_j - x_i)^2> + f^2 w_i0 <(x_i - a source draw)^2>,

from a common start x_0 with c = 0. The term g is quadratic in the shifts u = m - x_0. But the mean
squares c_ii + u_i^2 and the products u_i u_k obey linear equations, so we solve for those. A
variance is then a difference, which loses digits only if the shift is far larger than the standard
deviation.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, diags_array

from nested_resetting.exact.coverage import drift_and_trap, fraction_of
from nested_resetting.exact.networks.pair_moves import PairMoves, require_few_pairs
from nested_resetting.exact.numerics.poisson import likely_counts
from nested_resetting.exact.relaxation.evolution import Evolution, Layer
from nested_resetting.linalg.graphs import distances
from nested_resetting.model import Model
from nested_resetting.validation import Floats, Integers


@dataclass(frozen=True, eq=False)
class Part:
    """The nodes of a model on which a result depends, and their equations.

    Attributes:
        kept: The nodes' indices in the model, in rising order.
        rates: W among these nodes.
        hearing: w_0, the rates of copying the source. A node that is not kept counts as one.
    """

    model: Model
    kept: Integers
    rates: csr_array
    hearing: Floats
    diffusion: Floats

    @staticmethod
    def within_reach(model: Model, nodes: Integers, time: float) -> "Part":
        """The nodes that the lineages of `nodes` can visit in this time.

        The chance of more copies than that underflows.
        """
        wiring = model.wiring
        rates, jumps = wiring.sparse(), min(float(wiring.total_rates.max()) * float(time), 1e18)
        reach = likely_counts(np.array(jumps))[1]
        is_kept = distances(rates, np.unique(nodes)) <= reach
        kept = np.flatnonzero(is_kept)
        hearing = (wiring.source_rates + rates @ ~is_kept)[kept]
        return Part(model, kept, csr_array(rates[kept][:, kept]), hearing, wiring.diffusion[kept])

    @property
    def size(self) -> int:
        return len(self.kept)

    def places(self, nodes: Integers) -> Integers:
        """The indices within this part of these nodes of the model."""
        return np.searchsorted(self.kept, nodes)

    def evolution(self, *layers: Layer) -> Evolution:
        return Evolution(layers, lambda: self.model.memory_time)

    @cached_property
    def totals(self) -> Floats:
        return np.asarray(self.rates.sum(axis=1) + self.hearing)

    @cached_property
    def trap(self) -> float:
        return drift_and_trap(self.model)[1]

    @cached_property
    def fraction(self) -> float:
        return fraction_of(self.model)

    @cached_property
    def velocity(self) -> float:
        """The velocity v - k x_0 at the start."""
        drift, start = drift_and_trap(self.model)[0], self.model.source.exact_centre
        return float(Fraction(drift) - Fraction(self.trap) * start)

    @cached_property
    def pull(self) -> Floats:
        """The velocity f w_0 (mu - x_0) at which each node's source draws it from the start."""
        return self.fraction * self.hearing * self.model.source.laws_at(self.kept)[0]

    @property
    def has_shifts(self) -> bool:
        """Whether any mean leaves the start."""
        return bool(self.velocity or self.pull.any())

    @cached_property
    def spreading(self) -> Floats:
        """The constant terms in the growth of the mean squares."""
        offsets, variances = self.model.source.laws_at(self.kept)
        heard = self.fraction**2 * self.hearing * (variances + offsets**2)
        return 2 * self.diffusion + self.totals * self.model.copy_noise**2 + heard

    def carried(self, start: Floats | float = 0.0, gain: Floats | float = 0.0) -> Layer:
        """The layer dy/dt = A y + gain."""
        leak = self.fraction * self.hearing + self.trap
        return Layer(self.fraction * self.rates, leak, gain, start=start)

    def means(self) -> Layer:
        start, drift = self.model.source.centre, drift_and_trap(self.model)[0]
        return self.carried(start, drift + self.fraction * self.hearing * start + self.pull)

    def squares(self) -> list[Layer]:
        """The layer of the shifts, if there are any, and that of the mean squares, for f = 1."""
        squares = Layer(self.rates, self.hearing + 2 * self.trap, self.spreading)
        if not self.has_shifts:
            return [squares]
        feeds = {0: csr_array(diags_array(np.full(self.size, 2 * self.velocity)))}
        return [self.carried(gain=self.velocity + self.pull), replace(squares, feeds=feeds)]

    @cached_property
    def pairs(self) -> PairMoves:
        require_few_pairs(self.size, self.rates.nnz, "covariances at a `time`")
        return PairMoves(self.rates, self.hearing, self.trap, self.fraction)

    def covariances(self) -> list[Layer]:
        """The last layer has c_ik for i != k, and the mean squares c_ii + u_i^2 for i = k.

        If there are shifts, their layer and that of their products come before it.
        """
        pairs, gain, nodes = self.pairs, np.zeros(self.pairs.count), np.arange(self.size)
        gain[diagonal := pairs.place.diagonal()] = self.spreading
        last = Layer(*pairs.of_covariances(), gain)
        if not self.has_shifts:
            return [last]
        push, (i, k), every = self.velocity + self.pull, pairs.ends, np.arange(pairs.count)
        pushed = csr_array((np.append(push[i], push[k]), (np.tile(every, 2), np.append(k, i))))
        kept_back = 1 - self.fraction
        widening = 2 * (self.velocity + kept_back * self.pull)
        feeds = {
            0: csr_array((widening, (diagonal, nodes)), shape=pushed.shape),
            1: 2 * kept_back * pairs.splitting - pairs.apart @ diags_array(1.0 * (i == k)),
        }
        products = Layer(*pairs.of_products(), feeds={0: pushed})
        return [self.carried(gain=push), products, replace(last, feeds=feeds)]
