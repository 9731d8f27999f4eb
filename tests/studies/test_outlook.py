"""What only simulation knows is checked by a second one."""

import numpy as np
import pytest

from models import explore
from nested_resetting import Chain, exact
from nested_resetting.calls import Call
from nested_resetting.exact.chains.extremes import pair_maximum
from nested_resetting.exact.one_particle import bin_probabilities
from nested_resetting.judging.verdict import Effort, judge
from nested_resetting.simulation.reproduction import one_seed
from nested_resetting.studies.outlook import agreement, claims, fixed, tables
from nested_resetting.studies.outlook import checks as columns


@pytest.mark.parametrize("message", fixed.MESSAGES)
@pytest.mark.parametrize("n", [1, 2, 16])
def test_the_bins_leave_no_bias_that_the_longest_run_could_see(message, n):
    """With 1e7 trials for each of four seeds, the error bars are over 1e-5 nats."""
    inner = fixed.INFORMATION_RANGE * np.linspace(-1, 1, fixed.INFORMATION_BINS + 1)
    edges = np.sqrt(2 * n + 1) * np.array([-np.inf, *inner, np.inf])
    chain = Chain(n, source=fixed.MESSAGES[message])
    shares = (np.maximum(bin_probabilities(each, n, edges), 0) for each in (chain, Chain(n)))
    assert abs(tables.binned_information(*shares) - exact.information(chain, n)) < 2e-6


@pytest.mark.slow
def test_errors_in_what_has_no_formula_fail_a_claim():
    given = {"chain_length": 6, "targets": [1.0, 4.0], "trials": 200_000}
    right = tables.tabulate(explore(copy_noise=0.5, **given, seed=1))
    second = one_seed(Call("outlook.second_simulation.simulate", given), seed=1)

    def verdicts(name="", factor=1.0, where=lambda rows: True):
        wrong = {key: dict(rows) for key, rows in right.items()}
        if name:
            wrong[name]["simulated"] = right[name]["simulated"] * np.where(
                where(right[name]), factor, 1
            )
        return [v.verdict for v in judge(list(agreement.claims(wrong, second)), Effort("", 1, 1e9))]

    assert verdicts() == ["holds", "holds"]
    assert verdicts("passage", 0.97, lambda rows: rows["n"] >= 3) == ["fails", "holds"]
    assert verdicts("maximum", 1.03, lambda rows: rows["length"] == 8) == ["holds", "fails"]


def test_extremes_have_an_independent_check():
    assert pair_maximum(Chain(2)) == pytest.approx(
        columns._pair_maximum(Chain(2)), rel=claims.TOLERANCE
    )
