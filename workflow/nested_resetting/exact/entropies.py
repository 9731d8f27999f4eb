"""Integrals of a density against the logarithm of one, over the whole line."""

from collections.abc import Callable

import numpy as np
from scipy.special import entr, log_ndtr, logsumexp, ndtr

from nested_resetting.exact.displacement import gaussian
from nested_resetting.exact.mixture import Mixture
from nested_resetting.exact.quadrature import halving, integral
from nested_resetting.model import Normal, Sites, Source, Uniform
from nested_resetting.validation import Floats

# Positions are given as [point, landmark], by their distance from each landmark of the source, so
# that no digits are lost however far apart those are.
Field = Callable[[Floats], Floats]

_TOLERANCE = 1e-10
_THIN = 1e-3  # of a standard deviation: a box this narrow only adds its variance


def entropy(mixture: Mixture, source: Source) -> Floats:
    """The differential entropy of a source draw plus the displacement, for each column."""
    density, unit = _density(mixture, source), mixture.finest_scale
    # In this unit the logarithms are modest, and so is the effect of the fit's error on them.
    return np.log(unit) + _over_line(
        lambda distances: entr(unit * np.maximum(density(distances), 0)) / unit,
        source,
        *_scales(mixture, source),
    )


def surprise(mixture: Mixture, source: Sites | Uniform, noise: float) -> Floats:
    """The integral of (Q - P) ln Q, with Q the source blurred by the noise and P the density."""
    density = _density(mixture, source)

    def integrand(distances: Floats) -> Floats:
        logs = _log_blurred(source, noise, distances)[:, None]
        return (np.exp(logs) - density(distances)) * (logs + np.log(max(noise, source.reach)))

    finest, widest = _scales(mixture, source)
    return _over_line(integrand, source, min(finest, noise), widest)


def _scales(mixture: Mixture, source: Source) -> tuple[float, float]:
    own = source.std if isinstance(source, Normal) else 0.0
    return max(mixture.finest_scale, own), 8 * (mixture.stds[-1] + own)


def _over_line(field: Field, source: Source, finest: float, widest: float) -> Floats:
    """Each landmark takes the part of the line that is nearest to it."""
    marks, total = np.unique(source.landmarks), np.zeros(1)
    cells = np.concatenate([[widest], np.diff(marks) / 2, [widest]])
    for mark, below, above in zip(marks, cells[:-1], cells[1:], strict=True):
        breaks = np.append(-halving(below, finest)[:0:-1], halving(above, finest))
        offsets = mark - source.landmarks
        total = total + integral(lambda x, at=offsets: field(x[:, None] + at), breaks, _TOLERANCE)  # type: ignore[misc]
    return total


def _density(mixture: Mixture, source: Source) -> Field:
    stds, weights = mixture.stds, mixture.weights
    if isinstance(source, Uniform):
        return lambda distances: _box(source, stds, distances) @ weights
    if isinstance(source, Sites):
        from scipy.interpolate import CubicSpline  # it is slow to load, and seldom needed

        # One curve serves all sites, and a table of it is quicker than its Gaussians.
        grid = np.arange(0, np.arcsinh(40 * stds[-1] / stds[0]), 0.004)
        table = CubicSpline(grid, gaussian(stds[0] * np.sinh(grid)[:, None], stds) @ weights)

        def summed(distances: Floats) -> Floats:
            places = np.minimum(np.arcsinh(np.abs(distances) / stds[0]), grid[-1])
            parts = np.array_split(places, 1 + places.size * weights.shape[1] // 10**7)
            return np.vstack([source.probabilities @ table(part) for part in parts])

        return summed
    wider = np.hypot(stds, source.std if isinstance(source, Normal) else 0.0)
    return lambda distances: gaussian(distances, wider) @ weights


def _box(source: Uniform, stds: Floats, distances: Floats) -> Floats:
    width, (near, far) = 2 * source.reach, _from_edges(distances)
    thin = gaussian((near + far) / 2, np.hypot(stds, width / np.sqrt(12)))
    return np.where(width < _THIN * stds, thin, (ndtr(-near / stds) - ndtr(-far / stds)) / width)


def _from_edges(distances: Floats) -> tuple[Floats, Floats]:
    """How far outside the nearer edge of a box a point is, and how far from the other edge."""
    from_low, from_high = distances[:, :1], distances[:, 1:]
    return np.maximum(-from_low, from_high), np.maximum(from_low, -from_high)


def _log_blurred(source: Sites | Uniform, noise: float, distances: Floats) -> Floats:
    if isinstance(source, Sites):
        logs = logsumexp(-0.5 * (distances / noise) ** 2, axis=1, b=source.probabilities)
        return np.asarray(logs - np.log(np.sqrt(2 * np.pi) * noise))
    width, (near, far) = 2 * source.reach, _from_edges(distances)
    if width < _THIN * noise:
        variance = noise**2 + width**2 / 12
        return -((near + far)[:, 0] ** 2 / (4 * variance) + np.log(2 * np.pi * variance)) / 2
    inner = log_ndtr(-near / noise)
    # Far out the two logarithms would cancel; their difference is then that of the exponents.
    gap = np.where(
        near > 1e4 * noise, -width * (near + far) / (2 * noise**2), log_ndtr(-far / noise) - inner
    )
    return np.asarray(inner + np.log(-np.expm1(gap)) - np.log(width))[:, 0]
