"""The independent check of each column in the outlook's tables."""

import math
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev
from scipy.special import entr, xlogy

from nested_resetting.exact.chains import characteristic
from nested_resetting.judging.independent import ages, binomials, recount
from nested_resetting.judging.independent.panels import halving, on_panels
from nested_resetting.judging.independent.table_claims import Check, by_particle
from nested_resetting.measurement.observations import Observations
from nested_resetting.model import Chain
from nested_resetting.storage.tables import Table
from nested_resetting.studies.outlook import backward_equation, fixed
from nested_resetting.studies.outlook.tables import (
    OPTIMUM_DEGREE,
    is_trusted_share,
    shortfall_of_means,
)
from nested_resetting.validation import Floats, Integers

Columns = dict[str, Any]


def checks(run: Observations) -> dict[str, Check]:
    """The check of each table, by the table's name."""
    theory, means, shares = exact_checks(), _checks_of_means(run), _checks_of_probabilities(run)
    trusted = {"trusted": shortfall_of_means(run) <= 1}

    def check_of(name: str) -> Check:
        parts = [each[name] for each in (theory, means, shares) if name in each]
        start = trusted if name in means else {}
        return lambda table: start | {k: v for part in parts for k, v in part(table).items()}

    return {name: check_of(name) for name in theory | means | shares}


def exact_checks() -> dict[str, Check]:
    chain = Chain(int(fixed.EXTREME_LENGTHS[-1]))

    def passages(n: Floats, targets: Floats, jumps_count: Any) -> Floats:
        return np.vectorize(_passage_time)(n, targets, jumps_count)

    def bounds(table: Table) -> Columns:
        each = np.array(
            [ages.tail(chain, n, table["x"]) for n in range(1, table["length"].max() + 1)]
        )
        own = table["length"] - 1, np.arange(each.shape[1])
        return {"lower": each[own], "upper": np.cumsum(each, axis=0)[own]}

    def by_message(curve: Any) -> Check:
        def check(table: Table) -> Columns:
            cases = zip(table["message"], table["n"].tolist(), strict=True)
            return {
                "exact": np.array([curve(Chain(n, source=fixed.MESSAGES[m]), n) for m, n in cases])
            }

        return check

    lines: dict[str, Check] = {
        "entropy_by_noise": _entropy_production,
        "information": by_message(_information),
        "reach": by_message(lambda chain, n: math.sqrt(ages.variance_and_kurtosis(chain, n)[0])),
        "mistakes": lambda t: {
            "message": np.full(len(t["n"]), "bit"),
            "exact": by_particle(t, lambda n, _: ages.tail(chain, n, np.ones(1)), "n"),
        },
    }
    return {
        **lines,
        **{f"{name}_exact": check for name, check in lines.items()},
        "entropy_by_length": _entropy_production,
        "passage_pair": lambda t: {"exact": passages(t["n"], t["target"], t["jumps_count"])},
        "passage_rates_exact": lambda t: {
            "exact": passages(t["n"], fixed.SWEPT_TARGET * np.sqrt(t["rate"]), True) / t["rate"]
        },
        "maximum": lambda t: {"independent": _independent_maxima(chain)[t["length"] - 1]},
        "maximum_pair": lambda _: {"exact": _pair_maximum(chain)},
        "maximum_tail": bounds,
    }


def _checks_of_means(run: Observations) -> dict[str, Check]:
    targets, messages = np.array(run.arguments["targets"]), list(fixed.MESSAGES)

    def means(name: str, *places: Any) -> Floats:
        return np.asarray(run[f"sums/{name}"][:, *places] / len(run.seeds))

    def passage(t: Table) -> Columns:
        quickest = [t["simulated"][t["target"] == target].min() for target in t["target"]]
        found = recount.of_means(means("passage", _places(targets, t["target"]), t["n"] - 1))
        return found | {"best": t["simulated"] == quickest}

    def pair(t: Table) -> Columns:
        rows = _places(targets, t["target"]), t["n"] - 1
        either = np.where(t["jumps_count"] == 1, means("passage", *rows), means("touch", *rows))
        return recount.of_means(either)

    def optima(t: Table) -> Columns:
        found = recount.columns(_optima, means("by_rate", slice(None), t["n"] - 1))
        (rate, time), error = found["simulated"][0].T, found["error"][0][:, 0]
        return {"rate": rate, "time": time, "error": (error, rate)}  # the table's rates have a grid

    def by_message(name: str, t: Table) -> Floats:
        rows = [messages.index(m) if m in messages else len(messages) for m in t["message"]]
        return means(name, rows, _places(fixed.INFORMED, t["n"]))

    def entropy(t: Table) -> Columns:
        return recount.of_means(
            means("entropy") @ (np.arange(fixed.ENTROPY_LENGTH)[:, None] < t["length"])
        )

    return {
        "passage": passage,
        "passage_pair": pair,
        "passage_rates": lambda t: recount.of_means(
            means("by_rate", _places(fixed.SWEPT_RATES, t["rate"]), t["n"] - 1)
        ),
        "passage_optima": optima,
        "maximum": lambda t: recount.of_means(
            means("maximum", _places(fixed.EXTREME_LENGTHS, t["length"]))
        ),
        "maximum_pair": lambda _: recount.of_means(
            means("maximum", _places(fixed.EXTREME_LENGTHS, np.array([2])))
        ),
        "entropy_by_length": entropy,
        "entropy_by_noise": lambda t: recount.of_means(
            means("by_noise", _places(fixed.NOISES, t["noise"]))
        ),
        "information": lambda t: recount.columns(
            lambda x, moved: _binned_entropy(x) - _binned_entropy(moved),
            *(by_message(name, t) for name in ("positions", "displacements")),
        ),
        "reach": lambda t: recount.columns(np.sqrt, by_message("squares", t)),
        "mistakes": lambda t: recount.of_means(means("mistakes", _places(fixed.INFORMED, t["n"]))),
    }


def _checks_of_probabilities(run: Observations) -> dict[str, Check]:
    waiting, maxima, holders = (
        run[f"sums/{name}"].sum(axis=0) for name in ("waiting", "maxima", "holders")
    )
    edges, draws = fixed.MAXIMUM_EDGES, int(maxima[0].sum())

    def shares(counts: np.ndarray, trials: int, width: float = 1.0) -> Columns:
        trusted = is_trusted_share(counts, trials)
        return recount.of_counts(counts, trials, width) | {"trusted": trusted}

    def from_bin(histograms: np.ndarray, first: Integers) -> np.ndarray:
        return np.array([row[start:].sum() for row, start in zip(histograms, first, strict=True)])

    def survival(t: Table) -> Columns:
        counts = from_bin(waiting[t["n"] - 1], _places(fixed.TAIL_TIMES, t["rt"]))
        found = shares(counts, int(waiting[0].sum()))
        return found | {"trusted": found["trusted"] | (t["rt"] == 0)}

    def chains(t: Table) -> Integers:
        return _places(fixed.BINNED_LENGTHS, t["length"])

    def density(t: Table) -> Columns:
        bins, middles = recount.bins_at(edges, t["x"])
        return middles | shares(maxima[chains(t), 1 + bins], draws, edges[1] - edges[0])

    return {
        "passage_tail": survival,
        "maximum_density": density,
        "maximum_tail": lambda t: shares(
            from_bin(maxima[chains(t)], 1 + _places(edges, t["x"])), draws
        ),
        "holders": lambda t: shares(holders[chains(t), t["n"] - 1], draws),
    }


def _places(grid: np.ndarray, values: np.ndarray) -> Integers:
    """The place of each value in the grid. A value that is not there raises a `KeyError`."""
    place = {value: k for k, value in enumerate(grid.tolist())}
    return np.array([place[value] for value in values.tolist()], np.int64)


def _binned_entropy(counts: Floats) -> Floats:
    """The entropy of a histogram, extrapolated to narrow bins from two widths of bin."""
    shares = counts / counts.sum(axis=-1, keepdims=True)
    pairs = np.add.reduceat(shares, [0, *range(1, shares.shape[-1], 2)], axis=-1)
    fine, coarse = (-xlogy(each, each).sum(axis=-1) for each in (shares, pairs))
    return np.asarray(fine + (fine - coarse) / 3)


def _optima(times: Floats) -> Floats:
    """From times as [sample, rate, particle] to each minimum, as [sample, particle, rate or time].

    The fit is in Chebyshev's polynomials, and its minimum is found at a root of the derivative.
    """

    def minimum(curve: Floats) -> Floats:
        fit = Chebyshev.fit(np.log(fixed.SWEPT_RATES), np.log(curve), OPTIMUM_DEGREE)
        candidates = np.clip(np.append(fit.deriv().roots().real, fit.domain), *fit.domain)
        return np.exp([best := candidates[np.argmin(fit(candidates))], fit(best)])

    return np.array([[minimum(curve) for curve in sample.T] for sample in times])


@cache
def _passage_time(n: int, target: float, jumps_count: bool) -> float:
    """The mean time. For particle 1 it follows from the chance to arrive before the next reset."""
    if n == 2:
        return backward_equation.mean_time(target, bool(jumps_count))
    arrives = 2 * ages.tail(Chain(1), 1, np.array([target]))[0]
    return float((1 - arrives) / arrives)


def _independent_maxima(chain: Chain) -> Floats:
    x, weights = on_panels(halving(256.0, 2.0))
    beyond = np.array([ages.tail(chain, n, x) for n in chain.nodes])
    return np.asarray(
        (-np.expm1(np.log1p(-beyond).cumsum(axis=0)) - beyond.cumprod(axis=0)) @ weights
    )


def _pair_maximum(chain: Chain) -> float:
    """The mean maximum <|x_1 - x_2|> / 2 of a pair, from its characteristic function."""
    q, weights = on_panels(halving(2.0**24, 0.25))
    waves = np.array([characteristic.of_pair(chain, 1, 2, k, -k).real for k in q])
    return float(weights @ ((1 - waves) / q**2) / math.pi)


def _entropy_production(table: Table) -> dict[str, Any]:
    """The rate as a sum over links, from the mean square distance between neighbours."""
    n = np.arange(1, table["length"].max() + 1)
    together = binomials.correlations(Chain(1), n, np.ones_like(n)) * np.sqrt(n * (n + 1))
    squares = np.cumsum(np.append(1, 2 * n + 1 - 2 * together))[table["length"] - 1]
    return {"exact": (squares * (2 / table["noise"] ** 2 + 1) - table["length"]) / 2}


def _information(chain: Chain, n: int) -> float:
    x, weights = on_panels(np.append(0, halving(128.0, 1.0) + 1))
    from_point = Chain(n)
    return float(
        2 * weights @ (entr(ages.density(chain, n, x)) - entr(ages.density(from_point, n, x)))
    )
