"""The sets of claims. Each set has its own false-alarm budget."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from nested_resetting.claims import (
    density,
    fits,
    joint,
    lineages,
    moments,
    pairs,
    relaxation,
    steady_state,
)
from nested_resetting.claims.integrals import chains_to_check
from nested_resetting.claims.steady_state import Trial
from nested_resetting.claims.verdict import Claim
from nested_resetting.measurement.ensembles import Lineages, Relaxation
from nested_resetting.measurement.run import Run
from nested_resetting.model import Chain
from nested_resetting.storage.tables import Table


def exact_claims(chain: Chain, lengths: Table) -> list[Claim]:
    """The paper's claims that need no simulation."""
    chains = chains_to_check(chain)
    return [
        *density.claims(chains),
        *moments.claims(chains),
        *pairs.claims(chain),
        fits.length_claim(lengths),
    ]


def simulated_claims(
    chain: Chain, runs: Sequence[Run], traced: Lineages, tables: Mapping[str, Table]
) -> list[Claim]:
    """The paper's claims against simulation. The last run is that of `chain`, the longest."""
    trials = [Trial(run) for run in runs]
    return [
        *steady_state.claims(trials),
        steady_state.kurtosis_difference_claim(trials[-1]),
        *lineages.claims(traced),
        *joint.claims(traced),
        *fits.exponent_claims(chain, trials[-1], tables["convergence"], tables["convergence_fit"]),
    ]


def network_claims(run: Run) -> list[Claim]:
    trial = Trial(run)
    claims = [*steady_state.claims([trial]), steady_state.lag_claim(trial)]
    return [replace(claim, equation="none") for claim in claims]


def dynamics_claims(relaxed: Relaxation, run: Run) -> list[Claim]:
    return [*relaxation.claims(relaxed), steady_state.lag_claim(Trial(run))]
