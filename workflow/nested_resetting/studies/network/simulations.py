"""How a network is simulated. That depends on the network, so a job works it out."""

import sys
from typing import Any

from nested_resetting.errors import InputError, spoken
from nested_resetting.measurement import work
from nested_resetting.measurement.grid import BATCHES, reset_time
from nested_resetting.measurement.plan import FIRST_GENERATOR, Plan
from nested_resetting.measurement.tails import even_moments, slowest_part
from nested_resetting.model import Network

# A network is sampled backward if one memory time takes more resets, of each node or in all.
_LONGEST_MEMORY, _LONGEST_BURN_IN = 2000, 50_000
# For so many resets, a seed has so many draws for each unit of kurtosis, within so many seconds.
_RESETS, _DRAWS, _DRAWING_TIME = 8e6, 8000, 900


def make_schedule(name: str, network: Network, **settings: Any) -> dict[str, Any]:
    """The plan of each seed less its network, and what it costs. `settings` go to `plan_for`."""
    try:
        plan = plan_for(network, **settings)
    except InputError as error:
        raise InputError(f"networks.{name}: {error}") from None
    seconds, size = work.of_plan(plan), len(network.nodes)
    if plan.backward:
        draws = plan.grid.batches * plan.grid.batch_size
        print(
            f"Network {name}: sampled backward, {draws:,} independent draws for each seed. The "
            f"forward process would take {network.memory_time * network.wiring.rate.sum():.1g} "
            f"resets to forget its start, as {slowest_part(network)}.",
            file=sys.stderr,
        )
    print(f"Network {name}: each seed takes roughly {spoken(seconds)}.", file=sys.stderr)
    return {
        "plan": {key: value for key, value in plan.describe().items() if key != "model"},
        "cost": {"seconds": seconds, "megabytes": 1e-6 * (work.bytes_of(plan) + 17 * size**2)},
    }


def steady_state(network: Network, schedule: dict[str, Any]) -> Plan:
    return Plan(network, **schedule["plan"])


def plan_for(network: Network, resets: float, max_separation: int | None, generator: str) -> Plan:
    """Lags are around a fortieth of the memory time, where correlations are still large.

    Each backward draw is run forward for its lags, so those are short.
    """
    unit = reset_time(network)
    memory = network.memory_time / unit
    slow = memory > min(_LONGEST_MEMORY, _LONGEST_BURN_IN / len(network.nodes))
    backward = slow and generator != FIRST_GENERATOR
    step = max(1, round(min(memory / 80, 4 if backward else 10_000)))
    if backward:
        kurtosis = min(max(even_moments(network)[2].max(), 6), 100)
        draws = min(_DRAWS * (kurtosis - 1), _DRAWING_TIME / work.of_draw(network))
        resets = max(2 * BATCHES, float(f"{draws:.2g}") * resets / _RESETS)
    lags = [multiple * step * unit for multiple in (1, 2, 4)]
    return Plan(network, resets * unit, max_separation, lags, generator, backward)
