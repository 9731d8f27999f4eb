"""The examples in the documentation run, and print what it says."""

import csv
import inspect
import re
import shlex
import shutil
import subprocess
import sys

import matplotlib
import pytest

import nested_resetting
from nested_resetting import exact, simulation, study
from nested_resetting.pipeline.configuration.settings import default_settings
from project import ROOT, blocks
from tools import notebook
from tools.configured import Configured

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize(
    "page",
    ["README.md", "docs/python.md", "docs/motions-and-clocks.md", "docs/reading-the-paper.md"],
)
def test_the_python_examples_print_what_is_shown(page, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    exec("".join(blocks(page, "python")), {})
    assert capsys.readouterr().out == "".join(blocks(page, "text")) != ""


@pytest.mark.slow
def test_the_tutorial_runs_and_prints_what_it_shows():
    assert notebook.printed(notebook.executed()) == notebook.printed(notebook.stored())
    assert notebook.TUTORIAL.read_text().count('"image/png"') >= 5


def test_the_networks_of_the_docs_are_as_it_says(project):
    page = "docs/networks.md"
    (edges,), (command,), (settings,) = (blocks(page, kind) for kind in ("csv", "sh", "yaml"))
    shutil.copytree(ROOT / "examples", project / "examples")
    assert project.planned(*shlex.split(command)[1:])["plot_network"] == 1
    (project / "loop.csv").write_text(edges)
    configured = Configured(project.configured(settings) / "config.yaml")
    assert configured.network("noisy_loop").model.diffusion["relay"] == 0.5


def follow_recipe(page, title, project):
    """Each block of the section goes to the end of the file that is named last before it."""
    section = (ROOT / page).read_text().partition(f"## {title}")[2].partition("\n## ")[0]
    project.with_own_code()
    for name, text in re.findall(r"`(workflow/[^`]+)`[^`]*\n\n```\w+\n(.*?)```", section, re.S):
        (project / name).parent.mkdir(parents=True, exist_ok=True)
        with (project / name).open("a") as file:
            file.write(f"\n\n{text}")


@pytest.mark.slow
def test_the_recipe_adds_a_figure(copy):
    follow_recipe("CONTRIBUTING.md", "Add a figure", copy)
    assert set(copy.planned()) == {"plot_shape", "summarise_paper", "require_claims", "all"}
    copy.run("--report-after-run", "--report", "report.html")
    assert "against its excess kurtosis" in (copy / "report.html").read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(
        r'(?:\]\(|src=")(?!https:)([^)"#]*)#?([^)"]*)', page.read_text()
    ):
        target = page.parent / (path or page.name)
        assert target.exists()
        if anchor:
            assert f"# {anchor}\n" in re.sub(
                r"(?<!#) ", "-", target.read_text().lower().replace(",", "")
            )


@pytest.mark.slow
def test_the_site_typesets_formulas_by_itself_and_fails_on_a_broken_link(tmp_path):
    def is_built(link):
        (tmp_path / "README.md").write_text(f"# Title\n\n$x^2$, and [a link]({link}).\n")
        code = "import sys, pathlib, tools.site.__main__ as site; here = pathlib.Path(sys.argv[1]);"
        code += "sys.exit(not site.build(here / 'site', here))"
        return not subprocess.run([sys.executable, "-c", code, tmp_path], cwd=ROOT).returncode

    assert not is_built("absent.md") and not is_built("README.md#absent")
    assert is_built("README.md#title")
    page = (tmp_path / "site/index.html").read_text()
    assert "<msup>" in page and not re.search(r'<(script|link|img)[^>]*="(https?:)?//', page)


def test_every_key_is_documented():
    text = (ROOT / "docs/configuration.md").read_text()
    keys = {f"{name}.{key}" for name, section in default_settings().items() for key in section}
    assert set(re.findall(r"^\| `(\w+\.\w+)`", text, re.M)) == keys


def test_the_reference_lists_just_the_names_that_a_study_may_import():
    section = (ROOT / "docs/study-reference.md").read_text().partition("## In Python")[2]
    first_cells = " ".join(re.findall(r"^\| (`.*?) \|", section, re.M))
    assert set(re.findall(r"`(\w+)[`(]", first_cells)) == set(study.__all__)
    assert all(getattr(study, name) for name in study.__all__)


def test_the_steps_are_those_of_the_workflow():
    steps = (ROOT / "workflow/nested_resetting/pipeline/jobs/steps").glob("[a-z]*.py")
    table = (
        (ROOT / "docs/architecture.md").read_text().partition("| Step |")[2].partition("\n\n")[0]
    )
    first_cells = " ".join(re.findall(r"^\| (`.*?) \|", table, re.M))
    assert set(re.findall(r"`(\w+)`", first_cells)) == {path.stem for path in steps}


def test_the_architecture_names_only_files_and_folders_that_exist():
    library = ROOT / "workflow/nested_resetting"
    paths = re.findall(r'[`"](\w+/[\w/.]+)[`<]', (ROOT / "docs/architecture.md").read_text())
    missing = {path for path in paths if not ((library / path).exists() or (ROOT / path).exists())}
    assert len(paths) > 30 and missing <= {"results/.tasks", "results/.store"}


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


def public_callables():
    for module in (nested_resetting, exact, simulation):
        for value in filter(callable, (getattr(module, name) for name in module.__all__)):
            if value is not simulation.Run:  # users are given it, and never make it
                yield value
    for name in ("from_file", "from_graph", "from_csv"):
        yield getattr(nested_resetting.Network, name)
    methods = inspect.getmembers(simulation.Run, inspect.isfunction)
    yield from (method for name, method in methods if not name.startswith("_"))


@pytest.mark.parametrize("module", [nested_resetting, exact, simulation, study])
def test_help_has_an_example_and_a_short_signature_for_each_name(module):
    for public in filter(callable, (getattr(module, name) for name in module.__all__)):
        assert ">>>" in public.__doc__ and len(str(inspect.signature(public))) < 400, public


@pytest.mark.parametrize("public", list(public_callables()), ids=lambda public: public.__qualname__)
def test_help_explains_every_argument(public):
    explained = re.findall(r"^    (\w+): ", inspect.getdoc(public), re.M)
    assert set(explained) == set(inspect.signature(public).parameters) - {"self"}
