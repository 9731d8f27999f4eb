"""The step that typesets a study's summary, and writes its settings and its quotes for LaTeX."""

from dataclasses import replace
from pathlib import Path

from nested_resetting.calls import Call, folder_of
from nested_resetting.errors import InputError, shown
from nested_resetting.judging.tally import with_verdict
from nested_resetting.pipeline.configuration.to_yaml import as_yaml
from nested_resetting.pipeline.jobs.job import Job, Label
from nested_resetting.pipeline.records.watch import note
from nested_resetting.storage.atomic import whole_file, write_text
from nested_resetting.storage.tables import read_tables
from nested_resetting.summarising.document import TEMPLATES, Plate, Recipe, typeset
from nested_resetting.summarising.markup import parsed, text_of
from nested_resetting.summarising.opening import Opening, of_settings
from nested_resetting.summarising.quotes import quotes_file


def run(job: Job) -> Label:
    given, outputs = job.call.arguments, job.outputs_by_suffix
    settings, opening = given["settings"], Opening(f"The study {given['study']}")
    if job.call.function:
        opening = job.call.load()(settings, read_tables(job.inputs["tables"]))
    if not isinstance(opening, Opening):
        raise InputError(f"{job.call.function} must return an Opening, got {shown(opening)}")
    if not opening.parameters:
        opening = replace(opening, parameters=of_settings(settings, given["simulated_with"]))
    folder = folder_of(given["owner"])
    plates = [
        _plate(folder / f"captions/{name}.rst", figure)
        for name, figure in zip(given["captions"], job.inputs["figures"], strict=True)
    ]
    command = f"nested-resetting {given['target']}"
    recipe = Recipe(command, as_yaml(settings), given["files"], job.versions_of_inputs)
    for template in TEMPLATES:
        note(template)
    with whole_file(outputs["pdf"]) as file:
        file.write(typeset(opening, plates, Path(job.inputs["claims"]), recipe))
    write_text(outputs["yaml"], recipe.settings)
    quoting = Call(given["quotes"])
    values = quoting.load()(read_tables(job.inputs["quoted"])) if quoting.function else {}
    captions = {plate.name: plate.caption for plate in plates}
    failed = [claim["id"] for claim in with_verdict(Path(job.inputs["claims"]), "fails")]
    write_text(outputs["tex"], quotes_file(given["study"], values, captions, failed))
    return {}


def _plate(caption: Path, figure: str) -> Plate:
    note(caption)
    return Plate(caption.stem, figure, parsed(text_of(caption), f"the caption {caption.name}"))
