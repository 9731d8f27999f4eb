"""What one seed measures of one variation. Each row of an array is an independent batch."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.stats import kendalltau

from nested_resetting import Chain
from nested_resetting.simulation import sample, trajectory

Floats = NDArray[np.float64]

BATCHES, BINS = 32, 25
FORWARD_SHARE = 0.1  # of the draws, since a realisation from the start costs far more
UNSETTLED = 1e-4  # roughly the chance that a forward draw still depends on the start
LONGEST_WAIT = 2000  # mean intervals; a model that settles later gets no forward draws
_AROUND = np.linspace(-0.03, 0.03, 13)  # shares of the pilot sample, about each of its quartiles
_PILOT_SEED = 0  # all seeds share one pilot sample, so that their bins are the same


def measure(chain: Chain, draws: int, seed: int) -> dict[str, Floats]:
    """Statistics of the steady state, and the same from realisations that ran forward into it."""
    pilot = _positions(chain, 20_000, _PILOT_SEED)
    quartiles, edges = np.quantile(pilot, [0.25, 0.5, 0.75], axis=0), _bin_edges(pilot)
    marks = np.quantile(pilot, np.add.outer([0.25, 0.75], _AROUND), axis=0)
    size, time, batches = math.ceil(draws / BATCHES), settling_time(chain), []
    for own_seed in np.random.default_rng(seed).integers(2**63, size=BATCHES):
        x = _positions(chain, size, own_seed)
        batch = _statistics(x, quartiles[1], edges) | {"backward": _shares(x, quartiles)}
        batch |= _without_bias(x, marks, batch["rank_correlations"])
        if time < math.inf:
            x = _positions(chain, math.ceil(FORWARD_SHARE * size), own_seed, time)
            batch["forward"] = _shares(x, quartiles)
        batches.append(batch | {"draws": np.array(size), "time": np.array(time)})
    layout = {"centres": quartiles[None, 1], "edges": edges[None], "marks": marks[None]}
    return {name: np.array([batch[name] for batch in batches]) for name in batches[0]} | layout


def _positions(chain: Chain, size: int, seed: int, time: float | None = None) -> Floats:
    """Draw positions as [draw, particle]. Of a state with components, the first is the position.

    The time is given as a list, since a single one might be drawn backward as the steady state is.
    """
    times = None if time is None else [time]
    return sample(chain, size, seed, time=times, cores=1).reshape(size, chain.length, -1)[..., 0]


def first_of_pairs(length: int) -> int:
    """The particle n whose correlations with all later ones are measured."""
    return max(1, length // 4)


class _Age:
    """A motion whose position is the time since the lineage left the source."""

    def step(self, state: Floats, dt: Floats, rng: np.random.Generator) -> Floats:
        return state + dt


def settling_time(chain: Chain) -> float:
    """When the start is forgotten, or inf if that takes too long.

    First the clocks must fall out of step. If their intervals have the relative variance c, the
    common rhythm fades as exp(-2 pi^2 c r t), and so never for periodic clocks. After that, a value
    must have had the time to come down the whole chain, which partial resets make longer.
    """
    ticks = trajectory(Chain(1, clock=chain.clock), 1e4, _PILOT_SEED, 1e4).reset_times
    scatter = np.diff(ticks).var()
    if not scatter:
        return math.inf
    ageing = Chain(chain.length, motion=_Age(), clock=chain.clock)
    ages = sample(ageing, round(10 / UNSETTLED), _PILOT_SEED, nodes=chain.length, cores=1)
    wait = -math.log(UNSETTLED) / (2 * math.pi**2 * scatter) + np.quantile(ages, 1 - UNSETTLED)
    wait /= chain.jump.fraction
    return math.ceil(wait) / chain.reset_rate if wait <= LONGEST_WAIT else math.inf


def _bin_edges(pilot: Floats) -> Floats:
    """The bins of the first and the last particle. They leave out the far tails."""
    least, low, high, most = np.quantile(pilot[:, [0, -1]], [0.001, 0.25, 0.75, 0.999], axis=0)
    reach = 4 * (high - low)
    return np.linspace(np.maximum(least, low - reach), np.minimum(most, high + reach), BINS + 1).T


@np.errstate(over="ignore", invalid="ignore")  # the powers of a Lévy flight may overflow
def _statistics(x: Floats, centres: Floats, edges: Floats) -> dict[str, Floats]:
    """The moments are taken about `centres`, so that a far-off source loses no digits."""
    y, first = x - centres, first_of_pairs(x.shape[1]) - 1
    squares, ranks = y * y, np.empty(x.T.shape)
    np.put_along_axis(ranks, np.argsort(x.T), np.arange(len(x)) - (len(x) - 1) / 2, axis=1)
    counts = [np.histogram(x[:, n], own)[0] for n, own in zip((0, -1), edges, strict=True)]
    return {
        "powers": np.array([power.mean(axis=0) for power in (y, squares, squares * squares)]),
        "products": (y * y[:, first, None]).mean(axis=0),
        "rank_correlations": (ranks * ranks[first]).sum(axis=1) / np.square(ranks[first]).sum(),
        "bins": np.array(counts) / len(x),
    }


def _without_bias(x: Floats, marks: Floats, spearman: Floats) -> dict[str, Floats]:
    """The shares of the draws below each mark, and unbiased estimates of Spearman's rho.

    The shares give the quartiles of all batches together. For k draws, the mean of a batch's rank
    correlation is ((k - 2) rho + 3 tau) / (k + 1), where tau is Kendall's.
    """
    first, count = x[:, first_of_pairs(x.shape[1]) - 1], len(x)
    taus = np.array([kendalltau(first, other).statistic for other in x.T])
    return {
        "below": np.array([[(x < mark).mean(axis=0) for mark in side] for side in marks]),
        "rank_correlations": ((count + 1) * spearman - 3 * taus) / (count - 2),
    }


def _shares(x: Floats, quartiles: Floats) -> Floats:
    """Chances, which have an error bar however heavy the tails are. `tables.EVENTS` names them."""
    above, inside = x > quartiles[1], (quartiles[0] < x) & (x < quartiles[2])
    return np.hstack([above, inside, above[:, 1:] == above[:, :-1]]).mean(axis=0)
