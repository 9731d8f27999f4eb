"""Claims about the steady-state density that need no simulation."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
from scipy.special import kv

from nested_resetting import exact
from nested_resetting.exact.chains import characteristic
from nested_resetting.judging.evidence import Measure, disagreement
from nested_resetting.judging.independent.integrals import (
    PARTICLES,
    TOLERANCE,
    convolved,
    over_density,
)
from nested_resetting.judging.independent.panels import halving, on_panels
from nested_resetting.judging.verdict import Claim
from nested_resetting.model import Chain
from nested_resetting.validation import Floats

Kernel = Callable[[Chain, int, Floats], Floats]
_WHICH = f"for n = {', '.join(map(str, PARTICLES))}"


def claims(chains: Sequence[Chain]) -> Iterator[Claim]:
    cases = [(chain, n) for chain in chains for n in PARTICLES]
    yield Claim(
        "density_solves_steady_state",
        "(2), (6)",
        "The density solves the steady-state Fokker-Planck equation.",
        f"The equation is integrated against smooth test functions, which covers the cusps too, "
        f"{_WHICH}.",
        disagreement((pair for case in cases for pair in _weak_form(*case)), TOLERANCE),
    )
    yield Claim(
        "density_normalised",
        "(6)",
        "The density integrates to 1.",
        f"The density is integrated by Gauss-Legendre quadrature, {_WHICH}.",
        disagreement(((over_density(*case)[1].sum(), 1.0) for case in cases), TOLERANCE),
    )
    yield Claim(
        "density_fourier_transform",
        "(5), (6)",
        "The Fourier transform of the density is that of the source times n Lorentzians.",
        f"The transform is integrated numerically at three wave numbers, {_WHICH}.",
        Measure(float(np.max([_transform_error(*case) for case in cases])), TOLERANCE, "absolute"),
    )
    yield Claim(
        "density_bessel_form",
        "(6)",
        "The finite sum that we evaluate for the density equals the paper's Bessel function.",
        f"SciPy's Bessel function is convolved with the source at four positions, {_WHICH}.",
        _against(_bessel, cases),
    )
    yield Claim(
        "density_first_particle",
        "(6), (7)",
        "The first particle has the two-sided exponential density of plain stochastic resetting.",
        "The exponential is convolved with the source by quadrature, at four positions.",
        _against(_laplace, [(chain, 1) for chain in chains]),
    )
    yield Claim(
        "density_erlang_mixture",
        "(6), supplement",
        "The density is that of free diffusion for an Erlang-distributed time.",
        f"A Gaussian is integrated over the time and the source at four positions, {_WHICH}.",
        _against(_erlang_mixture, cases),
    )


def _weak_form(chain: Chain, n: int) -> Iterator[tuple[Floats, Floats]]:
    """For a smooth f, Eq. (2) says that <f - (D/r) f''> over P_n is <f> over P_(n-1)."""
    width = math.sqrt(exact.variance(chain, n))
    (x, weights), (upstream, upstream_weights) = over_density(chain, n), over_density(chain, n - 1)
    for centre in (-1.0, 0.0, 0.5):
        z = x / width - centre
        loss = np.exp(-(z**2) / 2) * (1 - (chain.decay_length / width) ** 2 * (z**2 - 1))
        yield weights @ loss, upstream_weights @ np.exp(-((upstream / width - centre) ** 2) / 2)


def _transform_error(chain: Chain, n: int) -> float:
    x, weights = over_density(chain, n)
    waves = np.array([0.3, 1.0, 2.0]) / math.sqrt(exact.variance(chain, n))
    expected = [characteristic.of_particle(chain, n, q) for q in waves]
    return float(np.abs(np.exp(1j * np.outer(waves, x)) @ weights - expected).max())


def _against(kernel: Kernel, cases: Sequence[tuple[Chain, int]]) -> Measure:
    pairs = []
    for chain, n in cases:
        source = chain.source
        likeliest = source.landmarks[np.argmax(exact.density(chain, n, source.landmarks))]
        for x in likeliest + chain.decay_length * math.sqrt(n) * np.array([-2.3, -0.07, 0.9, 4.1]):
            pairs.append(
                (exact.density(chain, n, x), convolved(partial(kernel, chain, n), chain, n, x))
            )
    return disagreement(pairs, TOLERANCE)


def _bessel(chain: Chain, n: int, distance: Floats) -> Floats:
    z = np.clip(distance / chain.decay_length, 1e-8 if n > 1 else 1e-100, 700)  # K overflows at 0
    scale = chain.decay_length * math.sqrt(math.pi) * math.factorial(n - 1)
    return np.asarray((z / 2) ** (n - 0.5) * kv(n - 0.5, z) / scale)


def _laplace(chain: Chain, n: int, distance: Floats) -> Floats:
    return np.exp(-distance / chain.decay_length) / (2 * chain.decay_length)


def _erlang_mixture(chain: Chain, n: int, distance: Floats) -> Floats:
    """The mixture is integrated over w = sqrt(r t), in which the integrand has no singularity."""
    w, weights = on_panels(np.append(halving(1.0, 1e-6), np.arange(2, math.sqrt(n) + 10)))
    ages = 2 * w ** (2 * n - 1) * np.exp(-(w**2)) / math.factorial(n - 1)
    widths = 2 * chain.decay_length * w
    return np.asarray(
        np.exp(-((distance[:, None] / widths) ** 2))
        @ (weights * ages / widths)
        / math.sqrt(math.pi)
    )
