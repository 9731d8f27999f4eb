"""What a run does with an error bar that it cannot trust, and with a claim that fails."""

import json

import pytest

from project import compiled

STUDY = {
    "settings.yaml": "bound: 0.0\n",
    "simulations.py": """\
import numpy as np
def simulate(seed):
    return {"x": np.random.default_rng(seed).random(500)}
""",
    "tables.py": """\
import numpy as np
from nested_resetting.study import jackknife, table
TABLES = ["found"]
def tabulate(points):
    ((settings, pooled),) = points
    found = jackknife(np.mean, pooled["x"])
    return {"found": table(simulated=found.value, error=found.error, bound=settings["bound"])}
""",
    "claims.py": """\
from nested_resetting.study import Claim, Estimate, exceeds
def claims(tables):
    rows = tables["found"]
    test = exceeds(Estimate(rows["simulated"], rows["error"]), rows["bound"], 32)
    yield Claim("is_above%", "none", "It is above its bound.", "A t-test.", test)
""",
    "quotes.py": """\
from nested_resetting.study import Estimate
def quotes(tables):
    return {"x": Estimate(tables["found"]["simulated"][0], tables["found"]["error"][0])}
""",
}
QUOTES = "results/my_own/quotes.tex"
PAPER = (
    r"\documentclass{article}\begin{document}\input{"
    + QUOTES
    + r"}\quoted{my_own}{x}\end{document}"
)


@pytest.fixture
def own(project):
    project.write({f"studies/my_own/{name}": text for name, text in STUDY.items()})
    return project


@pytest.mark.slow
def test_the_run_says_why_an_error_bar_is_missing_and_quotes_none(own):
    own.edit("studies/my_own/tables.py", "np.mean", "np.max")
    said = own.run("my_own", succeeds=False)
    assert "tables.py, line 6: the jackknife of max has no error bar, because" in said
    assert "'x' has no error bar that can be trusted" in said and not (own / QUOTES).exists()
    (claim,) = json.loads((own / "results/my_own/claims.json").read_text())["claims"]
    assert claim["verdict"] == "inconclusive" and "no error bar" in claim["advice"]
    (own / "studies/my_own/quotes.py").unlink()
    assert "1 value has no error bar" in own.run("my_own")


@pytest.mark.slow
def test_a_failed_claim_leaves_no_quotes_that_latex_would_set(own):
    own.run("my_own")
    assert "±" in compiled(own.folder, PAPER)
    own.edit("studies/my_own/settings.yaml", "0.0", "0.9")
    own.run("results/my_own/claims.md")
    assert not (own / QUOTES).exists()
    own.run("my_own", succeeds=False)
    assert "study my_own fail: is_above" in compiled(own.folder, PAPER, succeeds=False)


@pytest.mark.slow
def test_seeds_with_the_same_draws_stop_the_run_every_time(own):
    own.edit("studies/my_own/simulations.py", "default_rng(seed)", "default_rng(1)")
    for _ in range(2):
        assert "all seeds gave the same arrays" in own.run("my_own", succeeds=False)
    assert not (own / "results/my_own/found.csv").exists()
