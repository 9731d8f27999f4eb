"""A fault of 1 % in each kernel and each exact method is caught, by a claim or else by a test.

Each is planted in a copy of the code. A claim counts only at no more than the default run's length.
"""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

from models import FEEDBACK, relax
from nested_resetting import Chain, Normal, Point
from nested_resetting.judging.independent import table_claims
from nested_resetting.judging.verdict import Effort, judge
from nested_resetting.measurement.experiment import Experiment
from nested_resetting.simulation.compiled.steady_state import carry_out
from nested_resetting.studies.dynamics import claims as dynamics
from nested_resetting.studies.dynamics.tables import tabulate
from nested_resetting.studies.network import claims as network
from nested_resetting.studies.network.checks import checks
from nested_resetting.studies.network.tables import evaluate, solve
from nested_resetting.studies.paper import claims as paper
from nested_resetting.studies.paper.tables import correlation_length
from project import ROOT
from studies_in_process import network_claims

pytestmark = pytest.mark.slow


def assert_none_fails(claims):
    assert not [v.id for v in judge(list(claims), Effort("", 1, 1e9)) if v.verdict == "fails"]


def test_claims_on_a_forward_run():
    assert_none_fails(network_claims(carry_out(Experiment(FEEDBACK, 2e7, lags=[0.5]), 1, cores=2)))


def test_claims_on_exact_results():
    chain = Chain(4, source=Normal(0, 1))
    assert_none_fails(
        paper.exact_claims(chain, correlation_length.fit(chain, chain.indices([2, 3]), (20, 50)))
    )
    relaxed = relax(chain, 10, 1)
    tables = tabulate(relaxed, run := carry_out(Experiment(chain, 1e3, lags=[1]), 1))
    assert_none_fails([table_claims.claim(tables, dynamics.checks(relaxed, run), 1e-5, "")])


def test_claims_on_a_networks_tables():
    # A wide source needs an integral, which may refuse a fault before any claim sees it.
    sharp, acyclic = replace(FEEDBACK, source=Point(0)), replace(FEEDBACK, edges=FEEDBACK.edges[:3])
    for model in (sharp, FEEDBACK, acyclic):
        tables = evaluate(model, **solve(model))
        of_columns = checks(model, tables["nodes"], **solve(model))
        assert_none_fails([table_claims.claim(tables, of_columns, network.TOLERANCE, "")])


FORWARD, EXACT, NETWORK = (
    "claims_on_a_forward_run",
    "claims_on_exact_results",
    "claims_on_a_networks_tables",
)
# The file, the text that gets the factor 1.01, and words from the name of the test that notices.
FAULTS = [
    ("simulation/shared/linear_motion", "law.drift * time", "motions_worked_by_hand"),
    ("simulation/shared/linear_motion", "ratio * power", "motions_worked_by_hand"),
    ("simulation/compiled/steps", "dynamics.fraction * (other - own)", "lists_every_reset"),
    ("simulation/shared/resets", "clocks.phase[0] / clocks.rates[0]", "lists_every_reset"),
    ("model/clocks/gamma", "standard_gamma(self.shape, size)", "intervals_have_their_stated"),
    ("simulation/general/backward_kernel", "(now - lineages.left[there])", "whole_periods_apart"),
    ("simulation/general/forward_kernel", "max(now - updated[node], 0.0)", "copies_at_one_instant"),
    ("simulation/general/descent", "states, times[own]", "copies_at_one_instant"),
    ("simulation/general/passage", "shares * durations", "before_its_first_reset"),
    ("exact/chains/drifting", "push**2", "drift_and_trap_have"),
    ("exact/chains/drifting_density", "2 * chain.diffusion * age", "drift_and_trap_have"),
    ("exact/chains/symmetric", "_STEP / math.pi", "clocks_have_their_reference"),
    ("exact/chains/periodic_pair", "first - 1 + 2 / (j + 2)", "periodic_covariances"),
    ("exact/networks/network_node", "wiring.rate * gaps**2", "drift_and_trap_have"),
    ("simulation/compiled/forward_kernel", "variance_per_tick[k]", "a_reset_worked_by_hand"),
    ("simulation/compiled/forward_kernel", "variance_per_tick[n]", FORWARD),
    ("simulation/compiled/forward_kernel", "noise[0, event]", "a_reset_worked_by_hand"),
    ("simulation/compiled/edge_sampler", "keep[slot]", FORWARD),
    ("simulation/shared/routes", "(len(rates) / math.fsum(rates))", "backward_alias_tables_give"),
    ("simulation/compiled/accumulators", "sums[i, order] += total", FORWARD),
    ("simulation/compiled/accumulators", "other - row] += total", FORWARD),
    ("simulation/compiled/accumulators", "per_bin / scales[row]", FORWARD),
    ("simulation/compiled/accumulators", "_dot(first[i], second[k])", FORWARD),
    ("simulation/compiled/backward_kernel", "routes.two_d[here]", "each_stretch_of_a_lineage"),
    ("simulation/compiled/backward_kernel", "routes.two_d[there]", "while_it_waits_to_be_met"),
    ("simulation/compiled/steady_state", "np.diff(grid.lag_steps, prepend=0)", "for_just_its_lags"),
    ("simulation/compiled/passage_kernel", "dynamics.diffusion[n]", "a_second_kernel_agrees"),
    ("simulation/compiled/passage_kernel", "then + share", "levys_law"),
    ("simulation/compiled/lockstep_kernel", "phase / clocks.rates[0]", "a_team_in_lockstep"),
    ("studies/outlook/second_simulation", "(target - x) ** 2", "a_second_kernel_agrees"),
    ("exact/chains/chain_particle", "a / 2 * (poisson(m, a", EXACT),
    ("exact/chains/chain_pair", "-j * math.log(2)", EXACT),
    ("exact/chains/chain_pair", "chain.reset_rate * lags", EXACT),
    ("exact/chains/chain_particle", "rt = chain.reset_rate", EXACT),
    ("exact/chains/characteristic", "(q * chain.decay_length) ** 2", EXACT),
    ("exact/numerics/quadrature", "half * _WEIGHTS", EXACT),
    ("exact/densities/displacement", "math.hypot(form.std", EXACT),
    ("linalg/elimination", "return self._inverse @ gain", NETWORK),
    ("exact/networks/network_node", "2 * wiring.diffusion", NETWORK),
    ("linalg/pairs/elimination", "meetings @ equations.variances", NETWORK),
    ("linalg/pairs/sweep", "= self._totals[i]", NETWORK),
    ("exact/densities/mixture", "loss = 2 * s * wiring.diffusion", NETWORK),
    ("exact/densities/entropies", "np.hypot(stds, form.std", NETWORK),
    ("exact/networks/walk", "np.divmod(times", "the_worked_example"),
    ("exact/networks/walk", "totals.max() * times", "same_by_rows_by_columns"),
    ("exact/networks/network_node", "wiring.diffusion / unit", "uniform_chain_as_a_network"),
    ("exact/networks/network_node", "return rates / 4, leak / 4", "marginal_density"),
    ("linalg/pairs/krylov", "flow = self.rates @ matrix", "large_networks_solve"),
    ("linalg/pairs/equations", "-self.leak[:, None]", "the_spectrum_agrees"),
    ("linalg/pairs/refinement", "np.maximum(ends[0], 0)", "takes_any_leak"),
    ("linalg/iteration", "flows = rates.rate", "sparse_solves_agree"),
    ("exact/chains/first_passage", "leak = np.exp(-gaps)", "second_particle_has_its_reference"),
    ("exact/irreversibility", "chain_particle.step_variance(chain)", "entropy_production_has_its"),
    ("exact/irreversibility", "- 2 * c[i, k]", "entropy_production_has_its"),
    ("exact/densities/entropies", "slope(distances)", "far_below_the_noise"),
    ("exact/relaxation/equations", "2 * self.diffusion", "all_moments_agree_with_the_generator"),
    ("exact/relaxation/accumulation", "y * self.steady.tail(y)", "integral_that_defines_it"),
    (
        "exact/networks/partial_resets",
        "diagonal()] = spreading(network)",
        "means_and_covariances_agree",
    ),
    ("exact/chains/extremes", "23 / 32", "extremes_have_an_independent_check"),
]
# Faults of logic: the file, the text, what replaces it, and the test.
SLIPS = [
    ("model/network", "return best / share", "return best", "burn_in_of_a_network"),
    (
        "exact/relaxation/equations",
        "at(self.kept)[0]",
        "at(np.arange(self.size))[0]",
        "hears_its_own",
    ),
    ("exact/relaxation/moments", "(times + lags).max()", "times.max()", "a_lag_reaches_further"),
    ("simulation/shared/resets", "SAME_INSTANT < later", "SAME_INSTANT", "of_a_burst"),
    (
        "simulation/compiled/steps",
        "now - state.updated[node]",
        "1.01 * (now - state.updated[node])",
        "lists_every_reset",
    ),
    ("judging/verdict", "chance < share / count", "chance < share", "share_the_chance"),
    ("judging/findings", "subjects[place]", "subjects[place - 1]", "cells_name_the_value"),
    ("judging/findings", "(value {place + 1:,})", "(value {place:,})", "cells_name_the_value"),
]


@pytest.mark.parametrize(
    ("file", "text", "wrong", "test"),
    [(file, text, f"{text} * 1.01", test) for file, text, test in FAULTS] + SLIPS,
    ids=lambda value: value[-20:],
)
def test_a_planted_fault_is_caught(file, text, wrong, test, tmp_path):
    for name in ("workflow", "tests", "tools"):
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    path = tmp_path / f"workflow/nested_resetting/{file}.py"
    code = path.read_text()
    assert text in code
    path.write_text(code.replace(text, wrong, 1))
    modules = (tmp_path / "tests").rglob("test_*.py")
    files = [each for each in modules if re.search(rf"def test_\w*{test}", each.read_text())]
    chosen = ["-m", "", "-k", f"{test} and not is_caught", *files]
    command = [sys.executable, "-m", "pytest", "-x", "--tb", "line", *chosen]
    environment = {key: value for key, value in os.environ.items() if not key.startswith("PYTEST")}
    said = subprocess.run(
        command, cwd=tmp_path, env=environment, capture_output=True, text=True
    ).stdout
    assert "1 failed" in said and "assert" in said.lower(), said
