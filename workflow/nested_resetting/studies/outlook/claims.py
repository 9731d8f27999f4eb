"""Our claims about the paper's open questions, and the second route to each of their tables."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev
from scipy.special import entr, stdtrit

from nested_resetting.exact.chains import characteristic
from nested_resetting.judging import ages, binomials, second_route, steady_state
from nested_resetting.judging.evidence import Measure, Sample, binomial_test, student_test, together
from nested_resetting.judging.panels import halving, on_panels
from nested_resetting.judging.second_route import Route, by_particle, no_theory
from nested_resetting.judging.verdict import Claim
from nested_resetting.measurement.estimate import Estimate
from nested_resetting.measurement.grid import BATCHES
from nested_resetting.measurement.observations import Observations
from nested_resetting.model import Chain
from nested_resetting.storage.tables import Table, Tables, rows_where
from nested_resetting.studies.outlook import agreement, backward_equation, fixed
from nested_resetting.studies.outlook.tables import OPTIMUM_DEGREE, mean_of, tabulate
from nested_resetting.validation import Floats

TOLERANCE = 5e-4  # finite differences are the least accurate route
_FEWEST_TRIALS = 20_000  # in all, for the mean of each batch to be Gaussian enough
_SIGNIFICANCE = 1e-7  # for each difference between two places in the chain
_TOO_CLOSE = "Spread outlook.targets further apart, or raise outlook.chain_length."
_HOW = "finite differences for first passages, and Gaussians mixed over an Erlang age"


def claims(
    run: Observations, second: Observations, seeds: Iterable[Observations], tables: Tables
) -> list[Claim]:
    return [
        second_route.claim(tables, tabulate(run), routes(tables["passage_rates"]), TOLERANCE, _HOW),
        *simulated_claims(run, tables),
        *agreement.claims(tables, second),
        steady_state.seeds_claim(seeds),
    ]


def simulated_claims(run: Observations, tables: Tables) -> Iterator[Claim]:
    shortfall = _FEWEST_TRIALS / (run.arguments["trials"] * len(run.seeds))

    def as_exact(name: str, statement: str, scope: str, *compared: Table) -> Claim:
        samples = (
            student_test(
                Estimate(t["simulated"], t["error"]), t["exact"], BATCHES, t["exact"], shortfall
            )
            for t in compared
        )
        method = f"Student's t on batches, {scope}."
        return Claim(name, "none", statement, method, together(samples), "each value")

    swept = {n: rows_where(tables["passage_rates"], n=n) for n in (1, 2)}
    yield as_exact(
        "first_passage_simulated",
        "The mean first-passage times of particles 1 and 2 are the exact ones.",
        "for each target under both meanings of reaching it, and for each reset rate",
        tables["passage_pair"],
        *(
            t | {"exact": rows_where(tables["passage_rates_exact"], n=n)["exact"][::2]}
            for n, t in swept.items()
        ),
    )
    yield _best_place(run, shortfall)
    yield as_exact(
        "maximum_of_two",
        "The larger of two positions has the mean (23/32) sqrt(D/r).",
        "of independent draws",
        tables["maximum_pair"],
    )
    yield Claim(
        "maximum_tail_bounds",
        "none",
        "The tail of the maximum lies between the last particle's and the sum of all particles'.",
        "Exact binomial tails against each bound, at every threshold that the figure shows.",
        _between_bounds(tables["maximum_tail"], int(run["sums/maxima"][:, 0].sum())),
        "the whole probability",
    )
    yield as_exact(
        "entropy_production_simulated",
        "The log-ratios summed along simulated paths give the closed form.",
        "for each length and each noise",
        tables["entropy_by_length"],
        tables["entropy_by_noise"],
    )
    yield as_exact(
        "information_simulated",
        "A particle knows as much of its source draw as the two entropies say.",
        "for entropies of histograms, with a normal source and with one bit",
        tables["information"],
    )
    yield as_exact(
        "reach_and_mistakes_simulated",
        "A particle's reach, and how often it gets one bit wrong, are the exact ones.",
        "for each particle that is shown",
        tables["reach"],
        tables["mistakes"],
    )


def _best_place(run: Observations, shortfall: float) -> Claim:
    """A place may be the best unless another is significantly quicker, batch for batch."""
    times, places = run["sums/passage"], np.arange(1, run.arguments["chain_length"] + 1)
    gaps = mean_of(run, times[..., :, None] - times[..., None, :])
    possible = (gaps.value <= -stdtrit(BATCHES - 1, _SIGNIFICANCE) * gaps.error).all(axis=-1)
    first, last = (np.array([end(places[row]) for row in possible]) for end in (np.min, np.max))
    backwards, moved = (np.maximum.accumulate(first) - last).max(), first[-1] - last[0]
    stuck = moved <= 0 and (last[0] - first[0] < 2 or run.arguments["trials"] >= 1e7)
    found = ", ".join(
        f"{a} to {b} at {at:g}"
        for a, b, at in zip(first, last, run.arguments["targets"], strict=True)
    )
    if backwards > 0 or moved > 0:
        evidence = Measure(float(backwards if backwards > 0 else -moved), -1, "places", shortfall)
    else:
        evidence = Measure(float(-moved), -1, "places", math.inf if stuck else max(shortfall, 25))
    return Claim(
        "best_place_moves_down",
        "none",
        "The particle that arrives soonest lies further down the chain as the target recedes.",
        f"The places that no other beats by about seven error bars: {found}. The last range must "
        "lie beyond the first, and none may lie before an earlier one.",
        evidence,
        obstacle=_TOO_CLOSE if stuck else "",
    )


def _between_bounds(table: Table, trials: int) -> Sample:
    return binomial_test(
        np.rint(table["simulated"] * trials), trials, table["lower"], table["upper"]
    )


def routes(rates: Table) -> Mapping[str, Route]:
    chain = Chain(int(fixed.EXTREME_LENGTHS[-1]))

    def passages(n: Floats, targets: Floats, jumps_count: Any) -> Floats:
        return np.vectorize(_passage_time)(n, targets, jumps_count)

    def bounds(table: Table) -> dict[str, Any]:
        each = np.array(
            [ages.tail(chain, n, table["x"]) for n in range(1, table["length"].max() + 1)]
        )
        own = table["length"] - 1, np.arange(each.shape[1])
        return {"lower": each[own], "upper": np.cumsum(each, axis=0)[own]}

    def by_message(curve: Any) -> Route:
        def route(table: Table) -> dict[str, Any]:
            cases = zip(table["message"], table["n"].tolist(), strict=True)
            return {
                "exact": np.array([curve(Chain(n, source=fixed.MESSAGES[m]), n) for m, n in cases])
            }

        return route

    simulated = (
        "passage",
        "passage_rates",
        "passage_tail",
        "maximum_density",
        "holders",
    )
    lines = {
        "entropy_by_noise": _entropy_production,
        "information": by_message(_information),
        "reach": by_message(lambda chain, n: math.sqrt(ages.variance_and_kurtosis(chain, n)[0])),
        "mistakes": lambda t: {
            "exact": by_particle(t, lambda n, _: ages.tail(chain, n, np.ones(1)), "n")
        },
    }
    return {
        **dict.fromkeys(simulated, no_theory),
        **lines,
        **{f"{name}_exact": route for name, route in lines.items()},
        "passage_optima": lambda t: _optima(rates, t["n"]),
        "entropy_by_length": _entropy_production,
        "passage_pair": lambda t: {"exact": passages(t["n"], t["target"], t["jumps_count"])},
        "passage_rates_exact": lambda t: {
            "exact": passages(t["n"], fixed.SWEPT_TARGET * np.sqrt(t["rate"]), True) / t["rate"]
        },
        "maximum": lambda t: {"independent": _independent_maxima(chain)[t["length"] - 1]},
        "maximum_pair": lambda _: {"exact": _pair_maximum(chain)},
        "maximum_tail": bounds,
    }


def _optima(rates: Table, particles: Floats) -> dict[str, Any]:
    """The same fit in Chebyshev's polynomials, with its minimum at a root of the derivative."""
    found = []
    for n in particles:
        rows = rows_where(rates, n=n)
        fit = Chebyshev.fit(np.log(rows["rate"]), np.log(rows["simulated"]), OPTIMUM_DEGREE)
        candidates = np.clip(np.append(fit.deriv().roots().real, fit.domain), *fit.domain)
        found.append(np.exp([best := candidates[np.argmin(fit(candidates))], fit(best)]))
    return dict(zip(("rate", "time"), np.transpose(found), strict=True))


def _passage_time(n: int, target: float, jumps_count: bool) -> float:
    """For particle 1, by renewal: from the chance to arrive before the next reset."""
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
    """<|x_1 - x_2|> / 2, from the pair's characteristic function."""
    q, weights = on_panels(halving(2.0**24, 0.25))
    waves = np.array([characteristic.of_pair(chain, 1, 2, k, -k).real for k in q])
    return float(weights @ ((1 - waves) / q**2) / math.pi)


def _entropy_production(table: Table) -> dict[str, Any]:
    """Link by link, from the mean square distance between neighbours."""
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
