"""From figures, captions and verdicts to one document, and the settings that make it again."""

from pathlib import Path

from nested_resetting.jobs.job import Job, Label
from nested_resetting.planning.as_written import as_yaml
from nested_resetting.storage.atomic import whole_file, write_text
from nested_resetting.storage.tables import read_tables
from nested_resetting.summarising.document import Plate, Recipe, typeset
from nested_resetting.summarising.opening import Opening, of_model


def run(job: Job) -> Label:
    study, settings, captions = (job.task.arguments[k] for k in ("study", "settings", "captions"))
    figures, outputs = job.inputs["figures"], job.outputs_by_suffix
    if job.task.function:
        opening = job.call.load()(settings, read_tables(job.inputs["tables"]))
    else:
        opening = Opening(f"The study {study}", parameters=of_model(settings["model"]))
    plates = [
        Plate(name, path, caption)
        for (name, caption), path in zip(captions.items(), figures, strict=True)
    ]
    versions: dict[str, str] = {}
    for path in [*figures, *job.inputs["simulations"]]:  # the simulator's NumPy is the one to know
        versions |= job.stamps.stamp(path).get("label", {}).get("versions", {})
    files = [
        entry[key]
        for entry in settings.get("networks", {}).values()
        for key in ("edges", "diffusion")
        if isinstance(entry[key], str)
    ]
    recipe = Recipe(job.task.arguments["target"], as_yaml(settings), files, versions)
    with whole_file(outputs["pdf"]) as file:
        file.write(typeset(opening, plates, Path(job.inputs["claims"]), recipe))
    write_text(outputs["yaml"], recipe.settings)
    return {}
