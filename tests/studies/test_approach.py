"""The claims about the approach to the steady state hold, and fail if the simulation is wrong."""

from dataclasses import replace

import numpy as np
import pytest

from models import approaching
from nested_resetting import Chain, Network, Normal, Sites, Uniform
from nested_resetting.errors import InputError
from nested_resetting.judging.independent import table_claims
from nested_resetting.studies.dynamics.approach import simulations
from nested_resetting.studies.dynamics.approach.checks import checks
from nested_resetting.studies.dynamics.approach.claims import simulated_claims
from nested_resetting.studies.dynamics.approach.tables import tabulate
from studies_in_process import verdicts_on
from tools.configured import Configured

CHAIN, RATES = Chain(3, 0.6, 7, Normal(2, 0.4)), [1.5, 0.7, 2.0]
CLAIMS = ("accumulation_time_simulated", "front_simulated", "correlation_growth_simulated")


def in_another_order(sample, model, *arguments, **options):
    return sample(Network.chain(RATES[::-1], 0.6, model.source), *arguments, **options)


def too_late(sample, *arguments, time=None, **options):
    return sample(*arguments, time=time and np.add(time, 0.25), **options)


def from_other_realisations(sample, *arguments, **options):
    x = sample(*arguments, **options)
    x[..., 1] = np.roll(x[..., 1], 1, axis=0)
    return x


def with_a_wider_steady_state(sample, model, *arguments, time=None, **options):
    return sample(
        model if time else replace(model, diffusion=0.66), *arguments, time=time, **options
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "failing"),
    [
        (None, ()),
        (in_another_order, CLAIMS),
        (too_late, CLAIMS),
        (from_other_realisations, CLAIMS[2:]),
        (with_a_wider_steady_state, CLAIMS[:1]),
    ],
)
def test_each_claim_fails_for_the_faults_that_concern_it(fault, failing, monkeypatch):
    if fault:
        right = simulations.sample
        monkeypatch.setattr(simulations, "sample", lambda *a, **o: fault(right, *a, **o))
    pooled = approaching(CHAIN, RATES, 800_000)
    found = verdicts_on(simulated_claims(pooled, tabulate(pooled)))
    assert {name for name in CLAIMS if found[name].verdict == "fails"} == set(failing)
    assert all(found[name].verdict == "holds" for name in CLAIMS[1:] if name not in failing)


@pytest.mark.parametrize(
    ("source", "rates", "draws"),
    [
        (Sites([-20, 15], [1, 2]), [3, 0.1, 2, 2, 0.5], 2000),
        (Uniform(100, 101), [1e-3, 1e-3], 25),
        (Sites([0, 1000], [1, 1e-6]), [1, 1 + 1e-12, 5], 640),
    ],
)
def test_the_independent_check_agrees_for_awkward_models(source, rates, draws):
    pooled = approaching(Chain(len(rates), 0.4, source=source), rates, draws)
    tables = tabulate(pooled)
    assert table_claims.claim(tables, checks(pooled), 1e-5, "").evidence.deviation < 1e-6
    assert "fails" not in {
        v.verdict for v in verdicts_on(simulated_claims(pooled, tables)).values()
    }


def test_the_rates_of_the_settings_are_those_of_the_second_figure_alone():
    given, usual = Configured(dynamics={"reset_rates": [1, 0.5, 2]}), Configured()
    assert given.approach().arguments["rates"] == [1, 0.5, 2]
    assert given.dynamics() == usual.dynamics()
    for rates, message in (([1], "at least 2"), ([1, 101], "factor of 100"), ([1, 0], "positive")):
        with pytest.raises(InputError, match=f"dynamics.reset_rates: .*{message}"):
            Configured(dynamics={"reset_rates": rates})
