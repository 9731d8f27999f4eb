"""The claims about a chain in time, and the second route to each of their tables."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import gammainc, gammaln, xlogy

from nested_resetting import exact
from nested_resetting.exact.numerics.grouping import groups
from nested_resetting.exact.one_particle import bin_probabilities
from nested_resetting.judging import ages, binomials, second_route, steady_state
from nested_resetting.judging.comparison import Comparison
from nested_resetting.judging.evidence import Sample, binomial_test, student_test, together, too_few
from nested_resetting.judging.second_route import Route
from nested_resetting.judging.verdict import Claim
from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.run import Run
from nested_resetting.model import Chain
from nested_resetting.storage.tables import Table, Tables
from nested_resetting.studies.dynamics.tables import SNAPSHOTS, relaxing_variances, tabulate

_RENEWED = 0.1  # the share of copies with a source draw, from which on a variance must be resolved
_SLACK = 4  # the copies grow more slowly than the setting, once they are ample


def claims(relaxation: Observations, run: Run, seeds: Iterable[Run], tables: Tables) -> list[Claim]:
    how = "Gaussians mixed over an Erlang age, and tails of the binomial law"
    return [
        second_route.claim(tables, tabulate(relaxation, run), routes(relaxation), 1e-5, how),
        *simulated_claims(relaxation, run),
        steady_state.seeds_claim(seeds),
    ]


def simulated_claims(relaxed: Observations, run: Run) -> Iterator[Claim]:
    chain, copies = relaxed.arguments["chain"], len(relaxed["powers"]) * relaxed.arguments["trials"]
    yield Claim(
        "relaxing_variance_simulated",
        "none",
        "The simulated variances at a time t after the start are the exact ones.",
        f"Student's t on batches of {copies:,} independent chains, for every particle and time.",
        _variances(relaxed, copies),
        "each variance; one that hangs on the first few copies to hold a source draw is left out",
        slack=_SLACK,
    )
    edges = chain.source.centre + relaxed["bin_edges"]
    chances = {
        k: bin_probabilities(chain, chain.length, edges, relaxed["times"][k]) for k in SNAPSHOTS
    }
    yield Claim(
        "relaxing_density_simulated",
        "none",
        "The simulated histograms of the last particle at a time t follow the exact density.",
        f"Exact binomial tails for each bin and for the count up to it, at three times, from "
        f"{copies:,} independent chains.",
        together(
            binomial_test(counted(relaxed["histograms"][k]), copies, counted(p))
            for k, p in chances.items()
            for counted in (np.asarray, np.cumsum)
        ),
        "the whole probability",
    )
    yield steady_state.lag_claim(Comparison(run))


def routes(relaxed: Observations) -> Mapping[str, Route]:
    chain, width = relaxed.arguments["chain"], np.diff(relaxed["bin_edges"])[0]
    rate = chain.reset_rate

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
        return {"exact": values}

    def lagged(table: Table) -> dict[str, Any]:
        cases = zip(*(table[column].tolist() for column in ("n", "m", "r_lag")), strict=True)
        return {"exact": np.array([_lagged_correlation(chain, *case) for case in cases])}

    return {
        "relaxation_variance": variances,
        "relaxation_variance_exact": variances,
        "relaxation_density": lambda table: densities(table, binned=True),
        "relaxation_density_exact": densities,
        "lagged": lagged,
        "lagged_exact": lagged,
    }


def _lagged_correlation(chain: Chain, n: int, m: int, r_lag: float) -> float:
    """The later lineage makes a Poisson number of steps, and then the two are as at equal times."""
    later, earlier = (n, m) if r_lag >= 0 else (m, n)
    steps, sites = np.arange(later), np.arange(later, 0, -1)
    chances = np.exp(xlogy(steps, abs(r_lag)) - abs(r_lag) - gammaln(steps + 1))
    at_once = binomials.correlations(chain, np.minimum(sites, earlier), np.abs(sites - earlier))
    variances = ages.variance_and_kurtosis(chain, sites)[0]
    return float(chances @ (at_once * np.sqrt(variances / variances[0])))


def _variances(relaxed: Observations, copies: int) -> Sample:
    chain, times = relaxed.arguments["chain"], relaxed["times"]
    n = np.array(chain.nodes)[:, None]
    expected = exact.variance(chain, n, time=times)
    # Early on, the few copies that already carry a source draw can make the tails heavy.
    renewed = gammainc(n, chain.reset_rate * times)
    kurtosis = 6 + renewed * float(chain.source.central_moments(4)[4]) / expected**2
    measured, forecast = relaxing_variances(relaxed) / expected, np.sqrt(kurtosis / copies)
    shortfall = too_few(kurtosis, copies)
    kept = (shortfall <= 1) | (renewed > _RENEWED) | (kurtosis < 2 * 6)
    test = student_test(
        measured[kept], 1.0, len(relaxed["powers"]), 1.0, shortfall[kept], 0.0, forecast[kept]
    )
    return replace(test, left_out=int(np.sum(~kept)))
