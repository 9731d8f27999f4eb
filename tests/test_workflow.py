"""The whole workflow, on a small configuration."""

import csv
import json
import os
import re
import sys
import termios
from contextlib import suppress

import pytest
import yaml

from project import BEYOND, FIGURES, ROOT, SMALL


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
    assert "with 4 simulations" in finished.said and finished.said.count("\n") < 30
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


def test_a_failing_claim_is_named_and_leaves_the_figures_and_the_report(copy):
    copy.with_own_code().edit(
        "workflow/nested_resetting/claims/paper.py",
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


def test_the_studies_beyond_the_paper_run(beyond, tmp_path):
    figures = ["dynamics", "networks/feedback", "outlook/extremes"]
    assert len(re.findall(r"\d of \d claims hold", beyond.said)) == 3
    variances = rows(beyond / "results/networks/feedback/variance.csv")
    assert {row["node"]: round(float(row["exact"]), 6) for row in variances} == {
        "sensor": 4.958333,
        "relay": 5.458333,
        "memory": 7.791667,
    }
    copy = beyond.copied_to(tmp_path / "copy")
    for name in figures:
        (copy / f"figures/{name}.pdf").unlink()
    planned = set(copy.planned(*BEYOND)) - {"require", "dynamics", "outlook"}
    assert planned == {"plot_network", "plot_dynamics", "plot_extremes"}


def test_a_networks_exact_results_need_no_simulation(project):
    (project / "friends.txt").write_text("a b\nb c\nc c\n")
    entry = "networks={friends: {edges: friends.txt, hears_source: a, direction: both}}"
    said = project.run("exact_networks", "--config", entry)
    assert said.count("1 self-loop") == 1
    assert "self-loop" in (project / "results/networks/friends/notes.csv").read_text()
    assert "figures/networks/exact/friends.pdf" in project.digests()
    assert not list(project.folder.rglob("*.h5"))


@pytest.mark.parametrize("limit", ["1/2s", "100/24h"])
def test_a_limit_on_the_rate_of_jobs_neither_stalls_a_run_nor_outlasts_it(project, limit):
    table = "results/tables/walkers.csv"
    process = project.start(table, "--max-jobs-per-timespan", limit)
    try:
        said, _ = process.communicate(timeout=300)
    finally:
        process.kill()
    assert process.returncode == 0, said
    assert (project / table).exists()


def test_repeated_options_all_count(project):
    (project / "one.yaml").write_text("model: {diffusion: 3}")
    (project / "two.yaml").write_text("model: {source: {kind: point}}")
    files = ("--configfile", "one.yaml", "--configfile=two.yaml")
    values = ("--config", "model={reset_rate: 2}", "-C", "model={source: {position: 1}}")
    project.run(*files, *values, "--", "results/tables/moments_exact.csv")
    assert float(rows(project / "results/tables/moments_exact.csv")[0]["variance"]) == 3


def test_a_dry_run_lists_its_jobs_and_verbose_tells_of_each(copy):
    (copy / "results/claims.ok").unlink()
    assert "rule require_claims:" in copy.run("-n")
    assert "rule require_claims:" in copy.run("--verbose")


def test_a_terminal_gets_a_bar_with_the_time_left(copy):
    (copy / "figures/fig2_mapping.png").unlink()
    reader, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    process, shown = copy.start(stdout=terminal), b""
    os.close(terminal)
    with suppress(OSError):  # Linux ends a terminal's output with an error
        while chunk := os.read(reader, 1000):
            shown += chunk
    assert process.wait() == 0
    assert re.search(rb"\r *\d+% \|.*jobs.* left", shown) and shown.count(b"\n") < 10


def test_another_workflow_can_import_this_one(project, finished):
    (project / "Snakefile").write_text(
        f"module nested:\n    snakefile: {str(ROOT / 'Snakefile')!r}\n"
        f"    config: {yaml.safe_load(SMALL)!r}\n    prefix: 'inner'\n"
        "use rule * from nested as nested_*\n"
        "rule own:\n    output: 'own.txt'\n    script: 'scripts/step.py'\n"
    )
    (project / "scripts").mkdir()
    (project / "scripts/step.py").write_text("open(snakemake.output[0], 'w').write(snakemake.rule)")
    project.configured("something: else")
    project.command = [sys.executable, "-m", "snakemake", "--cores", "all"]
    assert project.planned("nested_all")["nested_simulate_chain"] == 4
    made = ("figures/fig3_correlations.pdf", "results/pooled/n1.h5")
    project.run("own", *(f"inner/{path}" for path in made))
    assert (project / "own.txt").read_text() == "own" and not project.planned("own")
    for path in made:
        assert (project / "inner" / path).read_bytes() == (finished / path).read_bytes()
