"""Characteristic functions of a chain, for positions measured from the source's mean."""

from functools import cache

import numpy as np

from nested_resetting.model import Chain, Source


def of_source(source: Source, q: float) -> complex:
    form = source.form_for("characteristic function")
    spread = np.exp(-0.5 * (q * form.std) ** 2) * np.sinc(q * form.half_width / np.pi)
    return complex(spread * (form.probabilities @ np.exp(1j * q * form.offsets)))


def of_particle(chain: Chain, n: int, q: float) -> complex:
    """The characteristic function <exp(i q x_n)>, Eq. (5)."""
    link = _of_noise(chain, q) / (1 + (q * chain.decay_length) ** 2)
    return of_source(chain.source, q) * link**n


def of_pair(chain: Chain, n: int, m: int, p: float, q: float) -> complex:
    """The joint characteristic function F(n, m) = <exp(i p x_n + i q x_m)>, for n <= m.

    With exact copies, F solves (2r + D(p^2 + q^2)) F(n, m) = r (F(n-1, m) + F(n, m-1)).
    """

    @cache
    def transform(n: int, m: int) -> complex:
        if n == m:
            return of_particle(chain, n, p + q)
        if n == 0:
            return of_source(chain.source, p) * of_particle(chain, m, q)
        first = _of_noise(chain, p) * transform(n - 1, m)
        second = _of_noise(chain, q) * transform(n, m - 1)
        return (first + second) / (2 + (p**2 + q**2) * chain.decay_length**2)

    return transform(n, m)


def _of_noise(chain: Chain, q: float) -> float:
    return float(np.exp(-0.5 * (q * chain.copy_noise) ** 2))
