"""Check the relations between the keys of a source, which a schema cannot express.

The checks go by the names of the keys, so they hold for every kind of source that has those keys.
"""

import math
from typing import Any

from nested_resetting.errors import SettingError, shown
from nested_resetting.pipeline.configuration.config_files import Key
from nested_resetting.pipeline.configuration.schema import Rule, entries_of

# The largest distance of the model's source from the origin, in units of sqrt(D/r). Farther out,
# the rounding of positions would affect the verdicts on the claims.
MAX_SOURCE_EXTENT = 1e6


def check_sources(settings: dict[str, Any], whole: Rule) -> None:
    """Check every source in the settings."""
    for key, holder, rule in entries_of(settings, whole):
        if key[-1] == "source" and rule.get("x-short-for") == "kind":
            _check(holder["source"], key)
    _check_extent(settings["model"])


def _check(source: dict[str, Any], key: Key) -> None:
    if source.get("low", -math.inf) >= source.get("high", math.inf):
        ends = f"low = {source['low']:g}, high = {source['high']:g}"
        raise SettingError(key, f"low must be below high, got {ends}")
    if {"positions", "weights"} <= set(source):
        positions, weights = source["positions"], source["weights"]
        if len(positions) != len(weights):
            raise SettingError(key, f"got {len(positions)} positions but {len(weights)} weights")
        if not any(weights):
            raise SettingError(key, f"weights must not all be zero, got {shown(weights)}")


def _check_extent(model: dict[str, Any]) -> None:
    source = model["source"]
    places = [source[key] for key in ("position", "mean", "low", "high") if key in source]
    sites = zip(source.get("positions", []), source.get("weights", []), strict=False)
    places += [position for position, weight in sites if weight]
    extent = max(map(abs, places), default=0) + 5 * source.get("std", 0)
    limit = MAX_SOURCE_EXTENT * math.sqrt(model["diffusion"] / model["reset_rate"])
    if extent > limit:
        raise SettingError(
            ("model", "source"),
            f"the source reaches out to {extent:g}; the limit is {limit:g}, "
            f"or {MAX_SOURCE_EXTENT:g} times sqrt(diffusion / reset_rate)",
        )
