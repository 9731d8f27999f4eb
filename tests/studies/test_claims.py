import json
import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from models import FEEDBACK, SOURCES, relax, trace_lineages
from nested_resetting import Chain, Network, Normal, Sites
from nested_resetting.exact.chains import chain_pair, chain_particle
from nested_resetting.judging import evidence
from nested_resetting.judging.independent.integrals import over_density
from nested_resetting.judging.report import write_claims
from nested_resetting.judging.steady_state import claims as steady_state
from nested_resetting.judging.steady_state import comparison
from nested_resetting.judging.verdict import FALSE_ALARM_RATE, Claim, Effort
from nested_resetting.judging.verdict import judge as judge_with
from nested_resetting.measurement.experiment import Experiment
from nested_resetting.simulation.compiled import forward_kernel as kernel
from nested_resetting.simulation.compiled.forward import Process
from nested_resetting.simulation.compiled.steady_state import carry_out
from nested_resetting.simulation.shared import streams
from nested_resetting.studies.dynamics import claims as dynamics
from nested_resetting.studies.dynamics.tables import tabulate
from nested_resetting.studies.paper import claims as paper
from nested_resetting.studies.paper.claims import fits, lineages
from nested_resetting.studies.paper.tables import correlation_length
from nested_resetting.studies.paper.tables.comparison import compare
from nested_resetting.studies.paper.tables.convergence import fit_convergence
from studies_in_process import network_claims

CHAIN = Chain(6, 0.7, 1.3, Normal(1.0, 1.0))


def judge(claims):
    return judge_with(claims, Effort("length", 1e4, 1e13))


def with_verdict(word, claims):
    return {verdict.id for verdict in judge(claims) if verdict.verdict == word}


def exact_claims(chain=CHAIN):
    return paper.exact_claims(chain, correlation_length.fit(chain, np.arange(1, 9), (20, 50)))


def simulated_claims(chain=CHAIN, duration=2e6, trials=50_000):
    run = carry_out(Experiment(chain, duration), seed=1)
    traced = trace_lineages(chain, trials, seed=1)
    return paper.simulated_claims([run], traced, compare([run]) | fit_convergence([run]))


def rewire(monkeypatch, change):
    """Simulate another model than the one that the claims are told of."""
    build = Process.__init__
    monkeypatch.setattr(
        Process, "__init__", lambda self, wiring, *rest: build(self, change(wiring), *rest)
    )


def too_diffusive(wiring):
    return replace(wiring, diffusion=1.02 * wiring.diffusion)


@pytest.mark.parametrize(
    "source",
    [*(pytest.param(s, marks=pytest.mark.slow) for s in SOURCES[:-1]), SOURCES[-1]],
    ids=str,
)
def test_no_claim_fails_for_any_source(source):
    chain = replace(CHAIN, source=source)
    assert with_verdict("holds", claims := exact_claims(chain)) == {claim.id for claim in claims}
    claims = simulated_claims(chain)
    assert not with_verdict("fails", claims)
    assert with_verdict("inconclusive", claims) <= {"moments_simulated", "mse_exponent"}
    (exponent,) = (verdict for verdict in judge(claims) if verdict.id == "mse_exponent")
    assert exponent.finding.endswith("was measured, and \N{MINUS SIGN}1 expected.")


@pytest.mark.parametrize(
    "source",
    [Normal(5e5, 1e-6), Normal(0, 1e5), Sites([0, 5e5], [1, 1e-9]), Sites(range(1000), [1] * 1000)],
    ids=["narrow", "broad", "rare site", "many sites"],
)
def test_extreme_sources_raise_no_false_alarm(source):
    chain = replace(CHAIN, source=source)
    assert not with_verdict("fails", exact_claims(chain) + simulated_claims(chain, 1e5, 2000))


def test_a_short_run_decides_nothing():
    claims = simulated_claims(duration=500, trials=100)
    assert with_verdict("inconclusive", claims) == {claim.id for claim in claims}


def test_a_diffusion_coefficient_off_by_two_percent_is_caught(monkeypatch):
    rewire(monkeypatch, too_diffusive)
    caught = {"variance_simulated", "covariance_simulated", "lineage_increments_diffusive"}
    assert with_verdict("fails", simulated_claims()) >= caught


def test_copying_the_wrong_neighbour_is_caught(monkeypatch):
    rewire(monkeypatch, lambda w: replace(w, copied=np.where(w.copier == 2, 0, w.copied)))
    assert with_verdict("fails", simulated_claims()) >= {
        "density_simulated",
        "kurtosis_simulated",
        "kurtosis_difference_simulated",
        "covariance_simulated",
        "lineage_age_erlang",
        "meeting_real_lineages",
        "joint_characteristic_function",
        "shift_rule",
        "mse_exponent",
    }


def test_a_coarse_fixed_time_step_is_caught(monkeypatch):
    evolve = kernel.evolve

    def stepped(position, updated, spread, copier, copied, waits, per_step, *rest):
        ticks = np.ceil(10 * np.cumsum(waits[:-1]) / per_step) / 10 * per_step * (1 - 1e-12)
        waits[:-1] = np.diff(ticks, prepend=0)
        evolve(position, updated, spread, copier, copied, waits, per_step, *rest)

    monkeypatch.setattr(kernel, "evolve", stepped)
    caught = {"variance_simulated", "moments_simulated", "lineage_age_erlang"}
    assert with_verdict("fails", simulated_claims()) >= caught


def test_a_wrong_meeting_probability_is_caught(monkeypatch):
    right = chain_pair.log_meeting_probabilities
    monkeypatch.setattr(
        chain_pair,
        "log_meeting_probabilities",
        lambda n, j: right(n, j) - 0.2 * (np.arange(n) == 1),
    )
    assert with_verdict("fails", exact_claims() + simulated_claims()) >= {
        "meeting_closed_form",
        "meeting_two_walkers",
        "meeting_real_lineages",
        "covariance_four_routes",
        "covariance_simulated",
    }


def test_a_reused_source_draw_is_caught(monkeypatch):
    draw = Normal.draw
    monkeypatch.setattr(
        Normal, "draw", lambda self, rng, size: np.repeat(draw(self, rng, size), 2)[:size]
    )
    assert with_verdict("fails", simulated_claims()) >= {
        "covariance_simulated",
        "joint_characteristic_function",
    }


def test_seeds_that_share_a_stream_are_caught(monkeypatch):
    monkeypatch.setattr(streams, "clean_seed", lambda seed: 0)
    runs = [carry_out(Experiment(CHAIN, 1e4), seed) for seed in (1, 2)]
    assert with_verdict("fails", [steady_state.seeds_claim(runs)]) == {"seeds_differ"}


def test_one_stale_copy_in_a_hundred_is_caught(monkeypatch):
    """With no increment, the copied particle is where it last was."""
    evolve = kernel.evolve

    def stale(position, updated, spread, copier, copied, waits, per_step, edges, kicks, *rest):
        kicks[: len(edges) : 100] = 0
        evolve(position, updated, spread, copier, copied, waits, per_step, edges, kicks, *rest)

    monkeypatch.setattr(kernel, "evolve", stale)
    claims = list(lineages.claims(trace_lineages(CHAIN, 50_000, seed=1)))
    assert "copies_are_current" in with_verdict("fails", claims)


def test_a_slightly_wrong_density_fails_every_claim_about_it(monkeypatch):
    right = chain_particle.poisson
    monkeypatch.setattr(
        chain_particle, "poisson", lambda count, mean: right(count, mean) * (1 + 1e-5 * mean)
    )
    claims = exact_claims(replace(CHAIN, diffusion=0.9))
    over_density.cache_clear()
    about_it = {
        claim.id for claim in claims if claim.id.startswith("density") or "quadrature" in claim.id
    }
    assert with_verdict("fails", claims) == about_it


def test_lineages_that_differ_before_they_part_are_caught():
    traced = trace_lineages(CHAIN, 5000, seed=1)
    traced["landings"][:, 0, 0] += 1e-9
    assert with_verdict("fails", list(lineages.claims(traced))) == {"lineages_share_their_past"}


def test_a_length_that_falls_with_n_is_caught():
    lengths = correlation_length.fit(CHAIN, np.array([1, 3, 2]), (20, 50))
    assert with_verdict("fails", [fits.length_claim(lengths)]) == {"correlation_length_grows"}


@pytest.mark.slow
def test_the_error_of_beta_matches_its_scatter_between_seeds():
    chain = Chain(4)
    found = [fit_convergence([carry_out(Experiment(chain, 1e5), seed)]) for seed in range(100)]
    beta, error = np.array([[t["convergence_fit"][c][0] for t in found] for c in ("beta", "error")])
    assert beta.std(ddof=1) / math.sqrt(np.mean(error**2)) == approx(1, abs=0.3)


@pytest.mark.parametrize("planted", [False, True])
@pytest.mark.slow
def test_networks_and_dynamics_use_the_same_machinery(monkeypatch, planted):
    if planted:
        rewire(monkeypatch, lambda wiring: replace(wiring, rate=1.1 * wiring.rate))
    of_network = network_claims(carry_out(Experiment(FEEDBACK, 8e6, lags=[0.5, 2]), seed=1))
    simulated = relax(CHAIN, 5000, seed=1), carry_out(Experiment(CHAIN, 1e6, lags=[1]), seed=1)
    of_dynamics = dynamics.simulated_claims(*simulated, tabulate(*simulated))
    for claims in (of_network, list(of_dynamics)):
        # Faster resets rescale the spread, which leaves the kurtosis much as it was.
        expected = {claim.id for claim in claims} - ({"kurtosis_simulated"} if planted else set())
        assert with_verdict("fails" if planted else "holds", claims) >= expected


def test_a_network_too_stiff_for_its_run_is_inconclusive():
    stiff = Network([("a", "source", 1e2), ("b", "a", 1e-2)])
    claims = network_claims(carry_out(Experiment(stiff, 1e3, lags=[1]), seed=1))
    assert with_verdict("inconclusive", claims) == {claim.id for claim in claims}
    assert all("'b'" in verdict.advice for verdict in judge(claims))


def test_the_thresholds_add_up_to_less_than_the_budget():
    verdicts = [v for v in judge(simulated_claims(duration=2e5, trials=2000)) if v.comparisons]
    assert sum(v.comparisons * 2 * stats.norm.sf(v.threshold) for v in verdicts) < FALSE_ALARM_RATE


def test_p_values_are_those_of_scipy():
    counts, law = np.array([0, 3, 20, 50]), stats.binom(50, 0.3)
    expected = np.minimum(1, 2 * np.minimum(law.cdf(counts), law.sf(counts - 1)))
    np.testing.assert_allclose(evidence.binomial_test(counts, 50, [0.3] * 4).p_values, expected)
    values = np.random.default_rng(0).random(1000) ** 1.2
    bound = evidence.uniformity_test(values).p_values[0]
    assert 1 <= bound / stats.kstest(values, "uniform").pvalue < 1.2


def test_nan_fails_and_is_written_as_valid_json(tmp_path):
    found = (
        evidence.Measure(math.nan, 1, "relative"),
        evidence.Comparisons(np.array([1, math.nan]), abs),
    )
    paths = {suffix: tmp_path / suffix for suffix in ("json", "md", "html")}
    write_claims(judge([Claim("id", "(1)", "a <b>", "", each) for each in found]), paths)
    assert [c["verdict"] for c in json.loads(paths["json"].read_text())["claims"]] == ["fails"] * 2
    assert "a &lt;b&gt;" in paths["html"].read_text()


def test_a_large_network_is_decided_at_chosen_nodes_and_fails_at_any(monkeypatch):
    edges = [(node, "source", 1) for node in range(41)]
    experiment = Experiment(Network(edges), 2e5)
    unwatched = min(set(range(41)) - set(experiment.grid.watched))
    wrong = Network(edges, {node: 1 + (node == unwatched) for node in range(41)})
    run = replace(carry_out(replace(experiment, model=wrong), 1), experiment=experiment)

    def failing():
        claims = steady_state.claims([comparison.Comparison(run)])
        return {v.id for v in judge_with(list(claims), Effort("", 1, 1e9)) if v.verdict == "fails"}

    assert failing() == {"variance_simulated", "covariance_simulated"}
    monkeypatch.setattr(comparison, "ALL_PAIRS", 40)
    assert failing() == {"covariance_simulated"}
