"""The step that typesets a study's summary, and writes the settings that make it again."""

from dataclasses import replace
from pathlib import Path

from nested_resetting.calls import in_project
from nested_resetting.errors import InputError, shown
from nested_resetting.fingerprint import PACKAGE
from nested_resetting.pipeline.configuration.as_written import as_yaml
from nested_resetting.pipeline.jobs.job import Job, Label
from nested_resetting.storage.atomic import whole_file, write_text
from nested_resetting.storage.tables import read_tables
from nested_resetting.summarising.document import TEMPLATES, Plate, Recipe, typeset
from nested_resetting.summarising.opening import Opening, of_settings
from nested_resetting.watch import note


def run(job: Job) -> Label:
    given, outputs = job.call.arguments, job.outputs_by_suffix
    settings, opening = given["settings"], Opening(f"The study {given['study']}")
    if job.call.function:
        opening = job.call.load()(settings, read_tables(job.inputs["tables"]))
    if not isinstance(opening, Opening):
        raise InputError(f"{job.call.function} must return an Opening, got {shown(opening)}")
    if not opening.parameters:
        opening = replace(opening, parameters=of_settings(settings, given["simulated_with"]))
    folder = in_project("") if given["is_users"] else PACKAGE
    plates = [
        Plate(Path(caption).stem, figure, _text_of(folder / caption))
        for caption, figure in zip(given["captions"], job.inputs["figures"], strict=True)
    ]
    command = f"{'nested-resetting' if given['is_users'] else './run'} {given['target']}"
    recipe = Recipe(command, as_yaml(settings), given["files"], job.versions_of_inputs)
    for template in TEMPLATES:
        note(template)
    with whole_file(outputs["pdf"]) as file:
        file.write(typeset(opening, plates, Path(job.inputs["claims"]), recipe))
    write_text(outputs["yaml"], recipe.settings)
    return {}


def _text_of(caption: Path) -> str:
    note(caption)
    if not caption.is_file():
        raise InputError(f"each figure needs a caption, but there is no file {caption}")
    return caption.read_text(encoding="utf-8-sig")
