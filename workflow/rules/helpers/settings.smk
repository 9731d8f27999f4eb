# The studies, their validated settings, and the arguments that rules make from those settings.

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

from nested_resetting.pipeline.configuration import own_settings, scans
from nested_resetting.pipeline.configuration.to_yaml import as_yaml
from nested_resetting.pipeline.catalogue import studies_of
from nested_resetting.pipeline.planning.set_aside import SetAside
from nested_resetting.pipeline.places import SETTINGS_VARIABLE
from nested_resetting.pipeline.planning.handover import KEEP_VARIABLE, note_final_settings
from nested_resetting.pipeline.planning.host import Host, refusing
from nested_resetting.pipeline.configuration.settings import chosen, effort_in, settings_of
from nested_resetting.pipeline.planning.summaries import FromSettings

with refusing():
    HOST = Host(workflow)
    STUDIES = studies_of(HOST.project)
    SET_ASIDE = SetAside(HOST)
    SET_ASIDE.check_settings(STUDIES.values())
    SETTINGS = settings_of(HOST.layers(config), STUDIES.values(), SET_ASIDE.causes)
if HOST.is_head:
    note_final_settings(SETTINGS)
if not HOST.imports_us:
    config.clear()
config.update(SETTINGS)
config["as_yaml"] = as_yaml(chosen(SETTINGS, filter(SETTINGS.get, SETTINGS)))  # for the report

SEEDS = SETTINGS["simulation"]["seeds"]
RESETS = SETTINGS["simulation"]["resets_per_particle"]

for variable in sorted({SETTINGS_VARIABLE, KEEP_VARIABLE} & {*os.environ}):

    envvars:
        variable,


def chain_of(length, **changes):
    """An argument that a job receives as a `Chain`, with the configured D, r and source."""
    taken = [f"model.{key}" for key in SETTINGS["model"] if key not in changes]
    return FromSettings({"model": {"length": length, **SETTINGS["model"], **changes}}, taken)


def data_file(path):
    """An argument that a job receives as a path. The job runs again when the file changes."""
    path = HOST.project / Path(path).expanduser()
    inside = path.is_relative_to(HOST.project)  # then the project can be moved
    return {"data_file": str(path.relative_to(HOST.project) if inside else path)}


def points_of(study):
    """The study's settings at each point of its scan, by the point's folder within `results`."""
    own = own_settings.section_of(owner_of(study), SETTINGS)
    with refusing():
        return scans.points(study, own)
