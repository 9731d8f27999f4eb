"""The configuration as plain data: merged, validated, and with every default filled in."""

import copy
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from nested_resetting.errors import InputError, SettingError
from nested_resetting.measurement.sizes import MAX_JOBS, MAX_RESETS
from nested_resetting.pipeline.catalogue import Study, our_studies
from nested_resetting.pipeline.configuration.as_typed import normalised
from nested_resetting.pipeline.configuration.config_files import Key, Layer
from nested_resetting.pipeline.configuration.layers import located, merged, origin
from nested_resetting.pipeline.configuration.own_settings import (
    declared_by,
    rule_for_studies,
)
from nested_resetting.pipeline.configuration.scans import check_scans, expand_ranges
from nested_resetting.pipeline.configuration.schema import entries_of, largest, schema
from nested_resetting.pipeline.configuration.sources import check_sources
from nested_resetting.pipeline.configuration.validator import validate

Settings = dict[str, Any]  # laid out as config.yaml is


def settings_of(
    layers: Sequence[Layer], studies: Iterable[Study] = (), skipped: Collection[str] = ()
) -> Settings:
    """Merge the layers, fill in the defaults, and validate the result.

    A fault raises an `InputError` that names the key, and the file and line where the key stands.
    The studies that `skipped` names get no settings.
    """
    declared = declared_by(study for study in studies if study.name not in skipped)
    layers, sections = [*declared, *layers], {"studies": rule_for_studies(declared)}
    whole = schema() | {"properties": schema()["properties"] | sections}
    try:
        given = merged(layers)
        if isinstance(own := given.get("studies"), dict):
            given["studies"] = {name: own[name] for name in own if name not in skipped}
        expand_ranges(given.get("studies"), sections["studies"])
        for expand in _of_our_studies("expand"):
            expand(given)
        settings = normalised(given, whole)
        validate(settings, whole)
        _put_in_order(settings["simulation"])
        check_sources(settings, whole)
        for complete in _of_our_studies("complete"):
            complete(settings)
        check_scans(settings, MAX_JOBS)
        _locate_files(settings, layers)
    except SettingError as fault:
        key = ".".join(fault.key)
        raise InputError(f"{origin(fault.key, layers)}: {key}: {fault.cause}") from None
    return dict(settings)


def _of_our_studies(name: str) -> list[Callable[[Settings], None]]:
    """The function of this name from the `configuration.py` of each of our studies that has one."""
    return [study.declared[name] for study in our_studies() if name in study.declared]


def default_settings() -> Settings:
    return settings_of([])


def effort_in(settings: Settings, section: str, key: str) -> dict[str, Any]:
    """Describe the setting that lengthens a study's simulations, as the fields of an `Effort`."""
    seeds, (top, _, study) = len(settings["simulation"]["seeds"]), section.partition(".")
    own = settings.get(top, {}).get(study, {}) if study else settings.get(top, {})
    if key not in own:
        raise InputError(f"effort names {section}.{key}, but there is no such setting")
    if key == "seeds":
        value, limit = seeds, largest(section, key)
    elif study:  # in a scan, the shortest run is the one that leaves a claim inconclusive
        value, limit = min(own["scan"].get(key, [own[key]])), MAX_RESETS
    else:
        value, limit = own[key], largest(section, key)
    return {"key": f"{section}.{key}", "value": value, "limit": limit, "seeds": seeds}


def chosen(settings: Settings, keys: Iterable[str]) -> Settings:
    """A copy of the settings that `keys` names, each as "section" or as "section.key".

    Paths are reduced to their file names, since the folders differ from one machine to the next.
    """
    part: Settings = {}
    for section, _, key in (name.partition(".") for name in keys):
        entries = {key: settings[section][key]} if key else settings[section]
        part.setdefault(section, {}).update(copy.deepcopy(entries))
    for place, holder in files_in_settings(part):
        holder[place[-1]] = Path(holder[place[-1]]).name
    return part


def files_named_in(settings: Settings) -> list[str]:
    return [holder[key[-1]] for key, holder in files_in_settings(settings)]


def files_in_settings(settings: Settings) -> Iterator[tuple[Key, Settings]]:
    """Yield each setting that is the path of a file, as its key and the mapping that holds it."""
    for key, holder, rule in entries_of(settings, schema()):
        if rule.get("x-file") and isinstance(holder[key[-1]], str):
            yield key, holder


def _locate_files(settings: Settings, layers: Sequence[Layer]) -> None:
    """Replace the path of each file by an absolute one, and refuse a file that is missing."""
    for key, holder in files_in_settings(settings):
        holder[key[-1]] = str(path := located(holder[key[-1]], key[0], layers))
        if not path.is_file():
            raise SettingError(key[:2], f"{path}: cannot be read (there is no such file)")


def _put_in_order(simulation: Settings) -> None:
    """Bring equivalent settings into one form, so that a change of spelling reruns no job."""
    simulation["seeds"].sort()
    if simulation["max_separation"] == "auto":
        simulation["max_separation"] = None
