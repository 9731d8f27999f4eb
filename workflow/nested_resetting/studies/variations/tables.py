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
from nested_resetting.studies.variations.titles import title_of
from nested_resetting.study import Estimate, shortfall, stacked, table

Floats = NDArray[np.float64]
Table = dict[str, NDArray[Any]]

EVENTS = ("above the median", "between the quartiles", "on the side of its successor")
_MOST_BATCHES = 128


@np.errstate(all="ignore")  # the moments of a Lévy flight may overflow, and are then not trusted
def tabulate(variations: Any, passages: Any, resets: Any) -> dict[str, Table]:
    parts = defaultdict(list)
    for settings, pooled in variations:
        found = _densities(pooled) | _moments(pooled) | _ranks(pooled) | _forward(pooled)
        for name, rows in found.items():
            parts[name].append(table(variation=settings["name"], **rows))
    tables = {name: stacked(each) for name, each in parts.items()}
    tables["first_passage"] = _published(passages, theory.mean_passages())
    tables["other_resets"] = _published(resets, theory.of_other_resets())
    return tables


def _published(pooled: Any, values: dict[str, float]) -> Table:
    found, known = _of_mean(np.column_stack(list(pooled.values()))), [values[c] for c in pooled]
    return table(
        case=list(pooled), simulated=found.value, error=found.error, exact=known, trusted=1
    )


def _of_mean(rows: Floats, function: Callable[[Floats], Floats] = np.asarray) -> Estimate:
    """A function of the mean of the seeds' batches, with the error of a plain jackknife.

    These tables keep every error, also for a rare bin, and mark it in their column `trusted`.
    """
    batches = rows.reshape(count := _batches_for(rows), -1, *rows.shape[1:]).mean(axis=1)
    left_out = [function(np.delete(batches, k, axis=0).mean(axis=0)) for k in range(count)]
    return Estimate(function(rows.mean(axis=0)), np.sqrt((count - 1) * np.var(left_out, axis=0)))


def _batches_for(rows: Floats) -> int:
    """The jackknife's time grows with its batches, so beyond four seeds each takes several rows."""
    return len(rows) if len(rows) <= _MOST_BATCHES else math.gcd(len(rows), _MOST_BATCHES)


def _densities(pooled: Any) -> dict[str, Table]:
    chain, draws, bins, curves = pooled.arguments["chain"], pooled["draws"].sum(), [], []
    for k, n in enumerate((1, chain.length)):
        edges, found = pooled["edges"][0, k], _of_mean(pooled["bins"][:, k])
        width, shares = edges[1] - edges[0], found.value
        errors = np.maximum(found.error, np.sqrt(shares * (1 - shares) / draws))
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

    mean, spread, pairs = (_of_mean(batches, f) for f in (lambda m: m[0], variances, correlations))
    measured = batches[:, 2].mean(axis=0) / spread.value**2
    kurtosis = np.fmax(theory.kurtoses(chain, n), measured)
    order = chain.moments_finite_below
    needed = shortfall(1, kurtosis=kurtosis.max()) if order > 4 else math.inf
    # A run that misses a rare large value is low in its error bar too, so theory sets a floor.
    floor = spread.value * np.sqrt((kurtosis - 1) / draws) if order > 4 else 0
    trusted, known = draws >= needed, theory.if_known
    return {
        "models": table(
            motion=repr(chain.motion),
            clock=repr(chain.clock),
            moments_finite_below=float(order),
            draws=draws,
            draws_needed=needed,
            batches=_batches_for(batches),
            forward_time=pooled["time"][0],
            jump=repr(chain.jump),
            title=title_of(chain),
        ),
        "means": table(
            n=n,
            simulated=pooled["centres"][0] + mean.value,
            error=mean.error,
            exact=known(exact.moment, chain, n, 1),
            trusted=trusted,
        ),
        "variances": table(
            n=n,
            simulated=spread.value,
            error=np.maximum(spread.error, floor),
            exact=known(exact.variance, chain, n),
            trusted=trusted,
        ),
        "correlations": table(
            n=first,
            j=n[first:] - first,
            simulated=pairs.value,
            error=pairs.error,
            exact=known(exact.correlation, chain, first, n[first:]),
            trusted=trusted,
        ),
    }


def _ranks(pooled: Any) -> dict[str, Table]:
    """Widths between the quartiles, and Spearman's correlations. They exist for any tails."""

    def between_quartiles(below: Floats) -> Floats:
        low, high = (
            np.array([np.interp(share, *own) for own in zip(shares.T, marks.T, strict=True)])
            for share, shares, marks in zip((0.25, 0.75), below, pooled["marks"][0], strict=True)
        )
        return high - low

    widths = _of_mean(pooled["below"], between_quartiles)
    ranks = _of_mean(pooled["rank_correlations"])
    n, first = np.arange(1, widths.shape[0] + 1), first_of_pairs(widths.shape[0])
    later = ranks[first:]
    return {
        "widths": table(n=n, simulated=widths.value, error=widths.error, trusted=1),
        "rank_correlations": table(
            n=first, j=n[first:] - first, simulated=later.value, error=later.error, trusted=1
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
        error=_of_mean(pooled["forward"] - pooled["backward"]).error,
        trusted=1,
    )
    return {"forward": rows}
