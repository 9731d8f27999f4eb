"""The check of the rates that their schema cannot express, and the size of their simulation."""

from typing import Any

from nested_resetting.errors import SettingError

MOST_UNEQUAL = 100  # the ratio of the rates; a realisation costs that many times as many resets
_AMPLE = 200_000  # realisations of one seed


def complete(settings: dict[str, Any]) -> None:
    rates, key = settings["dynamics"]["reset_rates"], ("dynamics", "reset_rates")
    if len(rates) == 1:
        raise SettingError(key, "the list needs a rate for each of at least 2 particles")
    if rates and max(rates) > MOST_UNEQUAL * min(rates):
        raise SettingError(
            key,
            f"the rates may differ by a factor of {MOST_UNEQUAL} at most, or their simulation "
            "would take too long; the functions of `exact` have no such limit",
        )


def draws_for(resets: float) -> int:
    """The realisations of one seed. Once they are ample, they grow more slowly than `resets`."""
    return int(max(min(resets / 40, _AMPLE), resets / 160))


def seconds_for(rates: list[float], draws: int) -> float:
    """The rough time of one seed. A realisation lasts about four times the mean age of x_N."""
    resets = 4 * sum(rates) * sum(1 / rate for rate in rates)
    return 4e-8 * draws * (resets + 100 * len(rates))
