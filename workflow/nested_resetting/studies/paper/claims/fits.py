"""Claims about the two fits: the correlation length and the convergence exponent."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import stdtrit

from nested_resetting.judging.comparison import Comparison
from nested_resetting.judging.evidence import Measure, student_test
from nested_resetting.judging.verdict import Claim
from nested_resetting.measurement.estimate import Estimate
from nested_resetting.measurement.grid import BATCHES, CHECKPOINTS, WATCHED
from nested_resetting.model import Chain
from nested_resetting.storage.tables import Table
from nested_resetting.studies.paper.tables.convergence import asymptotic_time

_FEWEST_POINTS = 5
_FINITE_LENGTH = 0.05  # how far corrections of relative order 1/t may move the exponent
_SIGNIFICANCE = 1e-6
_DECISIVE_ERROR, _AMPLE_SEEDS = 0.029, 8  # the second will do even for a single pair


def length_claim(lengths: Table) -> Claim:
    window = f"j = {lengths['j_min'][0]} to {lengths['j_max'][0]}"
    growth = np.diff(lengths["length"]) / lengths["length"][:-1]
    return Claim(
        "correlation_length_grows",
        "(17)",
        "Over a fixed fit window, the correlation length grows with n.",
        f"The largest fall from one length to the next, for {window} and n <= {lengths['n'][-1]}.",
        Measure(float(-growth.min()), 0.0, "relative"),
    )


def exponent_claims(chain: Chain, comparison: Comparison, fit: Table) -> Iterator[Claim]:
    grid = comparison.run.grid
    shortest = asymptotic_time(replace(chain, length=min(chain.length, WATCHED)))
    # Enough doublings must lie between the shortest length that counts and a whole batch.
    brevity = (
        0.99 * shortest * 2 ** (_FEWEST_POINTS - 1) / (grid.batch_time * grid.batches / BATCHES)
    )
    shortfall = max(float(comparison.shortfall.max()), brevity)
    beta, error = float(fit["beta"][0]), float(fit["error"][0])
    margin = -float(stdtrit(grid.batches - 1, _SIGNIFICANCE)) * error
    blur = (
        2 * margin / (1 - _FINITE_LENGTH)
    ) ** 2  # a run that cannot tell -1 from 0 decides nothing
    # Once every checkpoint is in the fit, only more seeds make its error smaller.
    seeds, whole_fit = len(comparison.run.seeds), brevity * 2 ** (CHECKPOINTS - _FEWEST_POINTS)
    wanted = seeds * 2 * (error / _DECISIVE_ERROR) ** 2 if whole_fit <= 1 else _AMPLE_SEEDS
    remedy = max(shortfall, whole_fit), math.ceil(wanted)
    yield Claim(
        "mse_falls",
        "supplement",
        "The mean squared error of the correlations falls as a power of the simulation length.",
        "The fitted exponent must lie below zero by a margin of about six error bars.",
        Measure(beta, -margin, "exponent", shortfall if shortfall > 1 else blur),
        obstacle=comparison.obstacle,
        remedy=remedy,
    )
    excess = Estimate(max(abs(beta + 1) - _FINITE_LENGTH, 0.0), error if shortfall <= 1 else 0.0)
    yield Claim(
        "mse_exponent",
        "supplement",
        "The exponent is -1, as the central limit theorem requires of an unbiased simulation.",
        f"Student's t on beta = {beta:.3f} ± {error:.3f}, "
        f"after allowing {_FINITE_LENGTH} for finite lengths.",
        student_test(excess, 0.0, grid.batches, 1.5, shortfall),
        "1.5 in the exponent, beyond that allowance",
        comparison.obstacle,
        remedy=remedy,
    )
