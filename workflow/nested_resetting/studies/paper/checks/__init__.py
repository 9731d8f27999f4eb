"""The independent check of each column in the paper's tables."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from nested_resetting.judging.independent import ages, binomials, recount
from nested_resetting.judging.independent.panels import on_panels
from nested_resetting.judging.independent.table_claims import Check, by_particle, no_check
from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.run import Run
from nested_resetting.model import Chain
from nested_resetting.storage.tables import Table, Tables
from nested_resetting.studies.paper.checks.convergence import convergence_checks
from nested_resetting.studies.paper.checks.paths import path_checks
from nested_resetting.validation import Floats

_NEAR_ZERO = 1e-4  # the size below which a logarithm or a kurtosis has lost digits by cancelling


def checks(
    chain: Chain, runs: Sequence[Run], seeds: Iterable[Run], traced: Observations, tables: Tables
) -> dict[str, Check]:
    """The check of each table, by the table's name."""
    return (
        exact_checks(chain)
        | simulated_checks(chain, runs, tables)
        | convergence_checks(chain, runs[-1], seeds)
        | path_checks(traced, tables)
        | {"walkers": no_check}  # it only places the symbols of a schematic
    )


def exact_checks(chain: Chain) -> dict[str, Check]:
    def logs(table: Table) -> Floats:
        return by_particle(table, lambda n, j: binomials.log_correlations(chain, n, j), "j")

    def moments(table: Table) -> dict[str, Any]:
        variance, kurtosis = ages.variance_and_kurtosis(chain, table["n"])
        return {"variance": variance, "excess_kurtosis": (kurtosis, _NEAR_ZERO)}

    return {
        "density_exact": lambda t: {
            "exact": by_particle(t, lambda n, x: ages.density(chain, n, x), "x")
        },
        "moments_exact": moments,
        "correlation_decay": lambda t: {"log_correlation": (logs(t), _NEAR_ZERO)},
        "correlation_lengths": lambda t: _fitted(chain, t),
        "window_lengths": lambda t: _fitted(chain, t) | {"limit": _far_length(chain)},
        "collapse": lambda t: {
            "correlation": np.exp(logs(t)),
            "scaled_j": t["j"] / np.sqrt(t["n"]),
        },
        "collapse_limit": lambda t: {"correlation": _gaussian_limit(t["scaled_j"] / 2)},
    }


def simulated_checks(chain: Chain, runs: Sequence[Run], tables: Tables) -> dict[str, Check]:
    by_length = {len(run.model.nodes): run for run in runs}
    lengths = np.array(list(by_length))
    variances, kurtoses = ages.variance_and_kurtosis(chain, lengths)

    def of_last_particles(recounted: Any) -> dict[str, Any]:
        return {"n": lengths} | _joined(
            [recounted(run, np.array([n - 1])) for n, run in by_length.items()]
        )

    def densities(table: Table) -> dict[str, Any]:
        shown = dict.fromkeys(table["n"].tolist())
        parts = [_density(chain, by_length[n], table["x"][table["n"] == n]) for n in shown]
        return _joined(parts) if parts else {}

    def correlations(table: Table) -> dict[str, Any]:
        i, k = runs[-1].averages.measured_pairs()
        labels = {"n": i + 1, "j": k - i, "exact": binomials.correlations(chain, i + 1, k - i)}
        return labels | recount.correlations(runs[-1], i, k)

    return {
        "density": densities,
        "variance": lambda _: of_last_particles(recount.variances) | {"exact": variances},
        "excess_kurtosis": lambda _: (
            of_last_particles(recount.kurtoses) | {"exact": (kurtoses, _NEAR_ZERO)}
        ),
        "correlations": correlations,
        "accuracy": lambda _: _accuracy(tables["correlations"]),
    }


def _density(chain: Chain, run: Run, x: Floats) -> dict[str, Any]:
    n, edges = len(run.model.nodes), chain.source.centre + run.grid.edges_of(0)
    (bins, middles), width = recount.bins_at(edges, x), np.diff(run.grid.edges_of(0))[0]
    shares = run.sums.histograms[:, 0, 1 + bins] / (run.grid.batch_size * len(run.seeds))
    left, right = (ages.tail(chain, n, edges[bins + side]) for side in (0, 1))
    return {
        **middles,
        **recount.of_means(shares / width),
        "exact": (left - right) / width,
        "trusted": run.trust.of_bins(np.array(n - 1), shares.mean(axis=0)).trusted,
    }


def _joined(parts: list[dict[str, Any]]) -> dict[str, Any]:
    """The expected columns of several groups of rows, one group after the other."""

    def column(name: str) -> Any:
        entries = [part[name] for part in parts]
        if isinstance(entries[0], tuple):
            return tuple(np.hstack([np.broadcast_arrays(*entry) for entry in entries]))
        return np.concatenate(entries)

    return {name: column(name) for name in parts[0]}


def _accuracy(pairs: Table) -> dict[str, Any]:
    count, differences = len(pairs["n"]), pairs["exact"] - pairs["simulated"]
    return {
        "pairs": count,
        "rms_error": np.linalg.norm(differences) / math.sqrt(count),
        "rms_in_error_bars": np.linalg.norm(differences / pairs["error"]) / math.sqrt(count),
        "trusted": pairs["trusted"].min(),
    }


def _fitted(chain: Chain, table: Table) -> dict[str, Any]:
    slopes, intercepts = np.empty((2, len(table["n"])))
    for row, (n, first, last) in enumerate(
        zip(*(table[k] for k in ("n", "j_min", "j_max")), strict=True)
    ):
        logs = binomials.log_correlations(chain, int(n), j := np.arange(first, last + 1))
        slopes[row] = np.cov(j, logs)[0, 1] / np.var(j, ddof=1)
        intercepts[row] = logs.mean() - slopes[row] * j.mean()
    return {"length": -1 / slopes, "intercept": (intercepts, 10 * _NEAR_ZERO)}


def _far_length(chain: Chain) -> float:
    near, far = binomials.log_correlations(chain, 1, np.array([10**8, 2 * 10**8]))
    return float(10**8 / (near - far))


def _gaussian_limit(v: Floats) -> Floats:
    """The correlation for large n, where the binomial distribution turns Gaussian."""
    w, weights = on_panels(np.arange(9.0))
    return np.asarray(4 / math.sqrt(math.pi) * np.exp(-((w + v[:, None]) ** 2)) @ (weights * w**2))
