"""The target `variations`, as a user runs it."""

import numpy as np
import pytest

from nested_resetting import Gamma, Stable
from nested_resetting.simulation import load, reproduce
from nested_resetting.storage.tables import read_table, rows_where
from project import pages

SETTINGS = """\
model: {diffusion: 0.6, reset_rate: 1.7, source: {kind: normal, mean: 1.5, std: 0.5}}
simulation: {seeds: [5]}
figures: {dpi: 60}
variations:
  chain_length: 4
  draws: 2e5
  models:
    sharp_: {clock: periodic}
    wild: {motion: {kind: stable, alpha: 0.8}, clock: {kind: gamma, shape: 3}}
"""


@pytest.mark.slow
def test_the_variations_run_from_the_users_models(project):
    assert "8 of 8 claims hold" in project.configured(SETTINGS).run("variations")
    assert {"figures/variations.pdf", "figures/variations/agreement.png"} < set(project.digests())
    variances, forward = (
        read_table(project / f"results/variations/{name}.csv") for name in ("variances", "forward")
    )
    sharp, wild = (rows_where(variances, variation=name) for name in ("sharp_", "wild"))
    assert sharp["exact"] == pytest.approx(0.25 + 0.6 / 1.7 * sharp["n"]) and sharp["trusted"].all()
    assert np.isnan(wild["exact"]).all() and not wild["trusted"].any()
    assert set(forward["variation"]) == {"paper", "wild"}
    first_page = pages(project / "results/variations/summary.pdf")[0]
    assert "not been peer-reviewed" in first_page and "rank correlation" in first_page

    stored = project / "results/variations/wild/seed5.h5"
    chain = load(stored).arguments["chain"]
    assert (chain.motion, chain.clock, chain.reset_rate) == (Stable(0.8), Gamma(3), 1.7)
    reproduce(stored, project / "again.h5")
    assert np.array_equal(load(project / "again.h5")["powers"], load(stored)["powers"])

    assert project.planned("variations") == {}
    project.edit("config.yaml", "alpha: 0.8", "alpha: 0.9")
    assert project.planned("variations")["simulate"] == 1
