"""The claims about a network. None of them is the paper's."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from nested_resetting.errors import shown
from nested_resetting.judging.evidence import student_test, untested
from nested_resetting.judging.independent import table_claims
from nested_resetting.judging.steady_state import claims as steady_state
from nested_resetting.judging.steady_state.comparison import Comparison
from nested_resetting.judging.verdict import Claim
from nested_resetting.measurement.estimate import Estimate
from nested_resetting.measurement.grid import BATCHES
from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.run import Run
from nested_resetting.model import Network
from nested_resetting.storage.tables import Tables
from nested_resetting.studies.network.checks import HOW, checks
from nested_resetting.studies.network.tables import shortfall_of, was_skipped
from nested_resetting.validation import Floats

TOLERANCE = 1e-7


def claims(
    network: Network,
    run: Run | Observations,
    seeds: Iterable[Run | Observations],
    tables: Tables,
    covariances: Floats,
) -> list[Claim]:
    """`covariances` is the matrix from `tables.solve`. The check puts it into the equations."""
    of_columns = checks(network, tables["nodes"], covariances, run)
    of_tables = table_claims.claim(tables, of_columns, TOLERANCE, HOW)
    if isinstance(run, Run):
        simulated = simulated_claims(run, covariances, tables)
    elif was_skipped(run):
        return [of_tables, *_undecided(run.arguments["reason"])]
    else:
        simulated = _of_chosen_nodes(network, run, tables)
    return [of_tables, *simulated, steady_state.seeds_claim(seeds)]


def simulated_claims(run: Run, covariances: Floats, tables: Tables) -> list[Claim]:
    comparison = Comparison(run, covariances)
    found = [
        *steady_state.claims([comparison]),
        steady_state.lag_claim(comparison),
        table_claims.agreement_claim(
            tables, run.grid.batches, comparison.shortfall.min(), comparison.obstacle
        ),
    ]
    return [replace(claim, equation="none") for claim in found]


def _of_chosen_nodes(network: Network, run: Observations, tables: Tables) -> list[Claim]:
    rows, kurtosis = tables["variance"], 3 + tables["excess_kurtosis"]["exact"]
    draws, shortfall = len(run["positions"]), shortfall_of(network, run, 2)
    measured, expected = Estimate(rows["simulated"], rows["error"]), rows["exact"]
    forecast = expected * np.sqrt(np.abs(kurtosis - 1) / draws)
    test = student_test(measured, expected, BATCHES, expected, shortfall, forecast, forecast)
    of_variances = Claim(
        "variance_simulated",
        "none",
        steady_state.STATEMENTS["variance_simulated"][1],
        f"Student's t-test on batches of {draws:,} independent draws, for {len(forecast)} nodes.",
        test.about(list(map(shown, rows["node"]))),
        "each variance",
        quantity="the variance",
    )
    return [of_variances, table_claims.agreement_claim(tables, BATCHES, shortfall.min())]


def _undecided(reason: str) -> list[Claim]:
    return [
        Claim(
            name, "none", statement, "Nothing was simulated.", untested(math.inf), obstacle=reason
        )
        for name, (_, statement) in steady_state.STATEMENTS.items()
    ]
