"""The workflow installed as a package."""

import os
import shutil
import subprocess

import pytest

from nested_resetting.version import __version__
from project import FIGURES, ROOT, SMALL, Project, checkout, uv, wheel
from tools import gallery

pytestmark = pytest.mark.installation


def repository(folder):
    source = checkout(folder / "source")
    git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for step in (["init", "-q"], ["add", "."], ["commit", "-qm", "All"]):
        subprocess.run([*git, *step], check=True)
    return f"nested-resetting @ git+{source.as_uri()}"


@pytest.mark.parametrize(("built", "version"), [(wheel, "3.12"), (repository, "3.13")])
def test_an_installation_works_read_only_and_from_a_path_with_spaces(
    built, version, tmp_path, finished
):
    place, home = tmp_path / "my programs", tmp_path / "my home"
    if (
        not (python := shutil.which(f"python{version}"))
        or subprocess.run([python, "-V"]).returncode
    ):
        pytest.skip(f"there is no python{version} on the path")
    uv("venv", "--python", python, place)
    locked = ("--constraint", ROOT / "requirements.lock", "--link-mode=copy")
    uv("pip", "install", "--python", place, *locked, built(tmp_path))
    home.mkdir()
    subprocess.run(["chmod", "-R", "a-w", place, home], check=True)
    # Root would write anyway, so it gives up that power.
    humble = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    assert subprocess.run([*humble, "touch", home / "probe"], capture_output=True).returncode

    project = Project(tmp_path / "my work")
    project.command = [*humble, place / "bin/nested-resetting"]
    project.environment = {"HOME": str(home), "PATH": os.defpath}
    # Compiling what the jobs import is much quicker than compiling all that is installed.
    project.environment["PYTHONPYCACHEPREFIX"] = str(tmp_path / "bytecode")
    assert project.run("--version") == f"nested-resetting {__version__}\n"
    assert "--init" in project.run("--help")
    project.run("--init")
    assert (project / "config.yaml").read_text() == (ROOT / "config.yaml").read_text()
    assert "already here" in project.configured(SMALL).run("--init", succeeds=False)
    project.run("--report-after-run", "--report", "report.html")
    assert FIGURES[0] in (project / "report.html").read_text()
    logs = [log.read_text() for log in project.folder.glob("logs/**/*.log")]
    assert 1 <= sum("compiling add_products" in log for log in logs) <= os.cpu_count()
    assert set(project.digests()) == set(finished.digests())
    assert not gallery.table_differences(project / "results/tables", finished / "results/tables")
    subprocess.run(["chmod", "-R", "u+w", place, home], check=True)
    shutil.rmtree(place)  # it is most of a gigabyte
