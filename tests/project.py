"""Drive the workflow from outside, as a user does."""

import copy
import hashlib
import os
import re
import shutil
import subprocess
import sys
import time
import unicodedata
from pathlib import Path

import pypdf
import pytest

import forked

ROOT = Path(__file__).resolve().parents[1]
SMALL = """\
model:
  diffusion: 0.75
  reset_rate: 1.25
  source: {kind: normal, mean: 1.5, std: 0.5}
simulation:
  chain_lengths: [1, 3]
  seeds: [1, 2]
  resets_per_particle: 2e4
figures:
  dpi: 60
outlook:
  chain_length: 6
  trials: 2000
"""
EXAMPLES = ("--configfile", str(ROOT / "examples/networks.yaml"))
BEYOND = ("dynamics", "outlook", "results/networks/feedback/claims.ok", *EXAMPLES)
LAUNCHER = [sys.executable, "-m", "nested_resetting"]
SNAKEMAKE = [sys.executable, "-m", "snakemake"]
FIGURES = (
    "fig1_steady_state",
    "fig2_mapping",
    "fig3_correlations",
    "figS1_trajectory",
    "figS2_two_trajectories",
    "figS3_random_walk",
    "figS4_convergence",
    "extra_correlation_range",
)


class Project:
    def __init__(self, folder):
        self.folder = folder
        self.command = LAUNCHER
        self.environment = os.environ | {
            "OPENBLAS_NUM_THREADS": "",
            "PYTHONPATH": str(ROOT / "workflow"),
        }
        folder.mkdir(parents=True, exist_ok=True)

    def __truediv__(self, name):
        return self.folder / name

    def configured(self, text):
        (self / "config.yaml").write_text(text)
        return self

    def write(self, files):
        for name, text in files.items():
            (self / name).parent.mkdir(parents=True, exist_ok=True)
            (self / name).write_text(text)
        return self

    def copied_to(self, folder):
        shutil.copytree(self.folder, folder)
        return Project(folder)

    def with_own_code(self):
        """As a checkout, run with plain Snakemake, so that a test can edit the code."""
        shutil.copy2(ROOT / "Snakefile", self.folder)
        for name in ("workflow", "envs", "profiles"):
            shutil.copytree(ROOT / name, self / name, ignore=shutil.ignore_patterns("__pycache__"))
        del self.environment["PYTHONPATH"]
        return self.with_plain_snakemake(snakefile="Snakefile")

    def with_plain_snakemake(self, *options, snakefile=ROOT / "Snakefile"):
        self.command = [*SNAKEMAKE, "--snakefile", snakefile, "--cores", "all"]
        self.command += ["--scheduler", "greedy", *options]
        return self

    def as_an_ordinary_user(self):
        """With the launcher, and without root's right to write to a protected file."""
        self.command = ["setpriv", "--bounding-set=-dac_override"] * (not os.geteuid()) + LAUNCHER
        return self

    def edit(self, name, old, new):
        text = (self / name).read_text()
        assert old in text
        (self / name).write_text(text.replace(old, new))

    def start(self, *arguments, stdout=subprocess.PIPE, **options):
        return subprocess.Popen(
            [*self.command, *arguments],
            cwd=self.folder,
            env=self.environment,
            stdout=stdout,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
            **options,
        )

    def run(self, *arguments, succeeds=True, **options):
        if self.command[:3] == SNAKEMAKE:
            arguments = [*self.command[3:], *arguments]
            status, said = forked.snakemake(arguments, self.folder, self.environment)
        else:
            process = self.start(*arguments, **options)
            said, status = process.communicate()[0], process.returncode
        assert (status == 0) == succeeds, said
        return said

    def dry_run(self, *arguments, **options):
        """What a dry run says. The launcher adds nothing to that, so it is left out."""
        plain = copy.copy(self)
        if self.command[-3:] == LAUNCHER:
            plain.with_plain_snakemake()
        return plain.run("--dry-run", *arguments, **options)

    def planned(self, *arguments):
        """How many jobs of each rule a dry run lists."""
        return jobs_in(self.dry_run(*arguments))

    def digests(self):
        paths = [path for name in ("results", "figures") for path in (self / name).rglob("*")]
        return {
            str(path.relative_to(self.folder)): hashlib.sha256(path.read_bytes()).hexdigest()
            for path in paths
            if path.is_file()
            and path.name != "README.md"
            and not {".tasks", ".store"} & set(path.parts)
        }

    def stored(self):
        """The digests of the store's files, apart from the drafts that a killed job has left."""
        paths = filter(Path.is_file, (self / "results/.store").rglob("[!.]*"))
        return {str(path): hashlib.sha256(path.read_bytes()).hexdigest() for path in paths}


def calls_in(project):
    """The numbers that a study's simulations have added to `.calls` since the last look."""
    text = (project / ".calls").read_text() if (project / ".calls").exists() else ""
    (project / ".calls").unlink(missing_ok=True)
    return sorted(map(float, text.split()))


def jobs_in(said):
    """The number of jobs of each rule, from Snakemake's output."""
    stats = said.partition("Job stats:")[2].partition("total")[0]
    assert stats or "Nothing to be done" in said, said
    return {rule: int(count) for rule, count in re.findall(r"^(\w+) +(\d+)$", stats, re.M)}


def checkout(folder):
    """The files that a clone would have, with any changes that are not yet committed."""
    left_out = (".git", ".venv*", ".snakemake", ".*_cache", "__pycache__", "dist", "logs")
    shutil.copytree(
        ROOT,
        folder,
        ignore=lambda at, names: (
            shutil.ignore_patterns(*left_out)(at, names)
            | ({"results", "figures"} if Path(at) == ROOT else set())
        ),
    )
    return folder


def uv(*arguments):
    subprocess.run([sys.executable, "-m", "uv", "--quiet", *arguments], check=True)


def wheel(folder):
    """A wheel of this package, which is built from its sdist."""
    uv("build", "--out-dir", folder / "built", checkout(folder / "source"))
    return next((folder / "built").glob("*.whl"))


def pages(path):
    """The text of each page of a PDF file, with plain spaces and ligatures."""
    texts = (page.extract_text() for page in pypdf.PdfReader(path).pages)
    return [" ".join(unicodedata.normalize("NFKC", text).split()) for text in texts]


def blocks(page, language):
    """The blocks of code in this language on a page of the manual."""
    return re.findall(rf"^```{language}\n(.*?)^```$", (ROOT / page).read_text(), re.M | re.S)


def compiled(folder, manuscript, succeeds=True):
    """The text that pdflatex makes of a manuscript, or what it says if it is meant to fail."""
    if not shutil.which("pdflatex"):
        pytest.skip("there is no pdflatex on the path")
    (folder / "manuscript.tex").write_text(manuscript)
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "manuscript"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert (done.returncode == 0) == succeeds, done.stdout[-2000:]
    return " ".join(pages(folder / "manuscript.pdf")) if succeeds else done.stdout


def wait_until(condition, process, seconds=300):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert process.poll() is None, process.communicate()[0]
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value
