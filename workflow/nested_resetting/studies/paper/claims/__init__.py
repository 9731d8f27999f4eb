"""The paper's claims, and the second route to each of its tables."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from nested_resetting.judging import ages, binomials, second_route
from nested_resetting.judging import steady_state as steady
from nested_resetting.judging.comparison import Comparison
from nested_resetting.judging.integrals import chains_to_check
from nested_resetting.judging.panels import on_panels
from nested_resetting.judging.second_route import Route, by_particle, no_theory
from nested_resetting.judging.verdict import Claim
from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.run import Run
from nested_resetting.model import Chain
from nested_resetting.storage.tables import Table, Tables
from nested_resetting.studies.paper.claims import density, fits, joint, lineages, moments, pairs
from nested_resetting.studies.paper.tables import (
    comparison,
    convergence,
    correlation_length,
    mapping,
    theory,
)
from nested_resetting.validation import Floats

TOLERANCE = 1e-5
_NEAR_ZERO = 1e-4  # the size of a logarithm or a kurtosis that has cancelled


def claims(
    chain: Chain,
    particles: Sequence[int],
    fit_window: Sequence[int],
    runs: Iterable[Run],
    seeds: Iterable[Run],
    traced: Observations,
    tables: Tables,
) -> list[Claim]:
    """The runs are pooled, and the last is that of `chain`. `seeds` are the runs that made it."""
    pooled = list(runs)
    again = (
        theory.evaluate(chain, [len(run.model.nodes) for run in pooled])
        | correlation_length.tabulate(chain, particles, fit_window)
        | comparison.compare(pooled)
        | convergence.fit_convergence(seeds)
        | mapping.tabulate(traced)
    )
    how = "Gaussians mixed over an Erlang age, and tails of the binomial law"
    return [
        *exact_claims(chain, tables["correlation_lengths"]),
        second_route.claim(tables, again, routes(chain, pooled), TOLERANCE, how),
        *simulated_claims(chain, pooled, traced, tables),
        steady.seeds_claim(seeds),
    ]


def exact_claims(chain: Chain, lengths: Table) -> list[Claim]:
    """The claims that need no simulation."""
    chains = chains_to_check(chain)
    return [
        *density.claims(chains),
        *moments.claims(chains),
        *pairs.claims(chain),
        fits.length_claim(lengths),
    ]


def simulated_claims(
    chain: Chain, runs: Sequence[Run], traced: Observations, tables: Tables
) -> list[Claim]:
    comparisons = [Comparison(run) for run in runs]
    return [
        *steady.claims(comparisons),
        steady.kurtosis_difference_claim(comparisons[-1]),
        *lineages.claims(traced),
        *joint.claims(traced),
        *fits.exponent_claims(chain, comparisons[-1], tables["convergence_fit"]),
    ]


def routes(chain: Chain, runs: Sequence[Run]) -> Mapping[str, Route]:
    widths = {len(run.model.nodes): np.diff(run.grid.edges_of(0))[0] for run in runs}

    def binned(n: int, x: Floats) -> Floats:
        left, right = (ages.tail(chain, n, x + side * widths[n] / 2) for side in (-1, 1))
        return np.asarray((left - right) / widths[n])

    def logs(table: Table) -> Floats:
        return by_particle(table, lambda n, j: binomials.log_correlations(chain, n, j), "j")

    def shape(table: Table) -> dict[str, Any]:
        variance, kurtosis = ages.variance_and_kurtosis(chain, table["n"])
        return {"variance": variance, "excess_kurtosis": (kurtosis, _NEAR_ZERO)}

    simulated = ("accuracy", "convergence", "convergence_fit", "walkers", "two_lineages_parting")
    paths = [
        f"{name}{part}" for name in ("one_lineage", "two_lineages") for part in ("", "_resets")
    ]
    return dict.fromkeys([*simulated, *paths], no_theory) | {
        "density": lambda t: {"exact": by_particle(t, binned, "x")},
        "density_exact": lambda t: {
            "exact": by_particle(t, lambda n, x: ages.density(chain, n, x), "x")
        },
        "variance": lambda t: {"exact": shape(t)["variance"]},
        "excess_kurtosis": lambda t: {"exact": shape(t)["excess_kurtosis"]},
        "moments_exact": shape,
        "correlations": lambda t: {"exact": binomials.correlations(chain, t["n"], t["j"])},
        "correlation_decay": lambda t: {"log_correlation": (logs(t), _NEAR_ZERO)},
        "correlation_lengths": lambda t: _fitted(chain, t),
        "window_lengths": lambda t: _fitted(chain, t) | {"limit": _far_length(chain)},
        "collapse": lambda t: {
            "correlation": np.exp(logs(t)),
            "scaled_j": t["j"] / np.sqrt(t["n"]),
        },
        "collapse_limit": lambda t: {"correlation": _gaussian_limit(t["scaled_j"] / 2)},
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
    """The binomial law turns Gaussian."""
    w, weights = on_panels(np.arange(9.0))
    return np.asarray(4 / math.sqrt(math.pi) * np.exp(-((w + v[:, None]) ** 2)) @ (weights * w**2))
