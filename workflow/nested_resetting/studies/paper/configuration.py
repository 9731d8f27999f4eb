"""Where the paper's results lie, and the checks of its settings that its schema cannot express."""

from typing import Any

from nested_resetting.errors import InputError, SettingError
from nested_resetting.measurement.sizes import MAX_RESETS, allowed_separation, check_job_count

PLACE = ""  # its results and figures lie on top
OTHER_FOLDERS = ("tables", "simulations", "pooled")


def complete(settings: dict[str, Any]) -> None:
    """Sort the lists, so that their order reruns no job, and refuse chains that are too large."""
    simulation, analysis = settings["simulation"], settings["analysis"]
    (lengths := simulation["chain_lengths"]).sort()
    analysis["particles"].sort()
    if (window := analysis["fit_window"])[0] >= window[1]:
        cause = f"must be [first j, last j] in rising order, got {window}"
        raise SettingError(("analysis", "fit_window"), cause)
    if lengths[-1] < 2:
        cause = f"the figures of correlations need a chain of two or more particles, got {lengths}"
        raise SettingError(("simulation", "chain_lengths"), cause)
    check_job_count(len(simulation["seeds"]), len(lengths))
    if (resets := lengths[-1] * simulation["resets_per_particle"]) > MAX_RESETS:
        cause = f"the longest chain takes {resets:.3g} resets; the limit is {MAX_RESETS:g}"
        raise SettingError(("simulation", "resets_per_particle"), cause)
    try:
        allowed_separation(lengths[-1], simulation["max_separation"] or 0)
    except InputError as error:
        raise SettingError(("simulation", "max_separation"), str(error)) from None
