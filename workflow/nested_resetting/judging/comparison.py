"""A simulated steady state beside the exact results, for chains and networks alike."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from nested_resetting import exact
from nested_resetting.exact.one_particle import bin_probabilities, standardised_moments
from nested_resetting.judging.evidence import Sample, student_test, together, too_few
from nested_resetting.judging.side_by_side import lagged
from nested_resetting.measurement import statistics
from nested_resetting.measurement.error_bar_warnings import spacing
from nested_resetting.measurement.estimate import Estimate
from nested_resetting.measurement.grid import ALL_PAIRS, BATCHES
from nested_resetting.measurement.plan import HIGHEST_ORDER
from nested_resetting.measurement.run import Run
from nested_resetting.measurement.tails import even_moments, heavy_tail, slowest_part
from nested_resetting.validation import Floats

_ROUGHEST_MOMENT = 0.02  # the relative error of a higher moment, were the samples independent
FEWEST_IN_BIN, _FEWEST_INDEPENDENT_IN_BIN = 1000, 20


class Comparison:
    """Tests of a run against theory. A particle counts only if enough of its tails was seen.

    If a network's exact covariance matrix is given, it is not solved for again.
    """

    def __init__(self, run: Run, covariances: Floats | None = None) -> None:
        self._covariances = covariances
        self.run, self.averages, model, grid = run, run.averages, run.model, run.grid
        self.samples, self.nodes = run.averages.count * grid.batches, np.array(model.nodes)
        memory = run.plan.burn_in or grid.interval
        self.independent = self.samples * grid.interval / memory
        self.kurtosis = even_moments(model)[2]
        self.stds = np.sqrt(exact.variance(model, self.nodes))
        # With fewer batches than usual, a longer run is cut into more, and each stays as short.
        brevity = 0.99 * memory / grid.batch_time
        self._brevity = brevity * BATCHES / grid.batches if brevity > 1 else 0.0
        self.shortfall = np.maximum(too_few(self.kurtosis, self.independent), self._brevity)
        self._lingering = math.sqrt(np.max(spacing(run.plan, grid, grid.watched)) / grid.interval)
        watched = self.nodes[grid.watched].tolist()
        self.standard = np.array(
            [standardised_moments(model, n, 2 * HIGHEST_ORDER) for n in watched]
        )

    @property
    def obstacle(self) -> str:
        """What makes this model hard, if anything does."""
        model, worst = self.run.model, int(np.argmax(self.kurtosis))
        if self.kurtosis[worst] > 12:
            return f"Much depends on something rare: {heavy_tail(model, worst)}."
        slow = self.run.plan.burn_in > 200 * self.run.grid.interval and self.shortfall.max() > 1
        return f"The start is forgotten slowly: {slowest_part(model)}." if slow else ""

    def densities(self) -> Sample:
        """Of a chain's last particle, or of a network's watched nodes."""
        model, grid, parts = self.run.model, self.run.grid, []
        fewest = max(FEWEST_IN_BIN / self.samples, _FEWEST_INDEPENDENT_IN_BIN / self.independent)
        rows = np.flatnonzero(np.isin(grid.binned, grid.watched))
        for row in rows[:1] if self.nodes.dtype.kind == "i" else rows:
            edges = model.source.centre + grid.edges_of(row)
            chances = bin_probabilities(model, model.nodes[grid.binned[row]], edges)
            rarity = np.minimum(chances, 1 - chances)
            full = rarity >= min(fewest, rarity.max())
            shortfall = max(self._brevity, fewest / max(rarity.max(), 1e-300))
            p, measured = chances[full], self.averages.bin_probabilities(row)[full]
            test = self._test(measured, p, chances.max(), shortfall, np.abs(p * (1 - p)))
            parts.append(replace(test, left_out=int(np.sum(~full))))
        return together(parts)

    def moments(self) -> Sample:
        orders, watched, z = np.arange(1, HIGHEST_ORDER + 1), self.run.grid.watched, self.standard
        scatter = z[:, 2 * orders] - z[:, orders] ** 2
        scale = np.sqrt(z[:, orders - orders % 2]) * np.sqrt(z[:, orders + orders % 2])
        rough = scatter / scale / scale / (self.samples * _ROUGHEST_MOMENT**2)
        measured = self.averages.of(np.asarray, watched) / self.stds[watched, None] ** orders
        shortfall = np.maximum(self.shortfall[watched, None], rough)
        return self._test(
            measured, z[:, orders], scale * np.maximum(orders / 2, 1), shortfall, scatter
        )

    @property
    def is_large_network(self) -> bool:
        return self.nodes.dtype.kind != "i" and len(self.nodes) > ALL_PAIRS

    def variances(self) -> Sample:
        """Of a large network, only the watched nodes'. `covariances` tests those of all nodes."""
        chosen = self.run.grid.watched if self.is_large_network else slice(None)
        measured = self.averages.of(statistics.variance, chosen) / self.stds[chosen] ** 2
        return self._test(measured, 1.0, 1.0, self.shortfall[chosen], self.kurtosis[chosen] - 1)

    def kurtoses(self) -> Sample:
        kurtosis, scatter, shortfall = self._kurtoses()
        measured = self.averages.of(statistics.excess_kurtosis, self.run.grid.watched)
        return self._test(measured, kurtosis - 3, kurtosis, shortfall, scatter, self._inflation())

    def kurtosis_differences(self) -> Sample:
        kurtosis, scatter, shortfall = self._kurtoses()
        n, m = np.triu_indices(len(kurtosis), 1)

        def differences(powers: Floats) -> Floats:
            values = statistics.excess_kurtosis(powers)
            return np.asarray(values[n] - values[m])

        return self._test(
            self.averages.of(differences, self.run.grid.watched),
            kurtosis[n] - kurtosis[m],
            *(np.maximum(a[n], a[m]) for a in (kurtosis, shortfall, scatter, self._inflation())),
        )

    def covariances(self) -> Sample:
        i, k = (np.append(ends, range(len(self.nodes))) for ends in self.averages.measured_pairs())
        measured = self.averages.of_pairs(statistics.covariance, i, k)
        scale = self.stds[i] * self.stds[k]
        if self._covariances is None:
            expected = exact.covariance(self.run.model, self.nodes[i], self.nodes[k])
        else:
            expected = self._covariances[i, k]
        return self._of_pairs(measured / scale, expected / scale, i, k)

    def lagged(self) -> Sample:
        rows = lagged(self.run, self._covariances)
        ends = (self.run.model.indices(rows[end]) for end in ("node", "other"))
        return self._of_pairs(Estimate(rows["simulated"], rows["error"]), rows["exact"], *ends)

    def _of_pairs(self, measured: Estimate, expected: Floats, *ends: np.ndarray) -> Sample:
        shortfall, kurtosis = (
            np.maximum(*(a[e] for e in ends)) for a in (self.shortfall, self.kurtosis)
        )
        forecast = self._lingering * np.sqrt(kurtosis / self.samples)
        return student_test(
            measured, expected, self.run.grid.batches, 1.0, shortfall, 0.0, forecast
        )

    def _test(
        self,
        measured: Estimate,
        expected: ArrayLike,
        scale: ArrayLike,
        shortfall: ArrayLike,
        scatter: Floats,
        inflation: Floats | float = 1.0,
    ) -> Sample:
        """`scatter` is the variance of one sample's contribution."""
        floor, batches = np.sqrt(np.abs(scatter) / self.samples), self.run.grid.batches
        return student_test(
            measured,
            expected,
            batches,
            scale,
            shortfall,
            inflation * floor,
            self._lingering * floor,
        )

    def _inflation(self) -> Floats:
        """By how much autocorrelation enlarges an error, as measured on each watched variance.

        A kurtosis that has missed its rare values has too small an error of its own to tell.
        """
        watched = self.run.grid.watched
        error = self.averages.of(statistics.variance, watched).error / self.stds[watched] ** 2
        return np.maximum(error * np.sqrt(self.samples / (self.kurtosis[watched] - 1)), 1)

    def _kurtoses(self) -> tuple[Floats, Floats, Floats]:
        """Each kurtosis, its scatter by the delta method, and its shortfall."""
        z = np.clip(self.standard.T, -1e90, 1e90)
        scatter = z[8] - 4 * z[4] * z[6] + 4 * z[4] ** 3 - z[4] ** 2
        scatter += 16 * z[3] ** 2 * (1 + z[4]) - 8 * z[3] * z[5]
        rough = z[8] / z[4] ** 2 / (self.samples * _ROUGHEST_MOMENT**2)
        return z[4], scatter, np.maximum(self.shortfall[self.run.grid.watched], rough)
