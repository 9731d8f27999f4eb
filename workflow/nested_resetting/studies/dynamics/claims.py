"""The claims about a chain in time, and the independent check of each of their tables."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import gammaln, xlogy

from nested_resetting import exact
from nested_resetting.exact.numerics.grouping import groups
from nested_resetting.exact.one_particle import bin_probabilities
from nested_resetting.judging.evidence import (
    Comparisons,
    binomial_test,
    student_test,
    together,
)
from nested_resetting.judging.independent import ages, binomials, recount, table_claims
from nested_resetting.judging.independent.table_claims import Check
from nested_resetting.judging.steady_state import claims as steady_state
from nested_resetting.judging.steady_state.comparison import Comparison
from nested_resetting.judging.verdict import Claim
from nested_resetting.measurement import trust
from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.run import Run
from nested_resetting.model import Chain
from nested_resetting.storage.tables import Table, Tables
from nested_resetting.studies.dynamics.approach import checks as approach_checks
from nested_resetting.studies.dynamics.approach import claims as approach_claims
from nested_resetting.studies.dynamics.tables import (
    SNAPSHOTS,
    copies_in,
    kurtosis_bounds,
    relaxing_variances,
    renewed_shares,
)

_RENEWED = 0.1  # the share of copies with a source draw, from which on a variance must be resolved
_SLACK = 4  # the copies grow more slowly than the setting, once they are ample


def claims(
    relaxation: Observations, run: Run, seeds: Iterable[Run], approach: Observations, tables: Tables
) -> list[Claim]:
    how = (
        "mixing Gaussians over the age of a lineage, from binomial tails, and by integrating the "
        "equations of the moments step by step"
    )
    all_checks = {**checks(relaxation, run), **approach_checks.checks(approach)}
    return [
        table_claims.claim(tables, all_checks, 1e-5, how),
        *simulated_claims(relaxation, run, tables),
        *approach_claims.simulated_claims(approach, tables),
        steady_state.seeds_claim(seeds),
    ]


def simulated_claims(relaxed: Observations, run: Run, tables: Tables) -> Iterator[Claim]:
    chain, copies, comparison = relaxed.arguments["chain"], copies_in(relaxed), Comparison(run)
    yield Claim(
        "relaxing_variance_simulated",
        "none",
        "The simulated variances at a time t after the start equal the exact ones.",
        f"Student's t-test on batches of {copies:,} independent chains, for each particle and "
        "time. A variance that depends on the first few chains to carry a source draw is left out.",
        _variances(relaxed, copies),
        "each variance",
        slack=_SLACK,
        quantity="a variance",
    )
    edges = chain.source.centre + relaxed["bin_edges"]
    chances = {
        k: bin_probabilities(chain, chain.length, edges, relaxed["times"][k]) for k in SNAPSHOTS
    }
    yield Claim(
        "relaxing_density_simulated",
        "none",
        "The simulated histograms of the last particle at a time t follow the exact density.",
        f"An exact binomial test for each bin and for the count up to it, at three times, with "
        f"{copies:,} independent chains.",
        together(
            binomial_test(counted(relaxed["histograms"][k]), copies, counted(p))
            for k, p in chances.items()
            for counted in (np.asarray, np.cumsum)
        ),
        "the total probability",
        quantity="the probability of a range of positions",
    )
    yield steady_state.lag_claim(comparison)
    yield table_claims.agreement_claim(
        tables, run.grid.batches, comparison.shortfall.max(), comparison.obstacle
    )


def checks(relaxed: Observations, run: Run) -> Mapping[str, Check]:
    """The independent check of each table, by the table's name."""
    chain, width = relaxed.arguments["chain"], np.diff(relaxed["bin_edges"])[0]
    rate, copies = chain.reset_rate, copies_in(relaxed)

    def variances(table: Table) -> dict[str, Any]:
        cases = zip(table["n"].tolist(), table["rt"] / rate, strict=True)
        return {"exact": np.array([ages.variance(chain, *case) for case in cases])}

    def densities(table: Table, binned: bool = False) -> dict[str, Any]:
        values = np.empty(len(table["x"]))
        for time, places in groups(table["rt"] / rate):
            x = table["x"][places]
            if binned:
                left, right = (
                    ages.tail(chain, chain.length, x + s * width / 2, time) for s in (-1, 1)
                )
            values[places] = (
                (left - right) / width if binned else ages.density(chain, chain.length, x, time)
            )
        return {"n": chain.length, "exact": values}

    def lagged(table: Table) -> dict[str, Any]:
        cases = zip(*(table[column].tolist() for column in ("n", "m", "r_lag")), strict=True)
        return {"exact": np.array([_lagged_correlation(chain, *case) for case in cases])}

    def steps(table: Table) -> np.ndarray:
        return np.asarray(np.abs(table["rt"][:, None] / rate - relaxed["times"]).argmin(axis=1))

    def simulated_variances(table: Table) -> dict[str, Any]:
        rows = table["n"] - 1, steps(table)
        found = recount.of_variances(relaxed["powers"][:, *rows] / relaxed.arguments["trials"])
        return found | {"trusted": trust.of_powers(kurtosis_bounds(relaxed)[rows], copies) <= 1}

    def simulated_densities(table: Table) -> dict[str, Any]:
        bins, middles = recount.bins_at(chain.source.centre + relaxed["bin_edges"], table["x"])
        counts = relaxed["histograms"][steps(table), bins]
        trusted = trust.of_probabilities(counts / copies, copies) <= 1
        return middles | recount.of_counts(counts, copies, width) | {"trusted": trusted}

    def simulated_lags(table: Table) -> dict[str, Any]:
        return recount.correlations(run, table["n"] - 1, table["m"] - 1, table["r_lag"] / rate)

    return {
        "relaxation_variance": lambda t: variances(t) | simulated_variances(t),
        "relaxation_variance_exact": variances,
        "relaxation_density": lambda t: densities(t, binned=True) | simulated_densities(t),
        "relaxation_density_exact": densities,
        "lagged": lambda t: lagged(t) | simulated_lags(t),
        "lagged_exact": lagged,
    }


def _lagged_correlation(chain: Chain, n: int, m: int, r_lag: float) -> float:
    """During the lag, the later lineage makes a Poisson number of steps towards the source."""
    later, earlier = (n, m) if r_lag >= 0 else (m, n)
    steps, sites = np.arange(later), np.arange(later, 0, -1)
    chances = np.exp(xlogy(steps, abs(r_lag)) - abs(r_lag) - gammaln(steps + 1))
    at_once = binomials.correlations(chain, np.minimum(sites, earlier), np.abs(sites - earlier))
    variances = ages.variance_and_kurtosis(chain, sites)[0]
    return float(chances @ (at_once * np.sqrt(variances / variances[0])))


def _variances(relaxed: Observations, copies: int) -> Comparisons:
    chain, kurtosis = relaxed.arguments["chain"], kurtosis_bounds(relaxed)
    expected = exact.variance(chain, np.array(chain.nodes)[:, None], time=relaxed["times"])
    shortfall = trust.of_powers(kurtosis, copies)
    kept = (shortfall <= 1) | (renewed_shares(relaxed) > _RENEWED) | (kurtosis < 2 * 6)
    measured, expected, shortfall = (
        relaxing_variances(relaxed)[kept],
        expected[kept],
        shortfall[kept],
    )
    forecast = expected * np.sqrt(kurtosis[kept] / copies)
    batches = len(relaxed["powers"])
    test = student_test(measured, expected, batches, expected, shortfall, forecast=forecast)
    return replace(test, left_out=int(np.sum(~kept)))
