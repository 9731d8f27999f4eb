"""Exact results against simulated steady states, for chains and networks alike."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from nested_resetting.claims.evidence import Sample, student_test, together
from nested_resetting.claims.verdict import Claim
from nested_resetting.exact.one_particle import bin_probabilities, central_moments
from nested_resetting.exact.two_particles import covariances_at, lagged_correlations
from nested_resetting.measurement import statistics
from nested_resetting.measurement.estimate import jackknife
from nested_resetting.measurement.plan import HIGHEST_ORDER
from nested_resetting.measurement.run import Run
from nested_resetting.validation import Floats

_ROUGHEST_VARIANCE = 0.05  # its relative error, were there one sample for each memory time
_ROUGHEST_MOMENT = 0.02  # the relative error of a higher moment, were the samples independent
_FEWEST_IN_BIN, _FEWEST_INDEPENDENT_IN_BIN = 1000, 20
_HOW = "Student's t on time batches"


class Trial:
    """A run beside the exact results for its model."""

    def __init__(self, run: Run) -> None:
        self.run, self.batches = run, run.grid.batches
        self.samples = run.averages.count * self.batches
        self.independent = self.samples * run.grid.interval / run.model.memory_time
        nodes = [run.model.nodes[index] for index in run.grid.watched]
        self.central = np.array([central_moments(run.model, n, 2 * HIGHEST_ORDER) for n in nodes])
        kurtosis = (self.central[:, 4] / self.central[:, 2] ** 2).max()
        self.trusted = run.grid.batch_time >= 0.99 * run.model.memory_time and nearly_normal(
            kurtosis, self.independent
        )

    def densities(self) -> Sample:
        model, grid, parts = self.run.model, self.run.grid, []
        fewest = max(_FEWEST_IN_BIN / self.samples, _FEWEST_INDEPENDENT_IN_BIN / self.independent)
        measured = self.run.averages.bin_probabilities()
        for row, index in enumerate(grid.binned):
            chances = bin_probabilities(
                model, model.nodes[index], model.source.centre + grid.bin_edges
            )
            full = np.minimum(chances, 1 - chances) >= fewest
            p = chances[full]
            floor = np.sqrt(p * (1 - p) / self.samples)
            parts.append(
                student_test(
                    measured[row, full], p, self.batches, chances.max(), self.trusted, floor
                )
            )
        return together(parts)

    def moments(self) -> Sample:
        orders = np.arange(1, HIGHEST_ORDER + 1)
        expected = self.central[:, orders]
        floor = np.sqrt((self.central[:, 2 * orders] - expected**2) / self.samples)
        scale = np.sqrt(self.central[:, orders - orders % 2]) * np.sqrt(
            self.central[:, orders + orders % 2]
        )
        trusted = self.trusted & (floor <= _ROUGHEST_MOMENT * scale)
        scale *= np.maximum(orders / 2, 1)  # so that the resolution reads as a change of variance
        measured = self.run.averages.moments()[self.run.grid.watched]
        return student_test(measured, expected, self.batches, scale, trusted, floor)

    def variances(self) -> Sample:
        expected = covariances_at(self.run.model, 0)
        return student_test(
            self.run.averages.variances(), expected, self.batches, expected, self.trusted
        )

    def kurtoses(self) -> Sample:
        kurtosis, floor, trusted = self._kurtoses()
        measured = self.run.averages.excess_kurtoses()[self.run.grid.watched]
        return student_test(measured, kurtosis - 3, self.batches, kurtosis, trusted, floor)

    def kurtosis_differences(self) -> Sample:
        kurtosis, floor, trusted = self._kurtoses()
        n, m = np.triu_indices(len(kurtosis), 1)

        def differences(powers: Floats) -> Floats:
            values = statistics.excess_kurtosis(powers)
            return np.asarray(values[n] - values[m])

        powers = self.run.sums.powers[:, self.run.grid.watched] / self.run.averages.count
        return student_test(
            jackknife(differences, powers),
            kurtosis[n] - kurtosis[m],
            self.batches,
            scale=np.maximum(kurtosis[n], kurtosis[m]),
            trusted=trusted[n] & trusted[m],
            floor=np.maximum(floor[n], floor[m]),
        )

    def covariances(self) -> Sample:
        model, stds = self.run.model, np.sqrt(covariances_at(self.run.model, 0))
        return together(
            student_test(
                self.run.averages.covariances_at(j),
                covariances_at(model, j),
                self.batches,
                scale=stds[: len(stds) - j] * stds[j:],
                trusted=self.trusted,
            )
            for j in range(self.run.sums.products.shape[-1])
        )

    def lagged(self) -> Sample:
        run, watched = self.run, self.run.grid.watched
        expected = [lagged_correlations(run.model, watched, lag) for lag in run.plan.lags]
        return student_test(
            run.averages.lagged_correlations(watched), expected, self.batches, 1.0, self.trusted
        )

    def _kurtoses(self) -> tuple[Floats, Floats, np.ndarray]:
        """Each kurtosis, its delta-method error for independent samples, and whether to test it."""
        z = (self.central / self.central[:, 2:3] ** (np.arange(self.central.shape[1]) / 2)).T
        variance = z[8] - 4 * z[4] * z[6] + 4 * z[4] ** 3 - z[4] ** 2
        variance += 16 * z[3] ** 2 * (1 + z[4]) - 8 * z[3] * z[5]
        floor = np.sqrt(np.abs(variance) / self.samples)
        rough = np.sqrt(z[8] / self.samples) / z[4]
        return z[4], floor, self.trusted & (rough <= _ROUGHEST_MOMENT)


def nearly_normal(kurtosis: float, independent: float) -> bool:
    """Whether so many independent samples give means of squares and products a Gaussian law."""
    return math.sqrt(max(kurtosis - 1, 2) / independent) <= _ROUGHEST_VARIANCE


def claims(trials: Sequence[Trial]) -> Iterator[Claim]:
    yield Claim(
        "density_simulated",
        "(6)",
        "The simulated histograms follow the exact density.",
        f"{_HOW}, for each bin that is expected to hold {_FEWEST_IN_BIN} samples or more.",
        together(trial.densities() for trial in trials),
    )
    yield Claim(
        "moments_simulated",
        "(8)",
        "The simulated moments through order 6 are the exact ones.",
        f"{_HOW}, about the source's mean, for up to 32 particles of each run.",
        together(trial.moments() for trial in trials),
    )
    yield Claim(
        "variance_simulated",
        "(9)",
        "The simulated variances are the exact ones.",
        f"{_HOW}, for every particle.",
        together(trial.variances() for trial in trials),
    )
    yield Claim(
        "kurtosis_simulated",
        "(11)",
        "The simulated excess kurtoses are the exact ones.",
        f"{_HOW}, for up to 32 particles of each run.",
        together(trial.kurtoses() for trial in trials),
    )
    yield Claim(
        "covariance_simulated",
        "(14)",
        "The simulated covariances are the exact ones.",
        f"{_HOW}, for every pair that was measured.",
        together(trial.covariances() for trial in trials),
    )


def kurtosis_difference_claim(trial: Trial) -> Claim:
    return Claim(
        "kurtosis_difference_simulated",
        "(18)",
        "The simulated kurtoses of two particles differ by the exact amount.",
        f"{_HOW}, for all pairs among up to 32 particles of the longest chain.",
        trial.kurtosis_differences(),
    )


def lag_claim(trial: Trial) -> Claim:
    return Claim(
        "lagged_correlation_simulated",
        "none",
        "The simulated correlations at a time lag are the exact ones.",
        f"{_HOW}, for all ordered pairs among up to 32 particles, at each lag.",
        trial.lagged(),
    )
