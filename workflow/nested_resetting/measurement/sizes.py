"""The size limits of a run, and the cost of its elementary steps.

The Snakemake rules import this module too, so it must not import NumPy.
"""

from nested_resetting.errors import InputError, SettingError

MAX_PARTICLES = 100_000
MAX_PAIRS = 4_000_000
MAX_RESETS = 1e15
MAX_JOBS = 100_000  # simulations in one run of the workflow
RESET, PRODUCT = 1.5e-8, 1e-10  # seconds on one core, per reset and per product of two positions


def default_separation(particles: int) -> int:
    """The largest j for which particles n and n + j are measured together, by default.

    All pairs are measured, unless their products would cost far more than the motion itself.
    """
    return min(particles - 1, max(32, 2**17 // particles))


def allowed_separation(particles: int, wanted: int) -> int:
    """The wanted separation, capped at N - 1. Raises an error if that makes too many pairs."""
    separation = min(particles - 1, wanted)
    if particles * (separation + 1) > MAX_PAIRS:
        raise InputError(
            f"max_separation may be at most {MAX_PAIRS // particles - 1} for {particles:,} "
            f"particles ({MAX_PAIRS:,} pairs), got {separation}"
        )
    return separation


def check_job_count(seeds: int, models: int) -> None:
    """Refuse settings that would simulate so many models with so many seeds each."""
    if seeds * models > MAX_JOBS:
        cause = f"that makes {seeds * models:,} simulations; the limit is {MAX_JOBS:,}"
        raise SettingError(("simulation", "seeds"), cause)
