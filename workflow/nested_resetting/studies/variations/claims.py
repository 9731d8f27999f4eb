"""The samples against the exact results, and the backward draws against the forward ones."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from nested_resetting.studies.variations import checks
from nested_resetting.studies.variations.simulations import UNSETTLED
from nested_resetting.study import Claim, Estimate, rows_where, shortfall, student_test


def claims(tables: Any, variations: Any, passages: Any, resets: Any) -> Iterator[Claim]:
    yield from simulated_claims(tables)
    yield checks.claim(tables, variations, passages, resets)


def simulated_claims(tables: Any) -> Iterator[Claim]:
    models = tables["models"]
    batches = int(models["batches"].min())
    yield from _of_densities(tables["density"], int(models["draws"].min()), batches)
    variances = tables["variances"]
    for name, scales, unit in (
        ("means", np.sqrt(variances["simulated"]), "each standard deviation"),
        ("variances", variances["simulated"], "each variance"),
        ("correlations", 1.0, "a full correlation"),
    ):
        yield _of_moments(name, tables[name], models, batches, scales, unit)
    forward, passages = tables["forward"], tables["first_passage"]
    # The forward draws keep a trace of their start, which must not pass for a discrepancy.
    errors = np.maximum(forward["error"], 10 * UNSETTLED)
    yield Claim(
        "forward_and_backward",
        "none",
        "Realisations that run forward from the start settle into the law of the backward draws.",
        "Student's t-test on batches, for the chances that a particle is above its median, between "
        f"its quartiles, and on the same side as its successor. {_covering(forward['variation'])}",
        student_test(Estimate(forward["forward"], errors), forward["backward"], batches, 1.0),
        "certainty",
        quantity="a probability",
    )
    measured = Estimate(passages["simulated"], passages["error"])
    yield Claim(
        "published_first_passages",
        "none",
        "One particle has the published mean first-passage times: with a drift (Ray, Mondal and "
        "Reuveni, 2019), and with gamma and periodic clocks (Pal and Reuveni, 2017).",
        "Student's t-test on batches of independent trials.",
        student_test(measured, passages["exact"], batches, passages["exact"]),
        "each mean time",
        quantity="a mean first-passage time",
    )
    rows = tables["other_resets"]
    measured, known = Estimate(rows["simulated"], rows["error"]), rows["exact"]
    # Given the age, a product of two squares has the relative mean square 9, and the age adds 6.
    lacking = shortfall(
        models["draws"].min(), kurtosis=np.where(rows["case"] == "gas_squares", 54, 6)
    )
    yield Claim(
        "published_resets",
        "none",
        "Other resets give their known results: the variance of one particle with partial resets, "
        "the chance to find it resting after a reset, and the correlated squares and the maximum "
        "of a gas whose particles reset together (Biroli, Larralde, Majumdar and Schehr, 2023).",
        "Student's t-test on batches of independent draws.",
        student_test(measured, known, batches, known, lacking),
        "each value",
        quantity="a variance, probability or correlation",
    )


def _of_densities(bins: Any, draws: int, batches: int) -> Iterator[Claim]:
    compared = np.isfinite(bins["exact"]) & (bins["trusted"] == 1)
    if not compared.any():
        return
    curves = zip(bins["variation"], bins["n"], strict=True)
    peaks = [rows_where(bins, variation=name, n=n)["simulated"].max() for name, n in curves]
    measured = Estimate(bins["simulated"], bins["error"])[compared]
    # A bin that is low by chance is low in its error bar too, so the expected count sets a floor.
    floor = np.sqrt(bins["exact"] / (bins["width"] * draws))[compared]
    yield Claim(
        "densities",
        "none",
        "The first and the last particle have the exact densities.",
        "Student's t-test on batches, for each bin that holds enough draws. "
        + _covering(bins["variation"][compared]),
        student_test(
            measured, bins["exact"][compared], batches, np.array(peaks)[compared], floor=floor
        ),
        "each density's peak",
        quantity="a density",
    )


def _of_moments(name: str, rows: Any, models: Any, batches: int, scales: Any, unit: str) -> Claim:
    """A variation whose fourth moment is infinite would need infinitely many draws."""
    lacking = dict(zip(models["variation"], models["draws_needed"] / models["draws"], strict=True))
    shortfalls = np.array([lacking[variation] for variation in rows["variation"]])
    compared = np.isfinite(rows["exact"]) & np.isfinite(shortfalls)
    evidence = student_test(
        Estimate(rows["simulated"], rows["error"])[compared],
        rows["exact"][compared],
        batches,
        np.broadcast_to(scales, compared.shape)[compared],
        shortfalls[compared],
    )
    return Claim(
        name,
        "none",
        f"The {name} along the chain are the exact ones.",
        "Student's t-test with the jackknife over batches, wherever the exact value is known and "
        f"the fourth moment is finite. {_covering(rows['variation'][compared])}",
        evidence,
        unit,
        quantity=f"one of the {name}",
    )


def _covering(variations: Any) -> str:
    return f"It covers these models: {', '.join(dict.fromkeys(variations))}."
