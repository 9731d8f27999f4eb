"""All that docs/manuscripts.md says, with the files and the commands that it shows."""

import json
import os
import shlex
import subprocess
import sys
import tarfile

import pytest
import yaml

from nested_resetting.pipeline.launcher.new_study import write_study
from nested_resetting.storage.tables import read_table
from project import ROOT, SMALL, Project, blocks, compiled, pages, wheel

PAGE = "docs/manuscripts.md"
STYLE, JOB = blocks(PAGE, "yaml")
TABLE, FEW = "results/gap/gaps.csv", "studies: {gap: {draws: 4000, length: 3}}\n"


@pytest.fixture
def author(project):
    write_study("gap", project.folder)
    files = {
        "quotes.py": ("python", 0),
        "summary.py": ("python", 1),
        "captions/gap.rst": ("rst", 0),
    }
    for name, (language, index) in files.items():
        (project / f"studies/gap/{name}").write_text(blocks(PAGE, language)[index])
    (project / "journal.mplstyle").write_text(blocks(PAGE, "ini")[0])
    return project.configured(f"simulation: {{seeds: [1, 2]}}\n{FEW}")


def unpacked(archive, folder):
    with tarfile.open(archive) as tar:
        tar.extractall(folder, filter="data")
    (top,) = folder.iterdir()
    return top


@pytest.mark.slow
def test_the_manuscript_has_the_studys_numbers_and_the_summary_is_the_authors(author):
    author.with_plain_snakemake().run("gap")
    shown = compiled(author.folder, blocks(PAGE, "latex")[0]).replace(" ", "")
    gaps = read_table(author / TABLE)
    assert "8000drawsofthemotionbrownian" in shown and "(a)Themeansquare" in shown
    assert f"{gaps['simulated'][0]:.3f}±{gaps['error'][0]:.3f}" in shown or (
        f"{gaps['simulated'][0]:.2f}±{gaps['error'][0]:.2f}" in shown
    )
    first, *_, last = pages(author / "results/gap/summary.pdf")
    assert first.startswith("Gaps between neighbours First Author and Second Author")
    assert "Alston" in last and "Alston" not in first

    (author / "studies/gap/summary.py").unlink()
    (author / "studies/gap/claims.py").unlink()
    author.run("gap")
    text = " ".join(pages(author / "results/gap/summary.pdf"))
    assert not [words for words in ("The model", "Brownian", "Claims", "Verdicts") if words in text]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("captions/gap.rst", r"The :math:`\SI{1}{m}`.", "captions/gap.rst: the formula"),
        ("quotes.py", "def quote(tables): ...", "must define the function quotes"),
    ],
)
def test_a_faulty_caption_or_quote_is_refused_before_any_job(author, name, text, cause):
    (author / f"studies/gap/{name}").write_text(text)
    assert cause in author.dry_run("gap", succeeds=False)
    assert author.planned("figures/gap.pdf")


@pytest.mark.slow
def test_a_style_and_formats_redraw_all_figures_and_nothing_before_them(copy):
    (copy / "journal.mplstyle").write_text(blocks(PAGE, "ini")[0])
    (copy / "style.yaml").write_text(STYLE)
    figure = "figures/fig3_correlations"
    styled = (f"{figure}.eps", "--configfile", "style.yaml")
    rules = {rule.partition("_")[0] for rule in copy.planned("--configfile", "style.yaml")}
    assert rules == {"plot", "summarise", "require", "all"}
    copy.run(*styled)
    for suffix in ("pdf", "eps", "svg"):
        content = (copy / f"{figure}.{suffix}").read_bytes()
        assert b"DejaVuSans" in content and b"STIXGeneral" not in content
    before = copy.digests()
    copy.run("--force", *styled)
    assert copy.digests() == before and not copy.planned(*styled)
    for line, cause in (("font.famly: serif", "font.famly"), ("font.family: Nil", ": Nil")):
        (copy / "journal.mplstyle").write_text(line)
        assert cause in copy.run(*styled, succeeds=False)


@pytest.mark.slow
def test_a_bundle_has_what_the_jobs_used_and_nothing_else(author, tmp_path):
    write_study("secret", author.folder)
    (author / "data").mkdir()
    for name in ("data/scale.txt", "data/private.txt"):
        (author / name).write_text("1")
    (author / "shared.py").write_text("import mpmath\nSCALE = int(open('data/scale.txt').read())")
    author.edit("studies/gap/tables.py", "import numpy", "import shared\nimport numpy")
    (tmp_path / "journal.mplstyle").write_text("font.size: 10")
    (tmp_path / "far.yaml").write_text(STYLE)
    command = ("gap", "--bundle", "my gap.tar.gz", "--configfile", tmp_path / "far.yaml")
    author.run(*command)
    archive = (author / "my gap.tar.gz").read_bytes()
    top = unpacked(author / "my gap.tar.gz", tmp_path / "referee")
    inputs = json.loads((top / "bundle.json").read_text())["inputs"]
    assert {name for name in inputs if not name.startswith("studies/gap/")} == {
        *("config.yaml", "shared.py", "data/scale.txt", "data/figures/style/journal.mplstyle")
    }
    assert top.name == "my gap" and (top / "results/gap/seed2.h5").exists()
    assert "mpmath==" in (top / "requirements.txt").read_text()
    assert str(tmp_path) not in (top / "config.yaml").read_text()
    author.run(*command)
    assert (author / "my gap.tar.gz").read_bytes() == archive

    for arguments, cause in (
        (("results/gap/pooled.h5", "--bundle", "a.tgz"), "nothing to compare"),
        (("--bundle", "gap"), "such as gap.tar.gz"),
    ):
        assert cause in author.run(*arguments, succeeds=False)
    (author / ".token").write_text("private")
    (author / "shared.py").write_text("open('.token').read()")
    assert "hidden file .token" in author.run(TABLE, "--bundle", "a.tgz", succeeds=False)
    (tmp_path / "outside.py").write_text("")
    (author / "shared.py").write_text(
        f"import runpy\nrunpy.run_path({str(tmp_path / 'outside.py')!r})"
    )
    assert "outside your project" in author.run(TABLE, "--bundle", "a.tgz", succeeds=False)
    assert not (author / "a.tgz").exists()


@pytest.mark.slow
def test_a_bundle_of_a_network_takes_its_files_along(project, tmp_path):
    options = ("--configfile", ROOT / "examples/networks.yaml", "--bundle", "net.tgz")
    project.configured(SMALL).run("figures/networks/exact/feedback.pdf", *options)
    top = unpacked(project / "net.tgz", tmp_path / "referee")
    (name, entry), *others = yaml.safe_load((top / "config.yaml").read_text())["networks"].items()
    assert name == "feedback" and not others
    assert (top / entry["edges"]).read_bytes() == (ROOT / "examples/feedback.csv").read_bytes()


@pytest.mark.installation
def test_the_github_job_runs_and_a_referee_can_run_its_bundle(author, tmp_path):
    """Both start from a bare Python. The bundle is written by the wheel, with no git."""
    author.configured((author / "config.yaml").read_text() + STYLE)
    (author / "requirements.txt").write_text(f"{wheel(tmp_path)}\n")
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "runner"], check=True)
    plain = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    plain |= {"PATH": f"{tmp_path / 'runner/bin'}:{os.defpath}", "PIP_COMPILE": "false"}
    runner = Project(author.folder)
    runner.command, runner.environment = [], plain
    steps = yaml.safe_load(JOB)["jobs"]["study"]["steps"]
    bundling, refereeing = blocks(PAGE, "sh")
    for command in [*(step["run"] for step in steps if "run" in step), bundling]:
        runner.run(*shlex.split(command))
    assert all((author / path).exists() for path in steps[-1]["with"]["path"].split())

    referee = Project(tmp_path / "a referee")
    referee.command, referee.environment = ["sh", "-ec"], plain
    (author / "gap.tar.gz").rename(referee / "gap.tar.gz")
    assert "Every table agrees" in referee.run(refereeing)
    assert (referee / "gap/again/figures/gap.eps").exists()
    assert "not empty" in referee.run("gap/run", succeeds=False)
    referee.edit("gap/config.yaml", "seeds: [1, 2]", "seeds: [1, 3]")
    assert "gap/gaps.csv: other values of simulated" in referee.run("gap/run b", succeeds=False)
