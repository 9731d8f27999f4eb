"""Refuse a user's motion whose step is not exact, such as a single Euler step.

For an exact step, going on for a time dt has the same law as going on for parts of dt in turn (the
Chapman-Kolmogorov equation). The parts shrink towards the end, so the last ones resolve even a
stiff force, which remembers only the end of a step.

Two quick trials pass most motions: a long step magnifies the fault of a single Euler step, and a
short one that of dividing dt too coarsely. If they show anything, a large trial decides, with the
durations that the simulation really uses. All trials have fixed seeds.
"""

from collections.abc import Callable

import numpy as np

from nested_resetting.errors import InputError
from nested_resetting.validation import Floats

Step = Callable[[Floats, Floats, np.random.Generator], Floats]

CLEARLY, _PERHAPS = 6.0, 3.0  # standard errors between two samples
_LONG, _SHORT = 4.0, 0.25  # the steps of the quick trials, in typical durations
_MARKS = [0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98]  # the quantiles at which two samples are compared
_ROUNDING = 1e-9  # of a value
_SLIGHT = 0.005  # of a sample's width: a shift that does not count


@np.errstate(all="ignore")
def require_exact_steps(
    name: str, step: Step, states: Floats, durations: Floats, typical: float
) -> None:
    """Try the step from these states, over durations whose length-weighted mean is `typical`."""
    rng, shares = np.random.default_rng(0), durations / durations.sum()

    def apart(times: Floats, count: int, halvings: int) -> float:
        """The step is cut into `count` parts, of which the last is then halved again and again."""
        left = np.append(np.arange(count, 0, -1) ** 2, 0.5 ** np.arange(1, halvings + 1))
        parts = -np.diff(left, append=0) / count**2
        starts = states[np.arange(len(times)) % len(states)]
        at_once, in_parts = step(starts.copy(), times.copy(), rng).copy(), starts.copy()
        for part in parts:
            in_parts = step(in_parts, part * times, rng).copy()
        return errors_apart(
            _with_displacements(at_once, starts), _with_displacements(in_parts, starts)
        )

    is_suspect = (
        apart(np.full(2**11, _LONG * typical), 3, 0) > _PERHAPS
        or apart(np.full(2**13, _SHORT * typical), 7, 5) > _PERHAPS
    )
    if is_suspect and apart(rng.choice(durations, 2**16, p=shares), 16, 8) > CLEARLY:
        raise InputError(
            f"{name} is not exact: one step of the length dt gives another distribution than "
            f"several steps that add up to dt. Here dt is typically {typical:.2g}, since a step "
            "lasts from one reset to another. If the motion has no exact solution, divide dt into "
            "shorter steps inside the method. If it depends on its past, keep what it needs as "
            "components of the state"
        )


def _with_displacements(ends: Floats, starts: Floats) -> Floats:
    has_moved = np.abs(ends - starts) > _ROUNDING * np.abs(starts)
    return np.stack([ends, has_moved * (ends - starts)], axis=1)


def errors_apart(first: Floats, second: Floats) -> float:
    """Compare the laws of two samples, and return their largest difference in standard errors.

    The samples are compared by their shares below common marks, both of the values and of their
    distances from the median. Values that differ only slightly count as equal.
    """
    both = np.nan_to_num(np.concatenate([first, second]).reshape(len(first) + len(second), -1))
    centre = np.quantile(both, 0.5, axis=0, method="lower")
    both = np.ascontiguousarray(np.hstack([both, np.abs(both - centre)]).T)
    largest, per_draw = 0.0, 1 / len(first) + 1 / len(second)
    for values, rounding in zip(both, _ROUNDING * np.abs(np.tile(centre, 2)), strict=True):
        marks = np.quantile(values, _MARKS, method="lower")
        slack = _SLIGHT * (marks[-3] - marks[2] + np.abs(marks - marks[3])) + rounding + 1e-300
        (low, high), (other_low, other_high) = (
            np.searchsorted(np.sort(sample), [marks - slack, marks + slack], "right") / len(sample)
            for sample in np.split(values, [len(first)])
        )
        gap = np.maximum(low - other_high, other_low - high)
        # The pooled share is a weighted mean of the two, and lies between these bounds.
        share = np.clip(0.5, np.minimum(low, other_low), np.maximum(high, other_high))
        error = np.sqrt(np.maximum(share * (1 - share), 0.01) * per_draw)
        largest = max(largest, float(np.max(gap / error)))
    return largest
