"""An inconclusive verdict says what would decide it, and following the advice does."""

import pytest

from nested_resetting.judging.steady_state import claims as steady_state
from nested_resetting.judging.steady_state.comparison import Comparison
from nested_resetting.judging.verdict import Effort, judge
from nested_resetting.simulation.compiled.steady_state import carry_out
from studies_in_process import network_claims
from tools.configured import Configured

LOPSIDED = {"kind": "sites", "positions": [0, 100], "weights": [999, 1]}


@pytest.mark.parametrize(
    ("model", "entry", "cause"),
    [
        pytest.param({"source": LOPSIDED}, None, "site at 100", marks=pytest.mark.slow),
        ({}, {"diffusion": {"a": 1e-5, "b": 1}}, ""),
    ],
    ids=["lopsided source", "a node that hardly diffuses"],
)
def test_following_the_advice_decides_every_claim(model, entry, cause, tmp_path):
    (tmp_path / "edges.csv").write_text("node,copies,rate\na,source,1\nb,a,1\n")
    networks = {"own": {"edges": str(tmp_path / "edges.csv"), **entry}} if entry else {}

    def verdicts(resets):
        simulation = {"chain_lengths": 2, "seeds": 1, "resets_per_particle": resets}
        configured = Configured(model=model, simulation=simulation, networks=networks)
        run = carry_out(
            configured.network("own") if entry else configured.chains()[0], seed=1, cores=2
        )
        claims = network_claims(run) if entry else list(steady_state.claims([Comparison(run)]))
        return judge(claims, configured.effort())

    undecided = [verdict for verdict in verdicts(2e4) if verdict.verdict == "inconclusive"]
    assert undecided and all(cause in verdict.advice for verdict in undecided)
    needed = max(float(value) for verdict in undecided for value in verdict.needs.values())
    assert {verdict.verdict for verdict in verdicts(needed)} == {"holds"}


def test_a_very_short_run_is_not_told_that_no_allowed_run_will_do():
    effort = Effort("outlook.trials", 1000, limit=1e7)
    assert effort.needs(2000) == "1e7" and effort.needs(20_000) == "2e8"
