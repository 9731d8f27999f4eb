"""The independent check of each table, as it is written on disk.

Each row's labels say which data it should hold. Its simulated value and its error are worked out
again from those data, by the formulas and the jackknife of `recount`. Its exact value is looked up
anew by those labels; that the value itself is right, the claims on the simulations show.
"""

import math
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np

from nested_resetting import exact
from nested_resetting.judging.independent import recount, table_claims
from nested_resetting.judging.independent.table_claims import Check, by_particle
from nested_resetting.studies.variations import theory
from nested_resetting.studies.variations.tables import EVENTS
from nested_resetting.studies.variations.titles import title_of
from nested_resetting.study import Claim, rows_where

Table = dict[str, Any]


def claim(tables: Any, variations: Any, passages: Any, resets: Any) -> Claim:
    how = "looking each up again by the labels of its row"
    return table_claims.claim(tables, checks(variations, passages, resets), 1e-6, how)


def checks(variations: Any, passages: Any, resets: Any) -> Mapping[str, Check]:
    found = {settings["name"]: _Variation(pooled) for settings, pooled in variations}
    names = ("models", "density", "density_exact", "means", "variances", "correlations")
    return {
        name: _by_variation(found, getattr(_Variation, name))
        for name in (*names, "widths", "rank_correlations", "forward")
    } | {
        "first_passage": _by_case(passages, theory.mean_passages()),
        "other_resets": _by_case(resets, theory.of_other_resets()),
    }


class _Variation:
    """The columns that the rows of one variation should have."""

    def __init__(self, pooled: Any) -> None:
        self._pooled, self._chain = pooled, pooled.arguments["chain"]
        self._draws, self._first = int(pooled["draws"].sum()), max(1, self._chain.length // 4)
        self._powers = _in_batches(pooled["powers"]).transpose(0, 2, 1)  # [batch, n - 1, 1 2 or 4]
        mean, square, fourth = self._powers.mean(axis=0).T
        known = theory.kurtoses(self._chain, np.array(self._chain.nodes))
        self._kurtoses = np.fmax(fourth / (square - mean**2) ** 2, known)
        self._has_errors = self._chain.moments_finite_below > 4
        self._needed = 300 * self._kurtoses.max() if self._has_errors else math.inf
        self._trusted = {"trusted": self._draws >= self._needed}
        self._bin_averages = cache(
            lambda k, n: theory.bin_averages(self._chain, n, pooled["edges"][0, k])
        )

    def models(self, rows: Table) -> Table:
        return {name: repr(getattr(self._chain, name)) for name in ("motion", "clock", "jump")} | {
            "title": title_of(self._chain),
            "moments_finite_below": self._chain.moments_finite_below,
            "draws": self._draws,
            "draws_needed": self._needed,
            "batches": len(self._powers),
            "forward_time": self._pooled["time"][0],
        }

    def density(self, rows: Table) -> Table:
        k = np.array([{1: 0, self._chain.length: 1}[n] for n in rows["n"].tolist()], int)
        edges = self._pooled["edges"][0, k]
        bins, width = np.sum(edges[:, 1:-1] < rows["x"][:, None], axis=1), edges[:, 1] - edges[:, 0]
        found = recount.of_means(_in_batches(self._pooled["bins"])[:, k, bins] / width)
        counts = found["simulated"][0] * width * self._draws
        least = recount.of_counts(counts, self._draws)["error"] / width
        labels = zip(k, rows["n"].tolist(), bins, strict=True)
        return found | {
            "x": (edges[:, 0] + (bins + 0.5) * width, width),
            "width": width,
            "error": np.maximum(found["error"][0], least),
            "exact": np.array([self._bin_averages(end, n)[place] for end, n, place in labels]),
            "trusted": np.minimum(counts, self._draws - counts) > 30 - 1e-6,
        }

    def density_exact(self, rows: Table) -> Table:
        values = by_particle(rows, lambda n, x: theory.density(self._chain, n, x), "x")
        return {"exact": (values, 1e-3 * np.max(values, initial=1e-250, where=np.isfinite(values)))}

    def means(self, rows: Table) -> Table:
        shifts, centres = self._powers[:, rows["n"] - 1, 0], self._pooled["centres"][0]
        found = recount.of_means(shifts)
        return self._trusted | {
            "simulated": (centres[rows["n"] - 1] + found["simulated"][0], found["error"][0]),
            "error": found["error"],
            "exact": theory.if_known(exact.moment, self._chain, rows["n"], 1),
        }

    def variances(self, rows: Table) -> Table:
        found = recount.of_variances(self._powers[:, rows["n"] - 1, :2])
        relative = np.sqrt((self._kurtoses[rows["n"] - 1] - 1) / self._draws)
        least = found["simulated"][0] * relative if self._has_errors else 0
        return (found | self._trusted) | {
            "error": np.maximum(found["error"][0], least),
            "exact": theory.if_known(exact.variance, self._chain, rows["n"]),
        }

    def correlations(self, rows: Table) -> Table:
        n, later = rows["n"], rows["n"] + rows["j"]
        products = _in_batches(self._pooled["products"])[:, later - 1]
        ends = self._powers[:, n - 1], self._powers[:, later - 1]
        return (recount.columns(recount.pearson, products, *ends, floor=1e-4) | self._trusted) | {
            "n": self._first,
            "exact": theory.if_known(exact.correlation, self._chain, n, later),
        }

    def widths(self, rows: Table) -> Table:
        marks = self._pooled["marks"][0][..., rows["n"] - 1]  # [quartile, mark, row]

        def quartile(below: Any, side: int, share: float) -> Any:
            """Each step between two marks counts as far as it lies below this share."""
            rises, lacking = np.diff(below[:, side], axis=1), share - below[:, side, :-1]
            passed = np.where(rises > 0, np.clip(lacking / rises, 0, 1), lacking >= 0)
            return marks[side, 0] + (passed * np.diff(marks[side], axis=0)).sum(axis=1)

        below = _in_batches(self._pooled["below"])[..., rows["n"] - 1]
        found = recount.columns(lambda b: quartile(b, 1, 0.75) - quartile(b, 0, 0.25), below)
        return found | {"trusted": 1}

    def rank_correlations(self, rows: Table) -> Table:
        values = _in_batches(self._pooled["rank_correlations"])[:, rows["n"] + rows["j"] - 1]
        return recount.columns(np.asarray, values, floor=1e-4) | {"n": self._first, "trusted": 1}

    def forward(self, rows: Table) -> Table:
        events = np.array([EVENTS.index(event) for event in rows["event"]], int)
        places = events * self._chain.length + rows["n"] - 1
        back, forth = (_in_batches(self._pooled[way])[:, places] for way in ("backward", "forward"))
        errors = recount.of_means(forth - back)["error"]
        return {"backward": back.mean(0), "forward": forth.mean(0), "error": errors, "trusted": 1}


def _in_batches(rows: Any) -> Any:
    """Beyond four seeds, the tables take several rows for one batch."""
    count = len(rows) if len(rows) <= 128 else math.gcd(len(rows), 128)
    return rows.reshape(count, -1, *rows.shape[1:]).mean(axis=1)


def _by_variation(found: dict[str, _Variation], columns_of: Callable[[Any, Table], Table]) -> Check:
    def check(table: Table) -> Table:
        expected: Table = {}
        for name in dict.fromkeys(table["variation"].tolist()):
            own = table["variation"] == name
            for key, given in columns_of(found[name], rows_where(table, variation=name)).items():
                values, floor = given if isinstance(given, tuple) else (given, 1e-250)
                kind = object if isinstance(values, str) else float
                expected.setdefault(key, (np.empty(len(own), kind), np.empty(len(own))))
                expected[key][0][own], expected[key][1][own] = values, floor
        return expected

    return check


def _by_case(pooled: Any, known: Mapping[str, float]) -> Check:
    def check(table: Table) -> Table:
        cases = table["case"].tolist()
        found = recount.of_means(_in_batches(np.column_stack([pooled[case] for case in cases])))
        return found | {"exact": np.array([known[case] for case in cases]), "trusted": 1}

    return check
