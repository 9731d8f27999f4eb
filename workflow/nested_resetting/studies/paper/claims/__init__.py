"""The paper's claims, and the checks of our own that go with them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from nested_resetting.judging.independent import table_claims
from nested_resetting.judging.independent.integrals import chains_to_check
from nested_resetting.judging.steady_state import claims as steady
from nested_resetting.judging.steady_state.comparison import Comparison
from nested_resetting.judging.verdict import Claim
from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.run import Run
from nested_resetting.model import Chain
from nested_resetting.storage.tables import Table, Tables
from nested_resetting.studies.paper.checks import checks
from nested_resetting.studies.paper.claims import density, fits, joint, lineages, moments, pairs

TOLERANCE = 1e-5
# These claims are about our code and our tables, or say more than the paper does.
_OUR_OWN = {
    "copies_are_current",
    "density_bessel_form",
    "meeting_closed_form",
    "mse_exponent",
    "seeds_differ",
    "tables_second_route",
    "tables_simulated",
}


def claims(
    chain: Chain, runs: Iterable[Run], seeds: Iterable[Run], traced: Observations, tables: Tables
) -> list[Claim]:
    """The runs are pooled, and the last is that of `chain`. `seeds` are the runs that made it."""
    pooled = list(runs)
    how = "mixing Gaussians over the Erlang-distributed age of a lineage, and from binomial tails"
    found = [
        *exact_claims(chain, tables["correlation_lengths"]),
        table_claims.claim(tables, checks(chain, pooled, seeds, traced, tables), TOLERANCE, how),
        *simulated_claims(pooled, traced, tables),
        steady.seeds_claim(seeds),
    ]
    return [
        replace(claim, group="checks of our own" if claim.id in _OUR_OWN else "claims of the paper")
        for claim in found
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


def simulated_claims(runs: Sequence[Run], traced: Observations, tables: Tables) -> list[Claim]:
    comparisons = [Comparison(run) for run in runs]
    batches, longest = min(run.grid.batches for run in runs), comparisons[-1]
    return [
        *steady.claims(comparisons),
        steady.kurtosis_difference_claim(longest),
        *lineages.claims(traced),
        *joint.claims(traced),
        *fits.exponent_claims(longest, tables["convergence_fit"]),
        table_claims.agreement_claim(tables, batches, longest.shortfall.max(), longest.obstacle),
    ]
