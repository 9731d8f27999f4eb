"""Claims about the two fits: the correlation length and the convergence exponent."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import stdtrit

from nested_resetting.analysis.convergence import asymptotic_time
from nested_resetting.claims.evidence import Measure, student_test
from nested_resetting.claims.steady_state import Trial
from nested_resetting.claims.verdict import Claim
from nested_resetting.measurement.estimate import Estimates
from nested_resetting.measurement.plan import BATCHES, WATCHED
from nested_resetting.model import Chain
from nested_resetting.storage.tables import Table

_FEWEST_POINTS = 5
_FINITE_LENGTH = 0.05  # how far corrections of relative order 1/t may move the exponent
_SIGNIFICANCE = 1e-6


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


def exponent_claims(chain: Chain, trial: Trial, curve: Table, fit: Table) -> Iterator[Claim]:
    times = curve["rt"][curve["fitted"] == 1] / chain.reset_rate
    shortest = asymptotic_time(replace(chain, length=min(chain.length, WATCHED)))
    enough = len(times) >= _FEWEST_POINTS and times[0] >= 0.99 * shortest
    trusted = bool(trial.trusted and trial.batches == BATCHES and enough)
    beta, error = float(fit["beta"][0]), float(fit["error"][0])
    margin = -float(stdtrit(trial.batches - 1, _SIGNIFICANCE)) * error
    # A run that cannot tell -1 from 0 decides nothing.
    yield Claim(
        "mse_falls",
        "supplement",
        "The mean squared error of the correlations falls as a power of the simulation length.",
        "The fitted exponent must lie below zero by a margin of about six error bars.",
        Measure(beta, -margin, "exponent", trusted and 2 * margin < 1 - _FINITE_LENGTH),
    )
    excess = Estimates(np.array([max(abs(beta + 1) - _FINITE_LENGTH, 0.0)]), np.array([error]))
    sample = student_test(excess, 0.0, trial.batches, scale=1.5, trusted=trusted)
    yield Claim(
        "mse_exponent",
        "supplement",
        "The exponent is -1, as the central limit theorem requires of an unbiased simulation.",
        f"Student's t on beta = {beta:.3f} ± {error:.3f}, "
        f"after allowing {_FINITE_LENGTH} for finite lengths.",
        sample,
    )
