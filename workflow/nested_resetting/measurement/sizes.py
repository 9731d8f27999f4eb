"""How large a run may be, and what its parts cost. The rules read it too, so it needs no NumPy."""

from nested_resetting.errors import InputError

MAX_PARTICLES = 100_000
MAX_PAIRS = 4_000_000
MAX_RESETS = 1e15
RESET, PRODUCT = 1.5e-8, 1e-10  # seconds for each, on one core


def default_separation(particles: int) -> int:
    """All pairs, until they would cost far more than the particles' motion does."""
    return min(particles - 1, max(32, 2**17 // particles))


def allowed_separation(particles: int, wanted: int) -> int:
    """The wanted separation, as far as there are particles. Too many pairs are refused."""
    separation = min(particles - 1, wanted)
    if particles * (separation + 1) > MAX_PAIRS:
        raise InputError(
            f"max_separation may be at most {MAX_PAIRS // particles - 1} for {particles:,} "
            f"particles ({MAX_PAIRS:,} pairs), got {separation}"
        )
    return separation
