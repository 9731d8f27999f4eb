"""The examples in the documentation run, and print what it says."""

import csv
import re
import shlex
import shutil

import matplotlib
import pytest

from nested_resetting.settings.layers import load_plans
from nested_resetting.settings.schema import Section, Settings
from project import ROOT

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", (ROOT / page).read_text(), re.M | re.S)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/reading-the-paper.md"])
def test_the_python_examples_print_what_is_shown(page, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    exec("".join(blocks(page, "python")), {})
    assert capsys.readouterr().out == "".join(blocks(page, "text")) != ""


def test_the_networks_of_the_docs_are_as_it_says(project):
    page = "docs/networks.md"
    (edges,), (command,), (settings,) = (blocks(page, kind) for kind in ("csv", "sh", "yaml"))
    shutil.copytree(ROOT / "examples", project / "examples")
    assert project.planned(*shlex.split(command)[1:])["plot_network"] == 1
    (project / "loop.csv").write_text(edges)
    plans = load_plans([project.configured(settings) / "config.yaml"])
    assert plans.network("noisy_loop").diffusion["relay"] == 0.5


def test_the_recipe_adds_a_figure(copy):
    module, rule, caption = (
        blocks("CONTRIBUTING.md", k)[0] for k in ("python", "snakemake", "rst")
    )
    (copy.with_own_code() / "workflow/nested_resetting/figures/shape.py").write_text(module)
    with (copy / "workflow/rules/paper.smk").open("a") as rules:
        rules.write(f"\n\n{rule}")
    (copy / "workflow/report/paper/shape.rst").write_text(caption)
    assert "9 figures" in copy.run("--report-after-run", "--report", "report.html")
    assert caption.strip()[:30] in (copy / "report.html").read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(
        r'(?:\]\(|src=")(?!https:)([^)"#]*)#?([^)"]*)', page.read_text()
    ):
        target = page.parent / (path or page.name)
        assert target.exists()
        if anchor:
            assert f"# {anchor}\n" in re.sub(r"(?<!#) ", "-", target.read_text().lower())


def test_every_key_is_documented():
    text = (ROOT / "docs/configuration.md").read_text()
    sections = {name: value for name, value in Settings() if isinstance(value, Section)}
    keys = {f"{name}.{key}" for name, section in sections.items() for key, _ in section}
    assert set(re.findall(r"^\| `(\w+\.\w+)`", text, re.M)) == keys


def test_the_steps_are_those_of_the_workflow():
    steps = (ROOT / "workflow/nested_resetting/orchestration/steps").glob("[a-z]*.py")
    graph = blocks("docs/architecture.md", "mermaid")[0].partition("\n")[2]
    assert set(re.findall(r"\w+", graph)) == {path.stem for path in steps}


def test_the_default_run_is_as_precise_as_the_readme_says():
    """CI holds the gallery's tables to the default run."""
    (accuracy,), (fit,) = (
        csv.DictReader((ROOT / f"docs/gallery/tables/{name}.csv").read_text().splitlines())
        for name in ("accuracy", "convergence_fit")
    )
    rms, scatter = float(accuracy["rms_error"]), float(accuracy["rms_in_error_bars"])
    beta, error = float(fit["beta"]), float(fit["error"])
    assert rms <= 4e-4 and abs(scatter - 1) < 0.25 and abs(beta + 1) <= 0.15
    readme = (ROOT / "README.md").read_text()
    for quoted in (
        f"{1e4 * rms:.1f}e-4",
        f"{scatter:.2f} error bars",
        f"{-beta:.3f} ± {error:.3f}",
    ):
        assert quoted in readme
