"""The tables of the paper's open questions. Lengths are in units of sqrt(D/r), and times of 1/r."""

from typing import Any

import numpy as np
from scipy.special import entr

from nested_resetting import exact
from nested_resetting.exact.chains import chain_particle
from nested_resetting.exact.chains.extremes import independent_maxima, pair_maximum, tails
from nested_resetting.measurement import trust
from nested_resetting.measurement.estimate import Estimate, jackknife_of_means
from nested_resetting.measurement.observations import Observations
from nested_resetting.model import Chain
from nested_resetting.storage.tables import Table, stacked, table
from nested_resetting.studies.outlook import fixed
from nested_resetting.validation import Floats

OPTIMUM_DEGREE = 5
_PAIR = np.array([1, 2])


def tabulate(outlook: Observations) -> dict[str, Table]:
    found = _passages(outlook) | _extremes(outlook) | _entropy(outlook) | _information(outlook)
    trusted = shortfall_of_means(outlook) <= 1
    return {name: _with_trust_last(rows, trusted) for name, rows in found.items()}


def mean_of(outlook: Observations, sums: Floats) -> Estimate:
    return jackknife_of_means(np.asarray, sums / len(outlook.seeds))


def shortfall_of_means(outlook: Observations) -> float:
    """The shortfall of all the means, taken from those that have the fewest trials.

    Those have a tenth of the trials, and no tail is heavier than that of a kurtosis of 6.
    """
    return float(trust.of_powers(6, outlook.arguments["trials"] * len(outlook.seeds) / 10))


def is_trusted_share(counts: np.ndarray, totals: Any) -> np.ndarray:
    return np.asarray(trust.of_probabilities(counts / totals, totals) <= 1)


def _measured(estimate: Estimate, **keys: Any) -> Table:
    return table(**keys, simulated=estimate.value, error=estimate.error)


def _shares(counts: np.ndarray, totals: np.ndarray, **keys: Any) -> Table:
    """Probabilities from independent trials, with binomial errors, where enough were counted."""
    share = counts / totals
    rows = _measured(Estimate(share, np.sqrt(share * (1 - share) / totals)), **keys)
    rows |= table(trusted=is_trusted_share(counts, totals))
    return {name: column[counts.ravel() >= trust.FOR_COUNTS] for name, column in rows.items()}


def _with_trust_last(rows: Table, trusted: bool) -> Table:
    """A table of means gets the column `trusted`. A table of probabilities has one already."""
    if "error" not in rows:
        return rows
    return table(
        **{k: v for k, v in rows.items() if k != "trusted"}, trusted=rows.get("trusted", trusted)
    )


def _beside(measured: Estimate, expected: Any) -> Table:
    return table(simulated=measured.value, error=measured.error, exact=expected)


def _at_least(counts: np.ndarray) -> np.ndarray:
    return np.cumsum(counts[:, ::-1], axis=1)[:, ::-1]


def _passages(outlook: Observations) -> dict[str, Table]:
    targets = np.array(outlook.arguments["targets"])[:, None]
    times, swept = mean_of(outlook, outlook["sums/passage"]), 1 + np.arange(fixed.SWEPT_LENGTH)
    best = times.value == times.value.min(axis=1, keepdims=True)
    rates = np.geomspace(
        fixed.SWEPT_RATES[0], fixed.SWEPT_RATES[-1], 2 * len(fixed.SWEPT_RATES) - 1
    )
    curves = [exact.mean_first_passage(Chain(2, 1, r), _PAIR, fixed.SWEPT_TARGET) for r in rates]
    optima = jackknife_of_means(_optima, outlook["sums/by_rate"] / len(outlook.seeds))
    waiting = _at_least(outlook["sums/waiting"].sum(axis=0))
    survival = _shares(waiting, waiting[:, :1], n=swept[:, None], rt=fixed.TAIL_TIMES)
    survival["trusted"] |= survival["rt"] == 0  # at the start, the probability is exactly 1
    return {
        "passage": _measured(times, target=targets, n=1 + np.arange(best.shape[1]), best=best),
        "passage_pair": stacked(
            table(jumps_count=count, target=targets, n=_PAIR)
            | _beside(
                mean_of(outlook, means), exact.mean_first_passage(Chain(2), _PAIR, targets, count)
            )
            for count, means in (
                (True, outlook["sums/passage"][..., :2]),
                (False, outlook["sums/touch"]),
            )
        ),
        "passage_rates": _measured(
            mean_of(outlook, outlook["sums/by_rate"]), rate=fixed.SWEPT_RATES[:, None], n=swept
        ),
        "passage_rates_exact": table(rate=rates[:, None], n=_PAIR, exact=curves),
        "passage_optima": table(
            n=swept, rate=optima.value[0], error=optima.error[0], time=optima.value[1]
        ),
        "passage_tail": survival,
    }


def _optima(times: Floats) -> Floats:
    """Each particle's optimal reset rate and its time, from a quintic fit to the logarithms."""
    logs = np.log(fixed.SWEPT_RATES)
    fine = np.linspace(logs[0], logs[-1], 20_001)
    curves = np.vander(fine, OPTIMUM_DEGREE + 1) @ np.polyfit(logs, np.log(times), OPTIMUM_DEGREE)
    return np.exp([fine[curves.argmin(axis=0)], curves.min(axis=0)])


def _extremes(outlook: Observations) -> dict[str, Table]:
    lengths, edges = fixed.BINNED_LENGTHS[:, None], fixed.MAXIMUM_EDGES
    means, counts = (
        mean_of(outlook, outlook["sums/maximum"][:, 1:]),
        outlook["sums/maxima"].sum(axis=0),
    )
    total, width, shown = counts[0].sum(), edges[1] - edges[0], fixed.EXTREME_LENGTHS[1:]
    density = _shares(counts[:, 1:-1], total, length=lengths, x=edges[:-1] + width / 2)
    beyond = _shares(
        _at_least(counts)[:, 1:][:, edges >= 0], total, length=lengths, x=edges[edges >= 0]
    )
    each = tails(Chain(int(lengths.max())), beyond["x"])
    own = beyond["length"] - 1, np.arange(len(beyond["x"]))
    return {
        "maximum": _measured(means, length=shown)
        | {"independent": independent_maxima(Chain(int(shown[-1])))[shown - 1]},
        "maximum_pair": _beside(means[0], pair_maximum(Chain(2))),
        "maximum_density": density
        | {name: density[name] / width for name in ("simulated", "error")},
        "maximum_tail": beyond | {"lower": each[own], "upper": np.cumsum(each, axis=0)[own]},
        "holders": _shares(
            outlook["sums/holders"].sum(axis=0),
            total,
            length=lengths,
            n=1 + np.arange(lengths.max()),
        ),
    }


def _entropy(outlook: Observations) -> dict[str, Table]:
    noise = outlook.arguments["copy_noise"]
    lengths, fine = (
        1 + np.arange(fixed.ENTROPY_LENGTH),
        np.geomspace(min(fixed.NOISES), max(fixed.NOISES), 61),
    )

    def by_noise(noises: np.ndarray) -> Floats:
        return np.array(
            [exact.entropy_production(Chain(fixed.NOISE_LENGTH, copy_noise=e)) for e in noises]
        )

    by_length = np.array(
        [exact.entropy_production(Chain(int(n), copy_noise=noise)) for n in lengths]
    )
    return {
        "entropy_by_length": table(length=lengths, noise=noise)
        | _beside(mean_of(outlook, outlook["sums/entropy"].cumsum(axis=1)), by_length),
        "entropy_by_noise": table(length=fixed.NOISE_LENGTH, noise=fixed.NOISES)
        | _beside(mean_of(outlook, outlook["sums/by_noise"]), by_noise(fixed.NOISES)),
        "entropy_by_noise_exact": table(
            length=fixed.NOISE_LENGTH, noise=fine, exact=by_noise(fine)
        ),
    }


def binned_information(positions: Floats, displacements: Floats) -> Floats:
    """I = h(x) - h(x - draw), from the shares in bins, with an overflow bin at each end.

    The bins' width cancels between the two entropies, but leaves a bias that grows as its square.
    Bins that are twice as wide have four times as much, which tells how much to take off.
    """

    def entropy(shares: Floats) -> Floats:
        inner = shares[..., 1:-1]
        fine, coarse = (
            entr(part).sum(axis=-1) for part in (inner, inner[..., ::2] + inner[..., 1::2])
        )
        return np.asarray((4 * fine - coarse) / 3 + entr(shares[..., [0, -1]]).sum(axis=-1))

    return entropy(positions) - entropy(displacements)


def _information(outlook: Observations) -> dict[str, Table]:
    n, messages = fixed.INFORMED, np.array(list(fixed.MESSAGES))[:, None]
    chains = [Chain(int(n[-1]), source=source) for source in fixed.MESSAGES.values()]
    every, count = np.array(chains[0].nodes), outlook["sums/positions"][0, 0, 0].sum()

    def theory(particles: np.ndarray) -> dict[str, Floats]:
        bit = [
            chain_particle.displacement(chains[0], k).tail(np.ones(1))[0]
            for k in particles.tolist()
        ]
        return {
            "information": np.array([exact.information(chain, particles) for chain in chains]),
            "reach": np.sqrt([exact.variance(chain, particles) for chain in chains]),
            "mistakes": np.array(bit),
        }

    lines = theory(every)
    measured = {
        "information": jackknife_of_means(
            binned_information,
            outlook["sums/positions"] / count,
            outlook["sums/displacements"] / count,
        ),
        "reach": jackknife_of_means(np.sqrt, outlook["sums/squares"] / len(outlook.seeds)),
        "mistakes": mean_of(outlook, outlook["sums/mistakes"]),
    }
    tables = {}
    for name, line in lines.items():
        message = messages if line.ndim > 1 else "bit"
        tables[name] = table(message=message, n=n) | _beside(measured[name], line[..., n - 1])
        tables[f"{name}_exact"] = table(message=message, n=every, exact=line)
    return tables
