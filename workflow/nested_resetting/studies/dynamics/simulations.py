"""What is simulated for the chain in time."""

from nested_resetting.calls import Call
from nested_resetting.measurement.experiment import Experiment
from nested_resetting.measurement.grid import BATCHES, reset_time
from nested_resetting.model import Chain

_AMPLE_COPIES, _LAGS = 200_000, 12


def steady_state(chain: Chain, resets: float) -> Experiment:
    """One seed's experiment. Its lags reach past the time that a value takes to cross the chain."""
    unit, step = reset_time(chain), max(0.5, round(chain.length / 8))
    times = [step * k * unit for k in range(1, _LAGS + 1)]
    return Experiment(chain, resets * unit, lags=times)


def relaxation(chain: Chain, resets: float) -> Call:
    """The call that simulates the relaxation. `trials` counts the chains in each batch."""
    copies = max(min(resets / 10, _AMPLE_COPIES), resets / 40)
    trials = int(copies / BATCHES)
    return Call.of("dynamics.relaxation.relax", chain=chain, trials=trials)
