# What the outlook's simulations cost, and which settings they ignore.

from nested_resetting.pipeline.configuration.settings import default_settings


def outlook_cost(chain_length, targets, trials, **_):
    farthest = sum(2.72**target + chain_length * target**2 for target in targets)
    return Cost(trials * (8e-5 + 6e-8 * farthest), 10 + trials / 15_000)


def outlook_notice():
    defaults = default_settings()
    same_length = RESETS == defaults["simulation"]["resets_per_particle"]
    if same_length and SETTINGS["model"] == defaults["model"]:
        return ""
    return (
        "The outlook has sources of its own, is in units of D and r, and is lengthened by "
        "outlook.trials: `model` and resets_per_particle have no effect on it."
    )
