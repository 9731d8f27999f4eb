"""The whole workflow, on a small configuration."""

import csv
import json
import re

import pytest

from project import FIGURES, ROOT, SMALL

SIMULATING = {"simulate_chain", "trace_lineages"}


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_it_writes_every_promised_output(finished):
    promised = [f"figures/{name}.{suffix}" for name in FIGURES for suffix in ("pdf", "png")]
    promised += [f"results/simulations/n{n}/seed{seed}.h5" for n in (1, 3) for seed in (1, 2)]
    assert set(finished.digests()) > {*promised, "results/claims.md"}
    pairs = rows(finished / "results/tables/correlations.csv")
    assert list(pairs[0]) == ["n", "j", "simulated", "error", "exact"]
    assert [(row["n"], row["j"]) for row in pairs] == [("1", "1"), ("1", "2"), ("2", "1")]
    assert list(rows(finished / "results/tables/convergence_fit.csv")[0]) == ["beta", "error"]
    assert (finished / "logs/benchmarks/n3/seed2.tsv").exists()


def test_it_announces_its_work_and_its_outcome(finished):
    claims = json.loads((finished / "results/claims.json").read_text())["claims"]
    verdicts = [claim["verdict"] for claim in claims]
    assert set(verdicts) == {"holds", "inconclusive"}
    assert "Work ahead: 4 simulations" in finished.said
    assert f"8 figures in {finished / 'figures'}" in finished.said
    assert f"{verdicts.count('holds')} of {len(verdicts)} claims hold" in finished.said


def test_the_report_holds_figures_captions_tables_claims_and_parameters(copy):
    copy.run("--report", "report.html")
    page = (copy / "report.html").read_text()
    for expected in (*FIGURES, "correlations.csv", "claims.html", "model.reset_rate", "rulegraph"):
        assert expected in page
    assert "One particle in the steady state" in page
    assert not re.search(r"<(script|link|img)[^>]*(src|href)=.https?:", page)


def test_one_figure_needs_only_its_own_jobs(project):
    project.run("figures/fig3_correlations.pdf")
    assert {path for path in project.digests() if not path.endswith(".csv")} == {
        "figures/fig3_correlations.pdf",
        "figures/fig3_correlations.png",
    }


def test_a_deleted_figure_or_verdict_is_made_again(copy):
    (copy / "figures/fig2_mapping.png").unlink()
    (copy / "results/claims.md").unlink()
    assert set(copy.planned()) == {"plot_fig2_mapping", "check_claims", "require_claims", "all"}


def test_a_copied_project_has_nothing_to_do(copy):
    assert copy.with_own_code().planned() == {}


@pytest.mark.parametrize(
    ("old", "new", "simulations"),
    [("seeds: [1, 2]", "seeds: [1, 2, 7]", 2), ("[1, 3]", "[1, 2, 3]", 2), ("1.5", "2.5", 4)],
    ids=["seed", "length", "model"],
)
def test_a_changed_config_runs_only_the_simulations_it_affects(copy, old, new, simulations):
    copy.edit("config.yaml", old, new)
    assert copy.planned()["simulate_chain"] == simulations


def test_a_new_fit_window_runs_no_simulation(copy):
    planned = copy.planned("--config", "analysis={fit_window: [10, 20]}")
    assert "plot_fig3_correlations" in planned and not SIMULATING & set(planned)


@pytest.mark.parametrize(
    ("file", "simulations"),
    [("figures/paper.mplstyle", 0), ("simulation/kernel.py", 4), ("model/sources.py", 4)],
)
def test_changed_code_reruns_what_depends_on_it(copy, file, simulations):
    with (copy.with_own_code() / f"workflow/nested_resetting/{file}").open("a") as source:
        source.write("# changed\n")
    planned = copy.planned()
    assert planned.get("simulate_chain", 0) == simulations
    assert planned["plot_fig1_steady_state"] == 1


def test_a_seed_that_was_dropped_is_no_longer_pooled(copy):
    copy.edit("config.yaml", "seeds: [1, 2]", "seeds: [2]")
    said = copy.run("results/pooled/n3.h5")
    assert "Work ahead: no steady-state simulation" in said
    digests = copy.digests()
    assert digests["results/pooled/n3.h5"] == digests["results/simulations/n3/seed2.h5"]


def test_a_failing_claim_is_named_and_leaves_the_figures_and_the_report(copy):
    copy.with_own_code().edit(
        "workflow/nested_resetting/claims/suites.py",
        "def exact_claims(",
        "from nested_resetting.exact import chain_pair\n"
        "right = chain_pair.log_meeting_probabilities\n"
        "chain_pair.log_meeting_probabilities = lambda n, j: right(n, j) - 0.01\n"
        "def exact_claims(",
    )
    said = copy.run(succeeds=False)
    assert re.search("these claims fail: .*meeting_closed_form", said)
    assert "Traceback" not in said
    assert "meeting_closed_form: fails" in (copy / "results/claims.md").read_text()
    assert all((copy / f"figures/{name}.pdf").exists() for name in FIGURES)
    copy.run("paper", "--report", "report.html")
    assert "claims.html" in (copy / "report.html").read_text()


@pytest.mark.parametrize(
    ("config", "arguments", "message"),
    [
        (SMALL.replace("seeds", "sedes"), [], "line 5.*sedes.*seeds"),
        (SMALL, ["--config", "model={reset_rate: -2}"], "reset_rate.*-2"),
        (SMALL, ["--configfile", "tabs.yaml"], "tabs.yaml.*line 2.*tab"),
    ],
    ids=["file", "command line", "overlay"],
)
def test_a_bad_config_gets_one_line_before_any_job(project, config, arguments, message):
    (project / "tabs.yaml").write_text("model:\n\treset_rate: 2\n")
    said = project.configured(config).run(*arguments, succeeds=False)
    (error,) = [line for line in said.splitlines() if not line.startswith("Using workflow")]
    assert re.match(f"Error: .*{message}", error)
    assert not project.digests()


def test_other_spellings_of_the_same_config_leave_nothing_to_do(copy):
    copy.configured("model: {reset_rate: 3, source: {kind: point, position: 1}}")
    (copy / "overlay.yaml").write_bytes(SMALL.replace("\n", "\r\n").encode("utf-16"))
    assert copy.planned("--configfile", "overlay.yaml", "--config", "model={reset_rate: 1}") == {}


def test_the_examples_and_the_dynamics_run(project):
    project.edit("config.yaml", "[1, 2]", "1")
    figures = ["dynamics", "networks/feedback"]
    examples = ("--configfile", ROOT / "examples/networks.yaml")
    said = project.run("dynamics", "results/networks/feedback/claims.ok", *examples)
    assert all((project / f"figures/{name}.pdf").exists() for name in figures)
    assert len(re.findall(r"\d of \d claims hold", said)) == 2
    variances = rows(project / "results/networks/feedback/variance.csv")
    assert {row["node"]: round(float(row["exact"]), 6) for row in variances} == {
        "sensor": 4.958333,
        "relay": 5.458333,
        "memory": 7.791667,
    }
    for name in figures:
        (project / f"figures/{name}.pdf").unlink()
    planned = project.planned("networks", "dynamics", *examples)
    assert (planned["simulate_network"], planned["plot_network"]) == (2, 3)
    assert planned["plot_dynamics"] == 1
