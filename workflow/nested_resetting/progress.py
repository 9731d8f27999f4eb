"""A long calculation gives its estimate first, and then says how far it has come.

Without a bar, both are warnings of the logger "nested_resetting", which Python prints unless told
otherwise.
"""

import logging
import time
from typing import Any

from nested_resetting.errors import spoken

LONG, EVERY = 20.0, 10.0  # seconds: of what is announced, and between two reports

log = logging.getLogger("nested_resetting")


def announce(what: str, seconds: float) -> None:
    if seconds > LONG:
        log.warning("%s will take roughly %s.", what[0].upper() + what[1:], spoken(seconds))


class Reporter:
    """A report of progress, which may be called often and prints only now and then."""

    def __init__(self, what: str = "", seconds: float = 0.0, bar: bool = False) -> None:
        announce(what, seconds)
        self._started = self._spoke = time.monotonic()
        self._bar: Any = None
        if bar:
            from tqdm.auto import tqdm  # imported late, because the workflow's jobs need no tqdm

            layout = "{l_bar}{bar}| {elapsed}, {remaining} left"
            self._bar = tqdm(total=1.0, bar_format=layout, smoothing=0, miniters=0)

    def __call__(self, state: str) -> None:
        if (now := time.monotonic()) - self._spoke >= EVERY:
            self._spoke = now
            log.warning("After %s: %s", spoken(now - self._started), state)

    def reach(self, share: float) -> None:
        """Report the fraction of the work that is done, with the time that is left."""
        if self._bar is not None:
            self._bar.update(min(share, 1) - self._bar.n)
        elif not share:
            self("no part is finished yet")
        else:
            left = (time.monotonic() - self._started) * max(0, 1 - share) / share
            self(f"{100 * share:.1f} % done, {spoken(left)} left")

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
