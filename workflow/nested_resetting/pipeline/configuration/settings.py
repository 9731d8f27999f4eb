"""The configuration as plain data: merged, validated, and with every default filled in."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from nested_resetting.errors import InputError, shown
from nested_resetting.measurement.sizes import MAX_RESETS, allowed_separation
from nested_resetting.pipeline.catalogue import Study
from nested_resetting.pipeline.configuration.as_typed import normalised
from nested_resetting.pipeline.configuration.config_files import Key, Layer
from nested_resetting.pipeline.configuration.faults import validate
from nested_resetting.pipeline.configuration.layers import located, merged, origin
from nested_resetting.pipeline.configuration.own_settings import (
    check_scans,
    declared_by,
    rule_for_studies,
)
from nested_resetting.pipeline.configuration.schema import SettingError, largest, schema

Settings = dict[str, Any]  # laid out as config.yaml is

MAX_JOBS = 100_000
# The largest distance of the source from the origin, in units of sqrt(D/r). Farther out, the
# rounding of positions would affect the verdicts on the claims.
MAX_SOURCE_EXTENT = 1e6


def settings_of(layers: Sequence[Layer], studies: Iterable[Study] = ()) -> Settings:
    """Merge the layers, fill in the defaults, and validate the result.

    A fault raises an `InputError` that names the key, and the file and line where the key stands.
    """
    declared = declared_by(studies)
    layers, sections = [*declared, *layers], {"studies": rule_for_studies(declared)}
    whole = schema() | {"properties": schema()["properties"] | sections}
    try:
        settings = normalised(merged(layers), whole)
        validate(settings, whole)
        _put_in_order(settings)
        _check_source(settings["model"]["source"], ("model", "source"))
        _check_extent(settings["model"])
        _check_sizes(settings)
        _check_variations(settings["variations"]["models"])
        check_scans(settings, MAX_JOBS)
        _complete_networks(settings, layers)
    except SettingError as fault:
        key = ".".join(fault.key)
        raise InputError(f"{origin(fault.key, layers)}: {key}: {fault.cause}") from None
    return dict(settings)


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


def _put_in_order(settings: Settings) -> None:
    """Bring equivalent settings into one form, so that a change of spelling reruns no job."""
    simulation, analysis, outlook = (settings[k] for k in ("simulation", "analysis", "outlook"))
    for numbers in (simulation["chain_lengths"], simulation["seeds"], analysis["particles"]):
        numbers.sort()
    if simulation["max_separation"] == "auto":
        simulation["max_separation"] = None
    outlook["targets"] = sorted(set(outlook["targets"]))
    if len(outlook["targets"]) < 2:
        raise SettingError(("outlook", "targets"), "the list needs two different distances")
    if (window := analysis["fit_window"])[0] >= window[1]:
        cause = f"must be [first j, last j] in rising order, got {window}"
        raise SettingError(("analysis", "fit_window"), cause)


def _check_source(source: Settings, key: Key) -> None:
    """Check the relations between the keys of a source, which the schema cannot express."""
    if source["kind"] == "uniform" and source["low"] >= source["high"]:
        ends = f"low = {source['low']:g}, high = {source['high']:g}"
        raise SettingError(key, f"low must be below high, got {ends}")
    if source["kind"] == "sites":
        positions, weights = source["positions"], source["weights"]
        if len(positions) != len(weights):
            raise SettingError(key, f"got {len(positions)} positions but {len(weights)} weights")
        if not any(weights):
            raise SettingError(key, f"weights must not all be zero, got {shown(weights)}")


def _check_extent(model: Settings) -> None:
    source = model["source"]
    places = [source[key] for key in ("position", "mean", "low", "high") if key in source]
    sites = zip(source.get("positions", []), source.get("weights", []), strict=True)
    places += [position for position, weight in sites if weight]
    extent = max(map(abs, places)) + 5 * source.get("std", 0)
    limit = MAX_SOURCE_EXTENT * math.sqrt(model["diffusion"] / model["reset_rate"])
    if extent > limit:
        raise SettingError(
            ("model", "source"),
            f"the source reaches out to {extent:g}; the limit is {limit:g}, "
            f"or {MAX_SOURCE_EXTENT:g} times sqrt(diffusion / reset_rate)",
        )


def _check_sizes(settings: Settings) -> None:
    simulation = settings["simulation"]
    lengths = simulation["chain_lengths"]
    if lengths[-1] < 2:
        cause = f"the figures of correlations need a chain of two or more particles, got {lengths}"
        raise SettingError(("simulation", "chain_lengths"), cause)
    if (jobs := len(simulation["seeds"]) * (len(lengths) + len(settings["networks"]))) > MAX_JOBS:
        cause = f"that makes {jobs:,} simulations; the limit is {MAX_JOBS:,}"
        raise SettingError(("simulation", "seeds"), cause)
    if (resets := lengths[-1] * simulation["resets_per_particle"]) > MAX_RESETS:
        cause = f"the longest chain takes {resets:.3g} resets; the limit is {MAX_RESETS:g}"
        raise SettingError(("simulation", "resets_per_particle"), cause)
    try:
        allowed_separation(lengths[-1], simulation["max_separation"] or 0)
    except InputError as error:
        raise SettingError(("simulation", "max_separation"), str(error)) from None


def _check_variations(models: Settings) -> None:
    """Refuse names of variations that would share a folder with each other or with "paper"."""
    folders = Counter(name.casefold() for name in ["paper", *models])
    for name in (name for name in models if folders[name.casefold()] > 1):
        owner = "the paper's model" if name.casefold() == "paper" else "another variation"
        raise SettingError(("variations", "models", name), f"that name is taken by {owner}")


def _complete_networks(settings: Settings, layers: Sequence[Layer]) -> None:
    """Locate each network's files, and fill in its missing keys from `model` and `simulation`."""
    folders = Counter(name.casefold() for name in settings["networks"])
    for name, entry in settings["networks"].items():
        if folders[name.casefold()] > 1:
            raise SettingError(("networks",), f"two networks would be named {name!r}")
        entry.setdefault("diffusion", settings["model"]["diffusion"])
        entry.setdefault("resets_per_particle", settings["simulation"]["resets_per_particle"])
        _check_source(entry.setdefault("source", settings["model"]["source"]), ("networks", name))
        if str(entry["weight"]).casefold() in ("none", "null", "false"):
            entry["weight"] = None
        for key in ("edges", "diffusion"):
            if isinstance(entry[key], str):
                entry[key] = str(path := located(entry[key], layers))
                if not path.is_file():
                    cause = f"{path}: cannot be read (there is no such file)"
                    raise SettingError(("networks", name), cause)
