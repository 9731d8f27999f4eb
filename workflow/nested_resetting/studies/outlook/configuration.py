"""What the rules need to know of the outlook's settings, beyond its schema."""

from typing import Any

from nested_resetting.errors import SettingError


def complete(settings: dict[str, Any]) -> None:
    """Sort the targets, so that their order reruns no job, and require two different ones."""
    own = settings["outlook"]
    own["targets"] = sorted(set(own["targets"]))
    if len(own["targets"]) < 2:
        raise SettingError(("outlook", "targets"), "the list needs two different distances")


def work_of_a_seed(own: dict[str, Any]) -> tuple[float, float]:
    """Estimate the seconds and the megabytes that one seed takes with the outlook's settings."""
    farthest = sum(2.72**target + own["chain_length"] * target**2 for target in own["targets"])
    return own["trials"] * (8e-5 + 6e-8 * farthest), 10 + own["trials"] / 15_000


def notice(settings: dict[str, Any], defaults: dict[str, Any]) -> str:
    """What to tell a user who has changed settings that the outlook ignores, or else nothing."""
    lengths = {each["simulation"]["resets_per_particle"] for each in (settings, defaults)}
    if len(lengths) == 1 and settings["model"] == defaults["model"]:
        return ""
    return (
        "The outlook has sources of its own, is in units of D and r, and is lengthened by "
        "outlook.trials: `model` and resets_per_particle have no effect on it."
    )
