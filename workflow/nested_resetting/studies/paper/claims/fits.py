"""Claims about the two fits: the correlation length and the convergence exponent."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import stdtrit

from nested_resetting.judging.evidence import Measure, student_test
from nested_resetting.judging.findings import with_error
from nested_resetting.judging.steady_state.comparison import Comparison
from nested_resetting.judging.verdict import Claim
from nested_resetting.measurement.estimate import Estimate
from nested_resetting.measurement.grid import CHECKPOINTS
from nested_resetting.storage.tables import Table
from nested_resetting.studies.paper.tables.convergence import POINTS_TO_TRUST, brevity, shortfalls

_FINITE_LENGTH = 0.05  # how far corrections of relative order 1/t may move the exponent
_COARSEST = 0.15  # the resolution in the exponent, beyond that allowance
_SIGNIFICANCE = 1e-6
_DECISIVE_ERROR, _AMPLE_SEEDS = 0.029, 8  # so many seeds are enough even for a single pair
_BETA, _MINUS = "\N{GREEK SMALL LETTER BETA}", "\N{MINUS SIGN}"


def length_claim(lengths: Table) -> Claim:
    n, length = lengths["n"], lengths["length"]
    growth = np.diff(length) / length[:-1]
    return Claim(
        "correlation_length_grows",
        "(17)",
        "Over a fixed fit window, the correlation length grows with n.",
        f"The lengths are fitted for j = {lengths['j_min'][0]} to {lengths['j_max'][0]}, and none "
        f"may be below the one before it, up to n = {n[-1]}.",
        Measure(float(-growth.min()), 0.0, "relative"),
        outcome=f"The length goes from {length[0]:.3g} at n = {n[0]} to {length[-1]:.3g} at "
        f"n = {n[-1]}. Its smallest step is {100 * growth.min():+.2g} %, and every step is "
        "expected to be positive.",
        values=(f"{100 * growth.min():+.2g} %", "above 0"),
        quantity="the smallest step of the length",
    )


def exponent_claims(comparison: Comparison, fit: Table) -> Iterator[Claim]:
    batches, shortfall = comparison.run.grid.batches, shortfalls(comparison.trust)[1]
    beta, error = float(fit["beta"][0]), float(fit["error"][0])
    margin = -float(stdtrit(batches - 1, _SIGNIFICANCE)) * error
    # A run that cannot tell the exponent -1 from 0 decides nothing.
    blur = (2 * margin / (1 - _FINITE_LENGTH)) ** 2
    # Once every checkpoint is in the fit, only more seeds make its error smaller.
    whole_fit = brevity(comparison.trust) * 2 ** (CHECKPOINTS - POINTS_TO_TRUST)
    seeds = len(comparison.run.seeds)
    wanted = seeds * 2 * (error / _DECISIVE_ERROR) ** 2 if whole_fit <= 1 else _AMPLE_SEEDS
    remedy = max(shortfall, whole_fit), math.ceil(wanted)
    measured = f"{_BETA} = {with_error(beta, error)} was measured"
    yield Claim(
        "mse_falls",
        "supplement",
        "The mean squared error of the correlations falls as a power of the simulated time.",
        "The fitted exponent must lie below zero by a margin of about six error bars.",
        Measure(beta, -margin, "exponent", shortfall if shortfall > 1 else blur),
        obstacle=comparison.obstacle,
        remedy=remedy,
        outcome=f"The exponent {measured}, and a negative one expected.",
        values=(with_error(beta, error), "below 0"),
        quantity="the exponent",
    )
    excess = Estimate(max(abs(beta + 1) - _FINITE_LENGTH, 0.0), error if shortfall <= 1 else 0.0)
    yield Claim(
        "mse_exponent",
        "supplement",
        f"The mean squared error has the exponent {_MINUS}1 of the central limit theorem.",
        f"Student's t-test on the fitted exponent, after an allowance of {_FINITE_LENGTH} for the "
        "finite length of the simulations.",
        # A fitted exponent is no mean of squares, so a trusted error bar is not widened for skew.
        student_test(excess, 0.0, batches, 1.0, shortfall if shortfall > 1 else 0.0),
        f"the exponent, plus {_FINITE_LENGTH}",
        comparison.obstacle,
        remedy=remedy,
        outcome=f"The exponent {measured}, and {_MINUS}1 expected.",
        values=(with_error(beta, error), f"{_MINUS}1"),
        coarsest=_COARSEST,
        quantity="the exponent",
    )
