"""From the pooled batches of each variation to the numbers that are judged and drawn."""

import math
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nested_resetting import exact
from nested_resetting.studies.variations import theory
from nested_resetting.studies.variations.simulations import first_of_pairs
from nested_resetting.study import shortfall, stacked, table

Floats = NDArray[np.float64]
Table = dict[str, NDArray[Any]]

EVENTS = ("above the median", "between the quartiles", "on the side of its successor")


@np.errstate(all="ignore")  # the moments of a Lévy flight may overflow, and are then not trusted
def tabulate(variations: Any, passages: Any) -> dict[str, Table]:
    parts = defaultdict(list)
    for settings, pooled in variations:
        found = _densities(pooled) | _moments(pooled) | _ranks(pooled) | _forward(pooled)
        for name, rows in found.items():
            parts[name].append(table(variation=settings["name"], **rows))
    tables = {name: stacked(each) for name, each in parts.items()}
    means, errors = _estimate(np.column_stack(list(passages.values())))
    published = [theory.mean_passages()[case] for case in passages]
    tables["first_passage"] = table(
        case=list(passages), simulated=means, error=errors, exact=published, trusted=1
    )
    return tables


def _estimate(batches: Floats, function: Callable[[Floats], Floats] = lambda mean: mean) -> Floats:
    """A function of the batches' mean, and its standard error by the jackknife."""
    mean, count = batches.mean(axis=0), len(batches)
    left_out = np.array([function(mean + (mean - batch) / (count - 1)) for batch in batches])
    return np.array([function(mean), left_out.std(axis=0) * math.sqrt(count - 1)])


def _densities(pooled: Any) -> dict[str, Table]:
    chain, draws, bins, curves = pooled.arguments["chain"], pooled["draws"].sum(), [], []
    for k, n in enumerate((1, chain.length)):
        edges, (shares, errors) = pooled["edges"][0, k], _estimate(pooled["bins"][:, k])
        width, errors = (
            edges[1] - edges[0],
            np.maximum(errors, np.sqrt(shares * (1 - shares) / draws)),
        )
        bins.append(
            table(
                n=n,
                x=edges[:-1] + width / 2,
                width=width,
                simulated=shares / width,
                error=errors / width,
                exact=theory.bin_averages(chain, n, edges),
                trusted=shortfall(draws, probability=shares) <= 1,
            )
        )
        x = np.linspace(edges[0] - width, edges[-1] + width, 201)
        curves.append(table(n=n, x=x, exact=theory.density(chain, n, x)))
    return {"density": stacked(bins), "density_exact": stacked(curves)}


def _moments(pooled: Any) -> dict[str, Table]:
    """An error bar of a variance or a correlation needs a finite fourth moment."""
    chain, draws = pooled.arguments["chain"], pooled["draws"].sum()
    n, first = np.array(chain.nodes), first_of_pairs(chain.length)
    batches = np.concatenate([pooled["powers"], pooled["products"][:, None]], axis=1)

    def variances(means: Floats) -> Floats:
        return means[1] - means[0] ** 2

    def correlations(means: Floats) -> Floats:
        stds = np.sqrt(variances(means))
        return ((means[3] - means[0] * means[0, first - 1]) / stds / stds[first - 1])[first:]

    mean, spread, pairs = (_estimate(batches, f) for f in (lambda m: m[0], variances, correlations))
    measured = batches[:, 2].mean(axis=0) / spread[0] ** 2
    kurtosis = np.fmax(3 + theory.if_known(exact.excess_kurtosis, chain, n), measured)
    order = chain.moments_finite_below
    needed = shortfall(1, kurtosis=kurtosis.max()) if order > 4 else math.inf
    # A run that misses a rare large value is low in its error bar too, so theory sets a floor.
    floor = spread[0] * np.sqrt((kurtosis - 1) / draws) if order > 4 else 0
    trusted, known = draws >= needed, theory.if_known
    return {
        "models": table(
            motion=repr(chain.motion),
            clock=repr(chain.clock),
            moments_finite_below=float(order),
            draws=draws,
            draws_needed=needed,
            batches=len(batches),
            forward_time=pooled["time"][0],
        ),
        "means": table(
            n=n,
            simulated=pooled["centres"][0] + mean[0],
            error=mean[1],
            exact=known(exact.moment, chain, n, 1),
            trusted=trusted,
        ),
        "variances": table(
            n=n,
            simulated=spread[0],
            error=np.maximum(spread[1], floor),
            exact=known(exact.variance, chain, n),
            trusted=trusted,
        ),
        "correlations": table(
            n=first,
            j=n[first:] - first,
            simulated=pairs[0],
            error=pairs[1],
            exact=known(exact.correlation, chain, first, n[first:]),
            trusted=trusted,
        ),
    }


def _ranks(pooled: Any) -> dict[str, Table]:
    """Widths between the quartiles, and Spearman's correlations. They exist for any tails."""
    widths, ranks = _estimate(pooled["widths"]), _estimate(pooled["rank_correlations"])
    n, first = np.arange(1, widths.shape[1] + 1), first_of_pairs(widths.shape[1])
    values, errors = ranks[:, first:]
    return {
        "widths": table(n=n, simulated=widths[0], error=widths[1], trusted=1),
        "rank_correlations": table(
            n=first, j=n[first:] - first, simulated=values, error=errors, trusted=1
        ),
    }


def _forward(pooled: Any) -> dict[str, Table]:
    """The chances of `EVENTS`. `error` is that of the difference between the two ways."""
    if "forward" not in pooled:
        return {}
    length = pooled.arguments["chain"].length
    rows = table(
        event=np.repeat(EVENTS, length)[:-1],
        n=np.tile(np.arange(1, length + 1), len(EVENTS))[:-1],
        backward=pooled["backward"].mean(axis=0),
        forward=pooled["forward"].mean(axis=0),
        error=_estimate(pooled["forward"] - pooled["backward"])[1],
        trusted=1,
    )
    return {"forward": rows}
