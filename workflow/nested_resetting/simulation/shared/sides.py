"""Passages by motion alone, for a target that is looked for at intervals.

A node passes at a look if it is on the other side of the target than at the look before, and if its
motion has taken it across in between. The motion is judged from each look or landing to the node's
own next reset or look. So it does not matter when other nodes copy this one, and no passage comes
earlier than it would if jumps counted.

What is known of a node is a sum of the three flags below, and is 0 at the start. A side is true if
it is at or beyond the target.
"""

from nested_resetting.simulation.shared.compiling import inlined

_SEEN = 1  # the side at the last look
_LATEST = 2  # the side at the last look or landing
_CROSSED = 4  # whether its motion has taken it across since the last look


@inlined
def after_reset(known: int, before: bool, landed: bool) -> int:
    """What is known after a reset, from the sides just before it and just after it."""
    return (known & _SEEN) | _LATEST * landed | _CROSSED * _has_crossed(known, before)


@inlined
def after_look(known: int, side: bool) -> tuple[int, bool]:
    """What is known after a look that finds the node on this side, and whether it has passed."""
    return (_SEEN | _LATEST) * side, side != bool(known & _SEEN) and _has_crossed(known, side)


@inlined
def _has_crossed(known: int, side: bool) -> bool:
    return bool(known & _CROSSED) or side != bool(known & _LATEST)
