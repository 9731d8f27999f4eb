"""A value with its error, as text. Estimates, findings, summaries and quotes all use this."""

import math

PLAIN_POWERS = range(-3, 6)  # numbers of other sizes get a power of ten


def with_error(value: float, error: float) -> str:
    """The error with two significant digits, and the value to the same place.

    >>> from nested_resetting.measurement.rounding import with_error
    >>> with_error(1000.004, 0.00047), with_error(2.61e-7, 1.2e-8), with_error(0.1 + 0.2, 0)
    ('1000.00400 ± 0.00047', '(2.61 ± 0.12)e-07', '0.3 ± 0')
    """
    from sciform import Formatter  # a simulation loads this file, and seldom prints

    if not (math.isfinite(value) and 0 < error < math.inf):
        return f"{value:z.6g} ± {error:g}"
    error = max(error, 1e-16 * abs(value))  # a double has no more digits
    is_plain = error < 99.5 and math.floor(math.log10(max(abs(value), error))) in PLAIN_POWERS
    notation = "fixed_point" if is_plain else "scientific"
    formatter = Formatter(round_mode="sig_fig", ndigits=2, exp_mode=notation)
    return str(formatter(float(value), float(error)))
