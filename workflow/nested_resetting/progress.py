"""A long calculation gives its estimate first, and then says how far it has come.

Both are warnings of the logger "nested_resetting", which Python prints unless told otherwise.
"""

import logging
import time

from nested_resetting.errors import spoken

LONG, EVERY = 20.0, 10.0  # seconds: of what is announced, and between two reports

log = logging.getLogger("nested_resetting")


def announce(what: str, seconds: float) -> None:
    if seconds > LONG:
        log.warning("%s will take roughly %s.", what[0].upper() + what[1:], spoken(seconds))


class Reporter:
    """A report of progress, which may be called often and prints only now and then."""

    def __init__(self, what: str = "", seconds: float = 0.0) -> None:
        announce(what, seconds)
        self.started = self._spoke = time.monotonic()

    def __call__(self, state: str) -> None:
        if (now := time.monotonic()) - self._spoke >= EVERY:
            self._spoke = now
            log.warning("After %s: %s", spoken(now - self.started), state)
