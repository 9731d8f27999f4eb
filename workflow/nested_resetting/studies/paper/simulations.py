"""What is simulated for the paper."""

from nested_resetting.calls import Call
from nested_resetting.measurement.experiment import Experiment
from nested_resetting.measurement.grid import reset_time
from nested_resetting.measurement.tails import even_moments
from nested_resetting.model import Chain

_AMPLE_LINEAGES = 50_000


def steady_state(chain: Chain, resets: float, max_separation: int | None) -> Experiment:
    """The experiment of one seed, in which each particle is reset about `resets` times."""
    return Experiment(chain, resets * reset_time(chain), max_separation)


def lineages(chain: Chain, resets: float) -> Call:
    """The call that traces lineages. It costs about as much as a steady state, up to a limit."""
    trials = int(min(max(resets / 100, 100), _AMPLE_LINEAGES))
    heaviness = max(even_moments(chain)[2, 0] / 6, 1)  # heavy tails need more trials
    more = round(min(heaviness, 100)) * max(trials, int(resets / 160))
    counts = {"trials": trials, "shift_trials": min(more, round(2 * _AMPLE_LINEAGES * heaviness))}
    return Call.of("paper.lineages.trace", chain=chain, **counts)
