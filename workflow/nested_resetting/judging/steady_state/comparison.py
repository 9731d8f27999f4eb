"""Statistical tests of a simulated steady state against the exact one, for chains and networks."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from nested_resetting import exact
from nested_resetting.errors import shown
from nested_resetting.exact.one_particle import bin_probabilities, standardised_moments
from nested_resetting.judging.evidence import Comparisons, student_test, together
from nested_resetting.judging.steady_state.side_by_side import lagged
from nested_resetting.measurement import statistics
from nested_resetting.measurement.estimate import Estimate
from nested_resetting.measurement.experiment import HIGHEST_ORDER
from nested_resetting.measurement.grid import ALL_PAIRS
from nested_resetting.measurement.run import Run
from nested_resetting.measurement.tails import even_moments, heavy_tail, slowest_part
from nested_resetting.model import Chain
from nested_resetting.validation import Floats, Integers


class Comparison:
    """The tests of one run. `measurement.trust` decides which of their comparisons are judged.

    If a network's exact covariance matrix is given, it is not solved for again.
    """

    def __init__(self, run: Run, covariances: Floats | None = None) -> None:
        self._covariances = covariances
        self.run, self.averages, self.trust, model = run, run.averages, run.trust, run.model
        self.nodes, self.watched = np.array(model.nodes), run.grid.watched
        self.kurtosis = even_moments(model)[2]
        self.stds = np.sqrt(exact.variance(model, self.nodes))
        self.shortfall = self.trust.of_moments(np.arange(len(self.nodes)), 2).factor
        self.standard = np.array(
            [
                standardised_moments(model, n, 2 * HIGHEST_ORDER)
                for n in self.nodes[self.watched].tolist()
            ]
        )
        self._is_chain = isinstance(model, Chain)
        names = (f"particle {n}" if self._is_chain else shown(n) for n in model.nodes)
        self._names = np.array(list(names), object)

    @property
    def obstacle(self) -> str:
        """A sentence on what makes this model hard to simulate, if anything does."""
        model, worst = self.run.model, int(np.argmax(self.kurtosis))
        if self.kurtosis[worst] > 12:
            return f"Much depends on something rare: {heavy_tail(model, worst)}."
        slow = (
            self.run.experiment.burn_in > 200 * self.run.grid.interval and self.shortfall.max() > 1
        )
        return f"The model forgets its start slowly: {slowest_part(model)}." if slow else ""

    @property
    def is_large_network(self) -> bool:
        return not self._is_chain and len(self.nodes) > ALL_PAIRS

    def densities(self) -> Comparisons:
        """Test the histogram of a chain's last particle, or those of a network's watched nodes."""
        model, grid, parts = self.run.model, self.run.grid, []
        rows = np.flatnonzero(np.isin(grid.binned, grid.watched))
        for row in rows[:1] if self._is_chain else rows:
            node, edges = grid.binned[row], model.source.centre + grid.edges_of(row)
            chances = bin_probabilities(model, model.nodes[node], edges)
            shortfall = self.trust.of_bins(node, chances).factor
            full = shortfall <= max(1, shortfall.min())
            p, measured = chances[full], self.averages.bin_probabilities(row)[full]
            scatter = np.sqrt(np.abs(p * (1 - p)))
            test = self._test(measured, p, chances.max(), shortfall[full], scatter)
            parts.append(replace(test, left_out=int(np.sum(~full)), subjects=self._names[node]))
        return together(parts)

    def moments(self) -> Comparisons:
        orders, z = np.arange(1, HIGHEST_ORDER + 1), self.standard
        unit = self.stds[self.watched, None] ** orders
        scale = np.sqrt(z[:, orders - orders % 2]) * np.sqrt(z[:, orders + orders % 2])
        return self._test(
            self.averages.of(np.asarray, self.watched),
            unit * z[:, orders],
            unit * scale * np.maximum(orders / 2, 1),
            self.trust.of_moments(self.watched[:, None], orders).factor,
            unit * np.sqrt(np.abs(z[:, 2 * orders] - z[:, orders] ** 2)),
        ).about([f"order {order}" for order in orders] * len(z))

    def variances(self) -> Comparisons:
        """Test the simulated variances against the exact ones.

        A large network has only its watched nodes tested here, and all in `covariances`.
        """
        i = self.watched if self.is_large_network else np.arange(len(self.nodes))
        measured, expected = self.averages.of(statistics.variance, i), self.stds[i] ** 2
        scatter = expected * np.sqrt(self.kurtosis[i] - 1)
        return self._test(measured, expected, expected, self.shortfall[i], scatter).about(
            self._names[i]
        )

    def kurtoses(self) -> Comparisons:
        kurtosis, scatter, shortfall = self._kurtoses()
        measured = self.averages.of(statistics.excess_kurtosis, self.watched)
        test = self._test(measured, kurtosis - 3, kurtosis, shortfall, scatter, self._inflation())
        return test.about(self._names[self.watched])

    def kurtosis_differences(self) -> Comparisons:
        kurtosis, scatter, shortfall = self._kurtoses()
        n, m = np.triu_indices(len(kurtosis), 1)

        def differences(powers: Floats) -> Floats:
            values = statistics.excess_kurtosis(powers)
            return np.asarray(values[n] - values[m])

        return self._test(
            self.averages.of(differences, self.watched),
            kurtosis[n] - kurtosis[m],
            *(np.maximum(a[n], a[m]) for a in (kurtosis, shortfall, scatter, self._inflation())),
        )

    def covariances(self) -> Comparisons:
        i, k = (np.append(ends, range(len(self.nodes))) for ends in self.averages.measured_pairs())
        if self._covariances is None:
            expected = exact.covariance(self.run.model, self.nodes[i], self.nodes[k])
        else:
            expected = self._covariances[i, k]
        measured = self.averages.of_pairs(statistics.covariance, i, k)
        shortfall = self.trust.of_covariances(i, k).factor
        return self._of_pairs(measured, expected, self.stds[i] * self.stds[k], shortfall, i, k)

    def lagged(self) -> Comparisons:
        rows = lagged(self.run, self._covariances)
        i, k = (self.run.model.indices(rows[end]) for end in ("node", "other"))
        shortfall = self.trust.of_correlations(i, k, rows["simulated"], rows["lag"]).factor
        measured = Estimate(rows["simulated"], rows["error"])
        return self._of_pairs(measured, rows["exact"], 1.0, shortfall, i, k)

    def _of_pairs(
        self,
        measured: Estimate,
        expected: Floats,
        scale: Floats | float,
        shortfall: Floats,
        i: Integers,
        k: Integers,
    ) -> Comparisons:
        """Test a statistic of the pairs (i, k) against its exact values.

        Theory gives no floor for the error of a product, but only a forecast.
        """
        harder = self.trust.harder_of(i, k)
        forecast = scale * np.sqrt(self.kurtosis[harder] / self.trust.independent(harder))
        batches = self.run.grid.batches
        return student_test(measured, expected, batches, scale, shortfall, forecast=forecast)

    def _test(
        self,
        measured: Estimate,
        expected: ArrayLike,
        scale: ArrayLike,
        shortfall: Floats,
        scatter: Floats,
        inflation: Floats | float = 1.0,
    ) -> Comparisons:
        """Compare measured values with the expected ones, by Student's t-test.

        `scatter` is the standard deviation of one sample's contribution to the mean.
        """
        floor = inflation * scatter / np.sqrt(self.trust.samples)
        forecast = scatter / np.sqrt(self.trust.independent(self.watched).min())
        batches = self.run.grid.batches
        return student_test(measured, expected, batches, scale, shortfall, floor, forecast)

    def _inflation(self) -> Floats:
        """The factor by which autocorrelation enlarges an error, as measured on each variance.

        The error of a kurtosis cannot tell this, since it is too small if rare values were missed.
        """
        i = self.watched
        error = self.averages.of(statistics.variance, i).error / self.stds[i] ** 2
        return np.maximum(error * np.sqrt(self.trust.samples / (self.kurtosis[i] - 1)), 1)

    def _kurtoses(self) -> tuple[Floats, Floats, Floats]:
        """Each watched kurtosis, its scatter by the delta method, and its shortfall."""
        z = np.clip(self.standard.T, -1e90, 1e90)
        variance = z[8] - 4 * z[4] * z[6] + 4 * z[4] ** 3 - z[4] ** 2
        variance += 16 * z[3] ** 2 * (1 + z[4]) - 8 * z[3] * z[5]
        return z[4], np.sqrt(np.abs(variance)), self.trust.of_moments(self.watched, 4).factor
