"""Rough estimates of the time that a simulation takes on one core, and of its memory.

docs/performance.md has the measured speeds.
"""

import math

import numpy as np

from nested_resetting.measurement.experiment import HIGHEST_ORDER, Experiment
from nested_resetting.measurement.grid import BINS, WATCHED, reset_time
from nested_resetting.measurement.sizes import PRODUCT, RESET
from nested_resetting.measurement.tails import variances
from nested_resetting.model import Chain, Model, Network, Source
from nested_resetting.validation import Floats, Integers

HOP, _PASSAGE_RESET = 4e-8, 4e-8  # seconds per hop of a lineage, and per reset in a first passage
STRETCH, TICK = 1e-7, 2e-8  # seconds per stretch of any motion, and per tick of any clock
# Seconds of the compiled engine: for a step of diffusion and one of a Lévy flight, for drawing a
# reset without and with a queue of clocks, and for starting a node.
_STEP, _FLIGHT, _DRAWN, _QUEUED, _START = 6e-9, 7e-8, 4e-9, 3e-8, 2e-9
_HOP_TOGETHER, _BRANCH = 1e-8, 3e-8  # seconds per hop with a shared clock, and per branch of a tree
_AGES = np.geomspace(1e-3, 1e300, 3000)  # a grid of a clock's ages, in mean intervals
_TRIES = np.geomspace(1e-60, 1e240, 3000)  # a grid of a lineage's ages, in units of their mean
_TRIED = 16  # nodes whose passages are estimated, if the youngest lineage alone does not tell
_PHASES = 10_000  # looks, after which their phases are taken to repeat
_IN_CACHE = 50_000  # nodes that fit the processor's cache; with more, a hop is slower
_CALL = 3e-5  # seconds in Python, to start the forward process from a draw


def of_experiment(experiment: Experiment) -> float:
    """The seconds that carrying out the experiment takes."""
    size, unit = len(experiment.model.nodes), reset_time(experiment.model)
    products = (
        size * (experiment.max_separation or 0) + len(experiment.lags) * min(size, WATCHED) ** 2
    )
    each = PRODUCT * products
    if experiment.backward:
        lagging = _CALL + RESET * size * experiment.lags[-1] / unit if experiment.lags else 0.0
        return experiment.duration / unit * (each + lagging + of_draw(experiment.model))
    return RESET * experiment.resets + experiment.duration / unit * each


def bytes_of(experiment: Experiment) -> float:
    """The bytes of memory that the running sums of a run take."""
    grid, size = experiment.grid, len(experiment.model.nodes)
    columns = (experiment.max_separation or 0) + 1 + HIGHEST_ORDER + len(grid.anchors)
    return (
        8.0
        * grid.batches
        * (size * columns + len(grid.binned) * BINS + len(experiment.lags) * WATCHED**2)
    )


def of_draw(model: Model, chosen: Integers | None = None) -> float:
    """The seconds that one draw of the steady state takes, for the chosen nodes or for all.

    Lineages merge on their way, so a lineage that starts J copies from the source makes only about
    sqrt(J) hops of its own. A few lineages that start far apart make more hops each, since they
    take long to meet.
    """
    copies = _copies(model)
    if model.clock.is_shared:  # lineages that hop together may never meet
        return HOP * float(copies[slice(None) if chosen is None else chosen].sum())
    hops = float(copies.max() + np.sqrt(copies).sum())
    if chosen is None or len(chosen) == len(copies):
        return HOP * hops
    few = float(copies[chosen].max()) * (1 + math.log(len(chosen)))
    return HOP * min(hops, few) * (3 if len(copies) > _IN_CACHE else 1)


def hops(model: Model, chosen: Integers, time: float) -> float:
    """The hops of the chosen nodes' lineages, if they are followed back for this time.

    In the time of k hops, lineages that start side by side merge so often that each makes
    only about 2 sqrt(k) of its own.
    """
    own = model.wiring.total_rates[chosen] * time
    if len(chosen) == len(model.nodes) and not model.clock.is_shared:
        own = np.minimum(own, 2 * np.sqrt(own))
    return min(of_draw(model, chosen) / HOP, float(own.sum()))


def of_lineages(model: Model, chosen: Integers, time: float) -> float:
    """The seconds of one draw in the general engine, from lineages that go back for this time."""
    equation = model.kinetics.motion.equation
    stretch = _BRANCH + (0 if equation and equation.alpha == 2 else _FLIGHT)
    count = hops(model, chosen, time)
    stretches = 2 * len(chosen) + count * bool(model.copy_noise or np.ptp(model.wiring.diffusion))
    return (_HOP_TOGETHER if model.clock.is_shared else HOP) * count + stretch * stretches


def lineages(model: Model) -> tuple[Floats, Floats]:
    """For each node, the mean number of copies along its lineage, and the lineage's mean age.

    The age is the time since the value left the source, and is given for the Poisson clock.
    """
    copies = _copies(model)
    if isinstance(model, Chain):
        return copies, copies / model.reset_rate
    return copies, model.gathered(np.ones(len(copies)))


def _copies(model: Model) -> Floats:
    if isinstance(model, Chain):
        return np.arange(1.0, model.length + 1)
    return model.gathered(model.wiring.total_rates)


def of_idle_ticks(model: Model, chosen: Integers, draws: int) -> float:
    """The seconds per draw that go into clock ticks at which no lineage hops.

    A clock with memory must be simulated tick by tick from one lineage's visit to the next.
    `chosen` holds the indices of the drawn nodes, in rising order. For a heavy-tailed clock, the
    oldest lineage of all `draws` dominates the cost; its age is taken so large that nine runs in
    ten are quicker than the estimate.
    """
    clock, rates = model.clock, model.wiring.total_rates
    if clock.is_memoryless or clock.is_shared:
        return 0.0
    if isinstance(model, Chain):  # beyond the second-last chosen particle, none is visited twice
        rates = rates[: chosen[:-1].max(initial=-1) + 1]
    elif len(chosen) == 1 and not model.has_cycles:
        return 0.0
    copies, ages = (each[chosen].max() for each in lineages(model))
    survival, count = clock.age_survival(_AGES), max(1, draws) * copies
    likely = survival > 0.1 / count
    mean_age = np.trapezoid(survival[likely], _AGES[likely]) + _AGES[likely].max() / count
    visited = min(rates.sum(), rates.max(initial=0) * copies * len(chosen))
    return TICK * float(visited) * float(ages) * float(mean_age)


def of_run(model: Model, resets: float, looks: float, with_bridges: bool = False) -> float:
    """The seconds of one forward run with so many resets, and so many looks at single nodes.

    The methods and the pieces of a simulation follow from this estimate, and so do its numbers.
    """
    kinetics, clock = model.kinetics, model.clock
    steps = looks + resets * (1 if kinetics.copies_whole and not with_bridges else 2)
    if not (kinetics.is_linear and (equation := kinetics.motion.equation)):
        return STRETCH * (steps + len(model.nodes))
    step = (_STEP if equation.alpha == 2 else _FLIGHT) * (1 + with_bridges)
    drawn = _DRAWN if clock.is_memoryless or clock.is_shared else _QUEUED
    return step * steps + drawn * resets + _START * len(model.nodes)


def resets_within(model: Model, duration: float) -> float:
    """The expected number of resets from the start until `duration`.

    The intervals that are longer than the run play no part in it. So a clock whose mean rests on
    rare, long intervals ticks far more often: about t / <min(tau, t)> times, where that mean equals
    the chance that the clock's age is below t.
    """
    if model.clock.is_memoryless:
        return float(model.wiring.rate.sum()) * duration
    rates, counts = np.unique(model.wiring.total_rates, return_counts=True)
    times = np.clip(rates * duration, 1e-9, 1e300)
    ticks = times / np.maximum(1 - model.clock.age_survival(times), 1e-16) - 1
    return float(counts @ np.maximum(ticks, rates * duration))


@np.errstate(all="ignore")
def passage_time(
    model: Model,
    chosen: Integers,
    target: float,
    spacing: float,
    jumps_count: bool,
    first: bool = False,
) -> float:
    """A low estimate of the time that the slowest chosen node, or the `first`, takes to arrive.

    A value that has moved for the time t gets a try of that length, if its lineage is so old. The
    estimate is the least time that such tries take to succeed, for any t. They start from the draw
    that is nearest to the target, unless the very first try, from the start, is likely to succeed.
    `spacing` is the time between two looks.
    """
    (copies, ages), start, kinetics = lineages(model), model.source.centre, model.kinetics
    diffusion, estimates = float(model.wiring.diffusion.max()), []
    by_age = chosen[np.argsort(ages[chosen])]
    for node in (
        by_age[-_TRIED:] if first else by_age[: _TRIED if kinetics.has_several_sources else 1]
    ):
        times, old_enough = ages[node] * _TRIES, _old_enough(model, node, copies[node], spacing)
        nearest, is_beyond = _nearest_draw(
            model,
            chosen if first else np.array([node]),
            target,
            5 * model.copy_noise * copies[node],
        )
        first_try, later_tries = (
            np.nan_to_num(old_enough * kinetics.motion.chance_to_pass(x, target, times, diffusion))
            for x in (start, nearest)
        )
        waiting = max(spacing, ages[node] * kinetics.copies_whole)  # for the first draw
        if (equation := kinetics.motion.equation) and equation.trap:  # it tries again by itself
            waiting = max(spacing, min(waiting, 1 / equation.trap))
        if first_try.max() > 0.5:
            estimates.append(np.min(np.maximum(times, spacing) / first_try))
        elif nearest == target or (is_beyond and jumps_count):
            estimates.append(waiting)
        else:
            estimates.append(np.min(np.maximum(times, waiting) / later_tries))
    return float(max(min(estimates) / len(chosen), spacing) if first else max(estimates))


def _nearest_draw(model: Model, nodes: Integers, target: float, noise: float) -> tuple[float, bool]:
    """The draw nearest to the target that can reach the nodes, and whether any is beyond it."""
    sources, places = [model.source], []
    if isinstance(model, Network) and model.kinetics.has_several_sources:
        from nested_resetting.linalg.graphs import distances  # late, since figures need no SciPy

        upstream = np.flatnonzero(np.isfinite(distances(model.wiring.sparse(), nodes)))
        sources = list({model.source.get(model.nodes[i]) for i in upstream.tolist()} - {None})
    for source in sources:
        centres, reach = np.array([source.centre]), noise + source.reach
        if source.form and source.form.is_discrete:
            centres, reach = np.array(source.form.sites)[:, 0], noise
        places.append(np.clip(target, centres - reach, centres + reach))
    draws = np.concatenate(places)
    is_beyond = (draws - target) * (target - model.source.centre) >= 0
    # A reset that goes part of the way may land anywhere between two draws.
    if not model.kinetics.copies_whole and is_beyond.any() and not is_beyond.all():
        return target, True
    return float(draws[np.argmin(np.abs(draws - target))]), bool(is_beyond.any())


def _old_enough(model: Model, node: int, copies: float, spacing: float) -> Floats:
    """At most the chance that the node's lineage is older than each of _TRIES, in mean ages."""
    clock, share = model.clock, model.kinetics.jump.share_of_the_way
    if not share:  # for all we know, a value outlasts any number of resets
        return np.ones(len(_TRIES))
    # What partial resets leave of earlier intervals adds to the age. For diffusion, squares add.
    left = (1 - share) ** (2 if model.kinetics.is_free else 1)
    inherited = (
        left / max(1 - left, share) * (1 if clock.has_equal_intervals else 1 + 3 * share**0.5)
    )
    own = np.maximum(_TRIES - inherited, 0)
    # One of the lineage's J ages must exceed a share 1 / J of the whole. On a network, a lineage
    # may also make more copies than their mean, whatever the clock.
    longer = np.exp(-own) if not isinstance(model, Chain) and copies > 1 else 0.0
    chances = np.minimum(np.maximum(copies * clock.age_survival(own), longer), 1)
    if clock.has_equal_intervals and spacing and copies == 1:  # the looks have fixed phases
        looks = spacing * model.wiring.total_rates[node] * np.arange(1, _PHASES)
        return np.asarray(
            chances * (own <= np.max(looks - np.floor(looks * (1 + 1e-12)), initial=0))
        )
    return np.asarray(chances)


@np.errstate(divide="ignore", over="ignore")
def of_passage(
    model: Model, chosen: Integers, distance: float, jumps_count: bool, longest: float
) -> float:
    """The seconds that one first-passage trial takes.

    Each particle is approximated by a single resetting particle whose density has the same width.
    """
    wiring = model.wiring
    if isinstance(model, Chain):
        shown = np.unique(chosen)[np.geomspace(1, len(set(chosen)), 32).round().astype(int) - 1]
        ages, rates = (shown + 1) / model.reset_rate, (shown + 1) * model.reset_rate
    else:
        shown, ages = chosen, model.gathered(np.ones(wiring.size))[chosen]
        rates = np.full(len(chosen), wiring.rate.sum())
    own = np.sqrt(wiring.diffusion / wiring.total_rates)[shown]
    widths = np.maximum(np.sqrt(np.abs(variances(model)[shown] - model.source.variance) / 2), own)
    touching = own * wiring.total_rates[shown] / widths  # 2 sqrt(r D) times the density's peak
    near, beyond = _chances(model.source, distance, widths)
    arrival = np.maximum(near * touching, jumps_count * (near / 2 + beyond) / ages)
    times = np.minimum((1 - np.minimum(near, 0.999)) / arrival, longest)
    return _PASSAGE_RESET * (wiring.size + float((times * rates).max()))


def _chances(source: Source, distance: float, widths: Floats) -> tuple[Floats, float]:
    """The mean of exp(-|target - x| / width) over source draws x, and P(x is past the target)."""
    target, form = abs(distance), source.form
    if form and form.is_discrete:
        draws, shares, cell = math.copysign(1, distance) * form.offsets, form.probabilities, 0.0
    else:  # for this estimate, a source of any other form counts as uniform
        std = form.std if form and form.std else math.inf
        draws = np.linspace(-source.reach, source.reach, 401) * (4 if std < math.inf else 1)
        shares = np.exp(-0.5 * (draws / std) ** 2)
        shares, cell = shares / shares.sum(), draws[1] - draws[0]
    gaps = np.maximum(np.abs(target - draws) - cell / 2, 0)
    near = np.exp(-gaps / widths[:, None]) @ shares * widths / (widths + cell / 2)
    return near, float(shares[draws >= target].sum())
