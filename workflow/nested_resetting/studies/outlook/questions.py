"""One seed's simulations for the paper's open questions. docs/outlook.md explains each."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from nested_resetting.measurement.grid import BATCHES
from nested_resetting.measurement.pooling import pooled_by_adding
from nested_resetting.model import Chain
from nested_resetting.simulation.compiled.accumulators import add_histograms
from nested_resetting.simulation.compiled.backward import Sampler
from nested_resetting.simulation.compiled.forward import Process
from nested_resetting.simulation.compiled.passage import Racer
from nested_resetting.simulation.shared.long_calls import Advance, share_out
from nested_resetting.simulation.shared.part import Part
from nested_resetting.simulation.shared.passage_rule import PassageRule
from nested_resetting.simulation.shared.routes import routes_of
from nested_resetting.simulation.shared.streams import AnyPurpose, Stream, stream
from nested_resetting.studies.outlook import fixed
from nested_resetting.validation import Floats

Streams = Callable[..., Stream]  # the same key gives the same numbers again
Arrays = dict[str, Any]


class Purpose(AnyPurpose):
    OUTLOOK = 9


@pooled_by_adding
def explore(
    chain_length: int,
    targets: Sequence[float],
    copy_noise: float,
    trials: int,
    seed: int,
) -> Arrays:
    """Simulate all four questions, in batches b. Means are those of one seed, and add over seeds.

    Returns these arrays, whose names all begin with "sums/":
        passage[b, target, n - 1]: The mean first-passage time, if jumps count.
        touch[b, target, n - 1]: The same if jumps do not count, for two particles.
        by_rate[b, rate, n - 1]: The mean first-passage time at other reset rates.
        waiting[b, n - 1, k]: The first passages between the tail times k and k + 1, or later.
        maximum[b, length]: The mean of the largest position.
        maxima[b, binned length, bin]: Its histogram, with an overflow bin at each end.
        holders[b, binned length, n - 1]: How often each particle was the largest.
        entropy[b, n - 1]: The log-ratios of particle n's jumps, for each unit of time.
        by_noise[b, noise]: The log-ratios of a whole chain.
        positions[b, message, particle, bin]: The histogram of a position.
        displacements[b, message, particle, bin]: That of its distance from its source draw.
        squares[b, message, particle]: The mean of x^2.
        mistakes[b, particle]: How often x has the other sign than a one-bit draw.
    """
    questions: tuple[Callable[[int, Streams], Arrays], ...] = (
        partial(_passages, chain_length, targets),
        _extremes,
        partial(_entropy, copy_noise),
        _information,
    )

    def batch(number: int, advance: Advance) -> Arrays:
        found: Arrays = {}
        for part, question in enumerate(questions):
            streams = partial(stream, seed, Purpose.OUTLOOK, number, part)
            found |= question(trials, streams)
            advance(1 / 4)
        return found

    batches = share_out([partial(batch, b) for b in range(BATCHES)], BATCHES, cores=1, bar=False)
    return {f"sums/{name}": np.array([each[name] for each in batches]) for name in batches[0]}


def _per_batch(trials: int, share: float) -> int:
    return max(2, round(share * trials / BATCHES))


def _passages(length: int, targets: Sequence[float], trials: int, streams: Streams) -> Arrays:
    rng = streams()

    def times(chain: Chain, target: float, share: float = 1.0, jumps_count: bool = True) -> Floats:
        out = np.empty((_per_batch(trials, share), chain.length))
        racer = Racer(Part.whole(chain, np.arange(chain.length)), PassageRule(target, jumps_count))
        racer.fill(out, rng, math.inf, lambda _: None)
        return out

    swept, edges = Chain(fixed.SWEPT_LENGTH), np.append(fixed.TAIL_TIMES, np.inf)
    return {
        "passage": [times(Chain(length), at).mean(axis=0) for at in targets],
        "touch": [times(Chain(2), at, 0.25, False).mean(axis=0) for at in targets],
        "by_rate": [
            times(replace(swept, reset_rate=rate), fixed.SWEPT_TARGET, 0.25).mean(axis=0)
            for rate in fixed.SWEPT_RATES
        ],
        "waiting": [np.histogram(t, edges)[0] for t in times(swept, fixed.SWEPT_TARGET).T],
    }


def _extremes(trials: int, streams: Streams) -> Arrays:
    """The first particles of a chain are a shorter chain. The longest are drawn less often."""
    rng, binned = streams(), fixed.BINNED_LENGTHS

    def draws(length: int, share: float) -> Floats:
        chain, out = Chain(length), np.empty((_per_batch(trials, share), length))
        Sampler(routes_of(chain.wiring), chain.source, rng).fill(out, lambda _: None)
        return out

    short, long = draws(int(binned[-1]), 2), draws(int(fixed.EXTREME_LENGTHS[-1]), 0.1)
    edges = [-np.inf, *fixed.MAXIMUM_EDGES, np.inf]
    return {
        "maximum": [
            (short if n <= binned[-1] else long)[:, :n].max(axis=1).mean()
            for n in fixed.EXTREME_LENGTHS
        ],
        "maxima": [np.histogram(short[:, :n].max(axis=1), edges)[0] for n in binned],
        "holders": [np.bincount(short[:, :n].argmax(axis=1), minlength=binned[-1]) for n in binned],
    }


def _entropy(copy_noise: float, trials: int, streams: Streams) -> Arrays:
    """Sum the log-ratios of the jumps. `before` and `after` are distances from what is copied."""
    rng, duration = streams(), _per_batch(trials, 2)

    def rates(chain: Chain) -> Floats:
        process, sums = Process(chain.wiring, chain.source, rng), np.zeros(chain.length)
        process.advance(1, chain.memory_time)
        for block in process.blocks(duration, 1.0):
            after, before = block.noise
            ratios = (before**2 - after**2) / (2 * chain.copy_noise**2)
            sums += np.bincount(chain.wiring.copier[block.edges], ratios, chain.length)
        return sums / duration

    return {
        "entropy": rates(Chain(fixed.ENTROPY_LENGTH, copy_noise=copy_noise)),
        "by_noise": [rates(Chain(fixed.NOISE_LENGTH, copy_noise=e)).sum() for e in fixed.NOISES],
    }


def _information(trials: int, streams: Streams) -> Arrays:
    """A twin that has the same resets but never diffuses carries each lineage's source draw."""
    rows, steps = fixed.INFORMED - 1, _per_batch(trials, 20)
    edges = fixed.INFORMATION_RANGE * np.linspace(-1, 1, fixed.INFORMATION_BINS + 1)
    bins = np.arange(len(rows)), np.sqrt(2.0 * fixed.INFORMED + 1), edges
    positions, displacements = np.zeros(
        (2, len(fixed.MESSAGES), len(rows), len(edges) + 1), np.int64
    )
    squares, mistakes = np.zeros((2, len(fixed.MESSAGES), len(rows)))
    for k, source in enumerate(fixed.MESSAGES.values()):
        chain = Chain(int(fixed.INFORMED[-1]), source=source)
        still = replace(chain.wiring, diffusion=np.zeros(chain.length))
        twins = [Process(wiring, source, streams(k)) for wiring in (chain.wiring, still)]
        for twin in twins:
            twin.advance(1, chain.memory_time)
        for pair in zip(*(twin.blocks(steps, 1.0) for twin in twins), strict=True):
            x, draw = (block.samples[rows] for block in pair)
            add_histograms(x, *bins, positions[k])
            add_histograms(x - draw, *bins, displacements[k])
            squares[k] += (x * x).sum(axis=1) / steps
            mistakes[k] += (x * draw < 0).sum(axis=1) / steps
    return {
        "positions": positions,
        "displacements": displacements,
        "squares": squares,
        "mistakes": mistakes[list(fixed.MESSAGES).index("bit")],
    }
