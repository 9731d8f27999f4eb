"""The whole workflow, on a small configuration."""

import csv
import json
import os
import re
import shlex
import subprocess

import pytest
import yaml

from nested_resetting.simulation import reproduce
from project import BEYOND, EXAMPLES, FIGURES, SMALL, jobs_in, pages


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_it_writes_every_promised_output(finished):
    promised = [f"figures/{name}.{suffix}" for name in FIGURES for suffix in ("pdf", "png")]
    promised += [f"results/simulations/n{n}/seed{seed}.h5" for n in (1, 3) for seed in (1, 2)]
    assert set(finished.digests()) > {*promised, "results/claims.md", "results/summary.pdf"}
    pairs = rows(finished / "results/tables/correlations.csv")
    assert list(pairs[0]) == ["n", "j", "simulated", "error", "exact", "trusted"]
    assert [(row["n"], row["j"]) for row in pairs] == [("1", "1"), ("1", "2"), ("2", "1")]
    assert list(rows(finished / "results/tables/convergence_fit.csv")[0]) == [
        "beta",
        "error",
        "trusted",
    ]
    assert (finished / "logs/benchmarks/n3/seed2.tsv").exists()


def test_it_announces_its_work_and_its_outcome(finished):
    claims = json.loads((finished / "results/claims.json").read_text())["claims"]
    verdicts = [claim["verdict"] for claim in claims]
    assert set(verdicts) == {"holds", "inconclusive"}
    assert "\npaper: 5 simulations will run (roughly 1 s on one core)" in finished.said
    assert finished.said.count("\n") < 30
    assert f"8 figures in {finished / 'figures'}" in finished.said
    assert re.search(r"\d+ of 26 claims of the paper hold, and \d of 7 checks", finished.said)
    assert finished.said.splitlines()[-1].endswith(str(finished / "results/summary.pdf"))


def test_the_report_holds_figures_captions_tables_claims_and_parameters(copy):
    copy.with_plain_snakemake().run("--report", "report.html")
    page = (copy / "report.html").read_text()
    for expected in (*FIGURES, "correlations.csv", "claims.html", "reset_rate: 1.25", "rulegraph"):
        assert expected in page
    assert "The steady state of particle" in page
    assert re.search(r"Claims: \d+ of 26 claims of the paper hold", page)
    assert not re.search(r"<(script|link|img)[^>]*(src|href)=.https?:", page)


def test_one_figure_needs_only_its_own_jobs(project):
    project.with_plain_snakemake().run("figures/fig3_correlations.pdf")
    assert {path for path in project.digests() if not path.endswith(".csv")} == {
        "figures/fig3_correlations.pdf",
        "figures/fig3_correlations.png",
    }


@pytest.mark.slow
def test_a_failing_claim_is_named_and_leaves_the_figures_and_the_report(copy):
    copy.with_own_code().edit(
        "workflow/nested_resetting/studies/paper/claims/__init__.py",
        "def exact_claims(",
        "from nested_resetting.exact.chains import chain_pair\n"
        "right = chain_pair.log_meeting_probabilities\n"
        "chain_pair.log_meeting_probabilities = lambda n, j: right(n, j) - 0.01\n"
        "def exact_claims(",
    )
    said = copy.run(succeeds=False)
    assert re.search("these claims fail: .*meeting_closed_form", said)
    assert "Traceback" not in said
    assert "meeting_closed_form: fails" in (copy / "results/claims.md").read_text()
    assert all((copy / f"figures/{name}.pdf").exists() for name in FIGURES)
    first_page = pages(copy / "results/summary.pdf")[0]
    assert "fails" in first_page and "meeting_closed_form" in first_page
    copy.run("paper", "--report", "report.html")
    assert "claims.html" in (copy / "report.html").read_text()
    assert not (copy / "results/claims.ok").exists()


@pytest.mark.parametrize(
    ("config", "arguments", "message"),
    [
        (SMALL.replace("seeds", "sedes"), [], "line 7.*sedes.*seeds"),
        (SMALL, ["--config", "model={reset_rate: -2}"], "reset_rate.*-2"),
        (SMALL, ["--configfile", "tabs.yaml"], "tabs.yaml.*line 2.*tab"),
    ],
    ids=["file", "command line", "overlay"],
)
def test_a_bad_config_gets_one_line_before_any_job(project, config, arguments, message):
    (project / "tabs.yaml").write_text("model:\n\treset_rate: 2\n")
    said = project.configured(config).run(*arguments, succeeds=False)
    (error,) = said.splitlines()
    assert re.match(f"Error: .*{message}", error)
    assert not project.digests()


def test_other_spellings_of_the_same_config_leave_nothing_to_do(copy):
    copy.configured("model: {reset_rate: 3, source: {kind: point, position: 1}}")
    (copy / "overlay.yaml").write_bytes(SMALL.replace("\n", "\r\n").encode("utf-16"))
    said = copy.run("-n", "--configfile", "overlay.yaml", "--config", "model={reset_rate: 1.25}")
    assert jobs_in(said) == {}


def test_the_studies_beyond_the_paper_run(beyond, tmp_path):
    figures = ["dynamics", "dynamics/approach", "networks/feedback", "outlook/extremes"]
    assert len(re.findall(r"\d+ of \d+ claims hold", beyond.said)) == 3
    variances = rows(beyond / "results/networks/feedback/variance.csv")
    assert {row["node"]: round(float(row["exact"]), 6) for row in variances} == {
        "sensor": 4.958333,
        "relay": 5.458333,
        "memory": 7.791667,
    }
    copy = beyond.copied_to(tmp_path / "copy")
    for name in figures:
        (copy / f"figures/{name}.pdf").unlink()
    planned = set(copy.planned(*BEYOND)) - {"summarise", "require", "dynamics", "outlook"}
    assert planned == {
        "plot_network",
        "draw_dynamics",
        "draw_dynamics__approach",
        "draw_outlook__extremes",
    }


@pytest.mark.slow
def test_a_networks_exact_results_need_no_simulation(project):
    (project / "friends.txt").write_text("a b\nb c\nc c\n")
    entry = "networks={friends: {edges: friends.txt, hears_source: a, direction: both}}"
    said = project.run("exact_networks", "--config", entry)
    assert said.count("1 self-loop") == 1
    assert "self-loop" in (project / "results/networks/friends/notes.csv").read_text()
    assert "figures/networks/exact/friends.pdf" in project.digests()
    assert not list(project.folder.rglob("*.h5"))


@pytest.mark.slow
def test_a_report_is_refused_if_it_would_state_other_settings_than_its_data_has(copy):
    other = ("--config", "analysis={fit_window: [11, 22]}")
    copy.with_plain_snakemake()
    assert "other settings" in copy.run("--report", "report.html", *other, succeeds=False)
    copy.run("--report-after-run", "--report", "report.html", *other)
    assert "[11, 22]" in (copy / "report.html").read_text()
    (copy / "report.html").unlink()
    assert "other settings" in copy.run("--report", "report.html", succeeds=False)
    assert not (copy / "report.html").exists()


def test_a_setting_with_no_effect_is_pointed_out(project):
    def said(target):
        return project.dry_run(target, *EXAMPLES, "--config", "model={reset_rate: 2}")

    assert said("exact_networks").count("reset_rate has no effect") == 1
    assert "have no effect" in said("outlook") and "no effect" not in said("dynamics")


@pytest.mark.parametrize(
    ("name", "date"), [("friends.txt", 0), ("-a {b} 'c' $d <v2>.txt", 0), ("future.txt", 2**32)]
)
@pytest.mark.slow
def test_a_network_is_read_by_a_job_and_again_when_its_file_changes(project, name, date):
    entry = {"edges": name, "hears_source": "a", "direction": "both"}
    project.configured(yaml.safe_dump({"networks": {"friends": entry}}))
    (project.with_plain_snakemake() / name).write_text("a b\nb\n")
    assert project.planned("exact_networks")["read_network"] == 1
    target = "results/networks/friends/network.json"
    assert "row 2" in project.run(target, succeeds=False)
    for last in "cd":
        (project / name).write_text(f"a b\nb {last}\n")
        os.utime(project / name, (date, date))
        project.run(target)
        assert last in json.loads((project / target).read_text())["model"]["diffusion"]


def test_a_printed_command_runs_by_hand_and_in_a_debugger(copy, finished):
    (copy / (table := "results/tables/walkers.csv")).unlink()
    (command,) = re.findall(r"^(?:Shell command: )?(.*job\.py.*)", copy.dry_run("-p", table), re.M)
    python, *job = shlex.split(command)
    debugged = [python, "-m", "pdb", *job[:-2]]
    for arguments in ([python, *job], debugged):
        (copy / table).unlink(missing_ok=True)
        subprocess.run(arguments, cwd=copy.folder, input=b"continue\nquit\n", check=True)
        assert (copy / table).read_bytes() == (finished / table).read_bytes()


def test_a_dry_run_shows_each_jobs_function_and_settings_and_names_its_inputs(project):
    said = project.dry_run("-p", "figures/fig3_correlations.pdf")
    assert "draw paper.figures.fig3_correlations.draw --set dpi=60 --input tables " in said
    assert '"fit_window": [20, 50]' in said and '"reset_rate": 1.25' in said


@pytest.mark.slow
def test_a_large_network_is_checked_on_chosen_nodes(project):
    lines = (f"{k} {k // 2}\n{k} {k // 3}\n" for k in range(2, 6000))
    (project / "large.txt").write_text("".join(lines))
    entry = {"edges": "large.txt", "direction": "both", "hears_source": list(range(0, 6000, 20))}
    project.configured(yaml.safe_dump({"networks": {"large": entry}, "figures": {"dpi": 60}}))
    assert "4 of 4 claims hold" in project.run("networks")
    assert len((project / "results/networks/large/variance.csv").read_text().split()) == 9
    reproduce(seed := project / "results/networks/large/seed1.h5", project / "again.h5")
    assert (project / "again.h5").read_bytes() == seed.read_bytes()
    asked = project.dry_run("--forceall", "exact_networks").partition("rule solve_network")[2]
    assert int(re.search(r"mem_mb=(\d+)", asked)[1]) > 1010
