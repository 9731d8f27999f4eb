# The validated configuration, and the names of the files that rules share.

import os
import sys
from pathlib import Path

WORKFLOW = Path(str(workflow.current_basedir)).parents[1]
if not WORKFLOW.is_dir():
    sys.exit(
        "Error: nested-resetting runs its own Python library, which Snakemake does not fetch "
        "from an address. Clone the repository, and name the Snakefile of the clone."
    )
sys.path.insert(0, str(WORKFLOW))

from nested_resetting.errors import suggestion
from nested_resetting.pipeline.configuration import own_settings
from nested_resetting.pipeline.configuration.as_written import as_yaml, chosen
from nested_resetting.pipeline.catalogue import studies_of
from nested_resetting.pipeline.planning.handover import SETTINGS_VARIABLE
from nested_resetting.pipeline.planning.host import Host, refusing
from nested_resetting.pipeline.configuration.settings import effort_in, settings_of

with refusing():
    HOST = Host(workflow)
    STUDIES = studies_of(HOST.project)
    SETTINGS = settings_of(HOST.layers(config), STUDIES.values())
if not HOST.imports_us:
    config.clear()
config.update(SETTINGS)
config["as_yaml"] = as_yaml(chosen(SETTINGS, filter(SETTINGS.get, SETTINGS)))  # for the report

SEEDS = SETTINGS["simulation"]["seeds"]
RESETS = SETTINGS["simulation"]["resets_per_particle"]
GENERATOR = SETTINGS["simulation"]["generator"]
SEED_KEYS = ["simulation.seeds", "simulation.generator"]
FIGURE_NAMES = {}  # by study, in the order of the rules that draw them
NETWORK_NAME = "[A-Za-z0-9][A-Za-z0-9_-]*"

if SETTINGS_VARIABLE in os.environ:

    envvars:
        SETTINGS_VARIABLE,


wildcard_constraints:
    n=r"[1-9]\d*",
    seed=r"0|[1-9]\d*",
    network=NETWORK_NAME,
    study=f"(?:{'|'.join(sorted({*STUDIES, 'networks'} - {'paper'}))})(?:/[A-Za-z0-9_][\\w.-]*)?",


def chain_of(length, **changes):
    """An argument that a job receives as a `Chain`, with the configured D, r and source."""
    return {"model": {"length": length, **SETTINGS["model"], **changes}}


def data_file(path):
    """An argument that a job receives as a path. The job runs again when the file changes."""
    path = HOST.project / Path(path).expanduser()
    inside = path.is_relative_to(HOST.project)  # then the project can be moved
    return {"data_file": str(path.relative_to(HOST.project) if inside else path)}


def require_study(name):
    if owner_of(name) not in STUDIES:
        sys.exit(f"Error: a rule file names the unknown study {name!r}{suggestion(name, STUDIES)}")


def points_of(study):
    """The study's settings at each point of its scan, by the point's folder within `results`."""
    require_study(study)
    own = own_settings.section_of(STUDIES[owner_of(study)], SETTINGS)
    with refusing():
        return own_settings.points(study, own)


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


def folder_of(study):
    return "results" if study == "paper" else f"results/{study}"


def owner_of(part):
    """The study to which a folder within `results` belongs."""
    return "network" if part.startswith("networks/") else part.partition("/")[0]


def captions_of(study):
    """The names of the study's figures, which are those of their captions too."""
    return list(FIGURE_NAMES.get("network" if study.startswith("networks/") else study, {}))


def figures_of(study):
    if study.startswith("networks/"):
        return figure_files(study)
    paths = [figure_path(f"{study}/{name}") for name in captions_of(study)]
    return [file for path in paths for file in figure_files(path)]


def results_of(study):
    require_study(study)
    names = ("claims.json", "claims.md", "summary.pdf", "claims.ok")
    return [*figures_of(study), *(f"{folder_of(study)}/{name}" for name in names)]


def for_networks(files):
    """An input function, for the files of every configured network."""

    def of_all(wildcards):
        if not SETTINGS["networks"]:
            sys.exit("Error: name a network under `networks` in the configuration first")
        return [file for name in SETTINGS["networks"] for file in files(name)]

    return of_all
