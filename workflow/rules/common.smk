# The validated configuration, and the names of the files that rules share.

import os
import sys
from pathlib import Path

WORKFLOW = Path(str(workflow.current_basedir)).parent
if not WORKFLOW.is_dir():
    sys.exit(
        "Error: nested-resetting runs its own Python library, which Snakemake does not fetch "
        "from an address. Clone the repository, and name the Snakefile of the clone."
    )
sys.path.insert(0, str(WORKFLOW))

from nested_resetting.planning.handover import SETTINGS_VARIABLE
from nested_resetting.planning.host import Host, refusing
from nested_resetting.planning.places import STUDIES
from nested_resetting.planning.settings import settings_of

with refusing():
    HOST = Host(workflow)
    SETTINGS = settings_of(HOST.layers(config))
if not HOST.imports_us:
    config.clear()
config.update(SETTINGS)

SEEDS = SETTINGS["simulation"]["seeds"]
RESETS = SETTINGS["simulation"]["resets_per_particle"]
GENERATOR = SETTINGS["simulation"]["generator"]
STUDY_NAMES = {path.stem for path in WORKFLOW.glob("rules/*.smk")} - {"common", "steps"}
NETWORK_NAME = "[A-Za-z0-9][A-Za-z0-9_-]*"

if SETTINGS_VARIABLE in os.environ:

    envvars:
        SETTINGS_VARIABLE,


wildcard_constraints:
    n=r"[1-9]\d*",
    seed=r"0|[1-9]\d*",
    network=NETWORK_NAME,
    study=f"(?:{'|'.join(sorted(STUDY_NAMES - {'paper'}))}|networks)(?:/{NETWORK_NAME})?",


def chain_of(length):
    """An argument that a job receives as a `Chain`, with the configured D, r and source."""
    return {"model": {"length": length, **SETTINGS["model"]}}


def tables(folder, *names):
    return [f"{folder}/{name}.csv" for name in names]


def seeds(folder):
    return [f"{folder}/seed{seed}.h5" for seed in SEEDS]


def figure_files(path):
    return [f"figures/{path}.pdf", f"figures/{path}.png"]


def figure_path(figure):
    """Where "STUDY/NAME" lies within `figures`. The paper's and a study's namesake are on top."""
    study, name = figure.split("/")
    return name if study in ("paper", name) else figure


def figures_of(study):
    """Each caption of a study stands for a figure."""
    if study.startswith("networks/"):
        return figure_files(study)
    names = sorted(caption.stem for caption in (STUDIES / study).glob("captions/*.rst"))
    return [file for name in names for file in figure_files(figure_path(f"{study}/{name}"))]


def results_of(study):
    folder = "results" if study == "paper" else f"results/{study}"
    return [*figures_of(study), *(f"{folder}/claims.{kind}" for kind in ("json", "md", "ok"))]


def for_networks(files):
    """An input function, for the files of every configured network."""

    def of_all(wildcards):
        if not SETTINGS["networks"]:
            sys.exit("Error: name a network under `networks` in the configuration first")
        return [file for name in SETTINGS["networks"] for file in files(name)]

    return of_all


def in_report(path, caption, category, content):
    def labels(wildcards):
        PLANNER.require_current_results()  # Snakemake asks for labels only as it writes a report
        return {"content": content}

    return report(path, str(caption), category, labels=labels)


def new_tables(category, folder, *names):
    caption = WORKFLOW / "report/table.rst"
    return [in_report(f"{folder}/{name}.csv", caption, category, f"table {name}") for name in names]


def new_figure(category, figure, path=None):
    study, name = figure.split("/")
    pdf, png = figure_files(path or figure_path(figure))
    return [pdf, in_report(png, STUDIES / study / f"captions/{name}.rst", category, "figure")]


def new_claims(category, folder):
    page = in_report(f"{folder}/claims.html", WORKFLOW / "report/claims.rst", category, "claims")
    return [f"{folder}/claims.json", f"{folder}/claims.md", page]
