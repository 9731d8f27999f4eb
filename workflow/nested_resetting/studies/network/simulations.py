"""How a network is simulated. The choice depends on the network, so a job works it out."""

import sys
from typing import Any

import numpy as np

from nested_resetting.calls import Call
from nested_resetting.errors import InputError, shown, spoken
from nested_resetting.linalg.rate_matrix import MOST_DENSE
from nested_resetting.measurement import work
from nested_resetting.measurement.experiment import Experiment
from nested_resetting.measurement.grid import BATCHES, reset_time
from nested_resetting.measurement.sizes import RESET
from nested_resetting.measurement.tails import even_moments, slowest_part
from nested_resetting.model import Network
from nested_resetting.validation import Integers

# A network is sampled backward if one mixing time takes more resets than these, of each node or in
# all.
_LONGEST_MEMORY, _LONGEST_BURN_IN = 2000, 50_000
# At the default length of so many resets, a seed has so many draws for each unit of kurtosis, as
# far as they fit in so many seconds.
_RESETS, _DRAWS, _DRAWING_TIME = 8e6, 8000, 900
# It takes so many draws to decide the kurtoses too. They are made if they fit in so many seconds.
_AMPLE_DRAWS, _AMPLE_TIME = 40_000, 20
# Of a larger network, so many nodes are drawn, so many times and within so many seconds.
_CHOSEN, _CHOSEN_DRAWS, _CHOSEN_TIME = 8, 10_000, 300
_FEWEST_DRAWS = 2 * BATCHES


def make_schedule(name: str, network: Network, **settings: Any) -> dict[str, Any]:
    """What each seed simulates, and what that costs. The `settings` go to `experiment_for`."""
    if reason := _reason_to_skip(network, settings["resets"]):
        print(f"Network {name}: {reason}", file=sys.stderr)
        return {"schedule": {"skipped": reason, "cost": {"seconds": 0.0}}}
    try:
        if len(network.nodes) > MOST_DENSE:
            schedule, told = _for_chosen_nodes(network, settings["resets"])
        else:
            schedule, told = _for_all_nodes(network, experiment_for(network, **settings))
    except InputError as error:
        raise InputError(f"networks.{name}: {error}") from None
    each = spoken(schedule["cost"]["seconds"])
    print(f"Network {name}: {told}Each seed takes roughly {each}.", file=sys.stderr)
    return {"schedule": schedule}


def steady_state(network: Network, schedule: dict[str, Any]) -> Experiment | Call:
    if "experiment" in schedule:
        return Experiment(network, **schedule["experiment"])
    if "skipped" in schedule:
        return Call("network.skipped.no_draws", {"reason": schedule["skipped"]})
    model = {key: value for key, value in network.describe().items() if key != "notes"}
    return Call("network.chosen_nodes.draw", {"network": {"model": model}, **schedule["draw"]})


def _reason_to_skip(network: Network, resets: float) -> str:
    """Why even the shortest simulation would take too long, or else nothing.

    A run that is set to be longer than the default is allowed more time in proportion.
    """
    if len(network.nodes) > MOST_DENSE:
        shortest = BATCHES * work.of_draw(network, _chosen(network))
    elif _is_backward(network):
        shortest = _FEWEST_DRAWS * work.of_draw(network)
    else:
        shortest = RESET * network.memory_time * float(network.wiring.rate.sum())  # the burn-in
    if shortest <= _DRAWING_TIME * max(1, resets / _RESETS):
        return ""
    copies = network.gathered(network.wiring.total_rates)
    return (
        f"The simulation is skipped, because even the shortest one would take roughly "
        f"{spoken(shortest)} for each seed: a value is copied about {copies.max():.1g} times on "
        f"its way from the source to {shown(network.nodes[np.argmax(copies)])}. "
        "The exact results do not need a simulation."
    )


def _is_backward(network: Network) -> bool:
    memory = network.memory_time / reset_time(network)
    return memory > min(_LONGEST_MEMORY, _LONGEST_BURN_IN / len(network.nodes))


def _chosen(network: Network) -> Integers:
    return np.linspace(0, len(network.nodes) - 1, _CHOSEN).round().astype(np.int64)


def _for_all_nodes(network: Network, experiment: Experiment) -> tuple[dict[str, Any], str]:
    told, grid = "", experiment.grid
    if experiment.backward:
        told = (
            f"sampled backward, {grid.batches * grid.batch_size:,} independent draws for "
            f"each seed. The forward process would take "
            f"{network.memory_time * network.wiring.rate.sum():.1g} resets to forget its start, "
            f"as {slowest_part(network)}. "
        )
    megabytes = 1e-6 * (work.bytes_of(experiment) + 17 * len(network.nodes) ** 2)
    return {
        "experiment": {
            key: value for key, value in experiment.describe().items() if key != "model"
        },
        "cost": {"seconds": work.of_experiment(experiment), "megabytes": megabytes},
    }, told


def _for_chosen_nodes(network: Network, resets: float) -> tuple[dict[str, Any], str]:
    chosen = _chosen(network)
    each = work.of_draw(network, chosen)
    affordable = float(f"{min(_CHOSEN_DRAWS, _CHOSEN_TIME / each):.2g}")
    draws = BATCHES * max(1, round(affordable * resets / _RESETS / BATCHES))
    return {
        "draw": {"nodes": [network.nodes[node] for node in chosen], "draws": draws},
        "cost": {"seconds": draws * each, "megabytes": 1e-4 * (len(network.wiring.rate) + draws)},
    }, f"{_CHOSEN} nodes are sampled backward, {draws:,} independent draws for each seed. "


def experiment_for(network: Network, resets: float, max_separation: int | None) -> Experiment:
    """The experiment of one seed.

    The lags are around a fortieth of the mixing time, where correlations are still large. Each
    backward draw is run forward for its lags, so in that case they are kept short.
    """
    unit, backward = reset_time(network), _is_backward(network)
    memory = network.memory_time / unit
    step = max(1, round(min(memory / 80, 4 if backward else 10_000)))
    if backward:
        kurtosis = min(max(even_moments(network)[2].max(), 6), 100)
        each, ample = work.of_draw(network), _AMPLE_DRAWS * (kurtosis - 1)
        draws = min(_DRAWS * (kurtosis - 1), _DRAWING_TIME / each)
        draws = ample if ample * each <= _AMPLE_TIME else draws
        resets = max(_FEWEST_DRAWS, float(f"{draws:.2g}") * resets / _RESETS)
    lags = [multiple * step * unit for multiple in (1, 2, 4)]
    return Experiment(network, resets * unit, max_separation, lags, backward)
