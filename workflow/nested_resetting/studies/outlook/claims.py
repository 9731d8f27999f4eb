"""Our claims about the paper's open questions."""

import math
from collections.abc import Iterable, Iterator

import numpy as np
from scipy.special import stdtrit

from nested_resetting.judging.evidence import (
    Comparisons,
    Measure,
    binomial_test,
    student_test,
    together,
)
from nested_resetting.judging.independent import table_claims
from nested_resetting.judging.steady_state import claims as steady_state
from nested_resetting.judging.verdict import Claim
from nested_resetting.measurement.estimate import Estimate
from nested_resetting.measurement.grid import BATCHES
from nested_resetting.measurement.observations import Observations
from nested_resetting.storage.tables import Table, Tables, rows_where
from nested_resetting.studies.outlook import agreement
from nested_resetting.studies.outlook.checks import checks
from nested_resetting.studies.outlook.tables import mean_of, shortfall_of_means

TOLERANCE = 5e-4  # finite differences are the least accurate of the checks
_SIGNIFICANCE = 1e-7  # for each difference between two particles
_TOO_CLOSE = "Spread outlook.targets further apart, or raise outlook.chain_length."
_HOW = (
    "finite differences for first passages, and otherwise by mixing Gaussians over the "
    "Erlang-distributed age of a lineage"
)


def claims(
    run: Observations, second: Observations, seeds: Iterable[Observations], tables: Tables
) -> list[Claim]:
    return [
        table_claims.claim(tables, checks(run), TOLERANCE, _HOW),
        *simulated_claims(run, tables),
        *agreement.claims(tables, second),
        steady_state.seeds_claim(seeds),
    ]


def simulated_claims(run: Observations, tables: Tables) -> Iterator[Claim]:
    shortfall = shortfall_of_means(run)

    def as_exact(name: str, what: str, statement: str, scope: str, *compared: Table) -> Claim:
        samples = (
            student_test(
                Estimate(t["simulated"], t["error"]), t["exact"], BATCHES, t["exact"], shortfall
            )
            for t in compared
        )
        method = f"Student's t-test on batches of trials, {scope}."
        evidence = together(samples)
        return Claim(name, "none", statement, method, evidence, "each value", quantity=what)

    swept = {n: rows_where(tables["passage_rates"], n=n) for n in (1, 2)}
    yield as_exact(
        "first_passage_simulated",
        "a mean first-passage time",
        "The mean first-passage times of particles 1 and 2 equal the exact ones.",
        "for each reset rate, and for each target with and without counting a jump across it",
        tables["passage_pair"],
        *(
            t | {"exact": rows_where(tables["passage_rates_exact"], n=n)["exact"][::2]}
            for n, t in swept.items()
        ),
    )
    yield _best_place(run, shortfall)
    yield as_exact(
        "maximum_of_two",
        "the mean maximum",
        "The larger of two positions has the mean (23/32) sqrt(D/r).",
        "which are independent draws of the steady state",
        tables["maximum_pair"],
    )
    yield Claim(
        "maximum_tail_bounds",
        "none",
        "The tail of the maximum lies between the last particle's and the sum of all particles'.",
        "An exact binomial test against each bound, at every threshold that the figure shows.",
        _between_bounds(tables["maximum_tail"], int(run["sums/maxima"][:, 0].sum())),
        "the total probability",
        quantity="the probability of a large maximum",
    )
    yield as_exact(
        "entropy_production_simulated",
        "a rate of entropy production",
        "The entropy production along simulated paths equals the closed form.",
        "for each chain length and each copy noise",
        tables["entropy_by_length"],
        tables["entropy_by_noise"],
    )
    yield as_exact(
        "information_simulated",
        "a mutual information",
        "The mutual information of a position and its source draw equals the exact one.",
        "for the entropies of histograms, with a normal source and with a source of one bit",
        tables["information"],
    )
    yield as_exact(
        "reach_and_mistakes_simulated",
        "a standard deviation or a probability",
        "The standard deviations, and the probabilities of a wrong bit, equal the exact ones.",
        "for each particle that is shown",
        tables["reach"],
        tables["mistakes"],
    )


def _best_place(run: Observations, shortfall: float) -> Claim:
    """A particle may be the quickest unless another is significantly quicker, batch for batch."""
    times, places = run["sums/passage"], np.arange(1, run.arguments["chain_length"] + 1)
    gaps = mean_of(run, times[..., :, None] - times[..., None, :])
    possible = (gaps.value <= -stdtrit(BATCHES - 1, _SIGNIFICANCE) * gaps.error).all(axis=-1)
    first, last = (np.array([end(places[row]) for row in possible]) for end in (np.min, np.max))
    backwards, moved = (np.maximum.accumulate(first) - last).max(), first[-1] - last[0]
    stuck = moved <= 0 and (last[0] - first[0] < 2 or run.arguments["trials"] >= 1e7)
    found = ", ".join(
        f"n = {a}{f' to {b}' if b > a else ''} for L = {at:g}"
        for a, b, at in zip(first, last, run.arguments["targets"], strict=True)
    )
    if backwards > 0 or moved > 0:
        evidence = Measure(float(backwards if backwards > 0 else -moved), -1, "places", shortfall)
    else:
        evidence = Measure(float(-moved), -1, "places", math.inf if stuck else max(shortfall, 25))
    return Claim(
        "best_place_moves_down",
        "none",
        "The particle that arrives soonest lies further down the chain as the target recedes.",
        "For each target, the candidates are the particles that no other beats by about seven "
        "error bars. The last target's candidates must all lie beyond the first target's, and no "
        "target's may all lie before those of a nearer one.",
        evidence,
        obstacle=_TOO_CLOSE if stuck else "",
        outcome=f"The quickest particle is {found}. It is expected to move to larger n.",
        values=(found, "larger n for larger L"),
        quantity="the quickest particle",
    )


def _between_bounds(table: Table, trials: int) -> Comparisons:
    return binomial_test(
        np.rint(table["simulated"] * trials), trials, table["lower"], table["upper"]
    )
