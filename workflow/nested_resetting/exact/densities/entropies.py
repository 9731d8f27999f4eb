"""Differential entropies and Fisher informations, as integrals over the whole real line."""

from collections.abc import Callable

import numpy as np
from scipy.special import entr, erfcx, ndtr, softmax

from nested_resetting.exact.densities.displacement import gaussian
from nested_resetting.exact.densities.mixture import Mixture
from nested_resetting.exact.numerics.quadrature import halving, integral
from nested_resetting.model import Source
from nested_resetting.model.sources import Form
from nested_resetting.validation import Floats

# A Field takes positions as an array [point, landmark] of distances from each of the source's
# `landmarks` (its sites, its edges or its mean). No digits are then lost, however far apart the
# landmarks are.
Field = Callable[[Floats], Floats]

_TOLERANCE = 1e-10
_THIN = 1e-3  # a uniform source narrower than this many standard deviations only adds its variance


def entropy(mixture: Mixture, form: Form) -> Floats:
    """The differential entropy of a source draw plus the displacement, for each node."""
    density, unit = _density(mixture, form), mixture.finest_scale
    # In this unit of length the logarithms are of order 1, so they do not amplify the error of the
    # mixture's fit.
    return np.log(unit) + _over_line(
        lambda distances: entr(unit * np.maximum(density(distances), 0)) / unit,
        form,
        *_scales(mixture, form),
    )


def cross_information(mixture: Mixture, source: Source, noise: float) -> Floats:
    """The integral of P' Q' / Q for each node of `mixture`. For P = Q it is Fisher's information.

    Q is the source convolved with the Gaussian copy noise, and P is Q convolved with the mixture.
    The source must not be Gaussian.
    """
    form = source.form_for("entropy production")
    stds, unit = np.hypot(mixture.stds, noise), noise * max(noise, source.reach)
    slope = _slope(Mixture(stds, mixture.weights, noise), form)

    def integrand(distances: Floats) -> Floats:
        return unit * slope(distances) * _score(form, noise, distances)

    return _over_line(integrand, form, noise, 9 * stds[-1]) / unit


def _scales(mixture: Mixture, form: Form) -> tuple[float, float]:
    return max(mixture.finest_scale, form.std), 8 * (mixture.stds[-1] + form.std)


def _over_line(field: Field, form: Form, finest: float, widest: float) -> Floats:
    """The integral of `field` over the real line, split into one interval around each landmark."""
    marks, total = np.unique(form.landmarks), np.zeros(1)
    cells = np.concatenate([[widest], np.diff(marks) / 2, [widest]])
    for mark, below, above in zip(marks, cells[:-1], cells[1:], strict=True):
        breaks = np.append(-halving(below, finest)[:0:-1], halving(above, finest))
        offsets = mark - form.landmarks
        total = total + integral(lambda x, at=offsets: field(x[:, None] + at), breaks, _TOLERANCE)  # type: ignore[misc]
    return total


def _density(mixture: Mixture, form: Form) -> Field:
    stds, weights = mixture.stds, mixture.weights
    if form.box:
        return lambda distances: _box(form, stds, distances) @ weights
    if len(form.positions) > 1:
        return _over_sites(gaussian, 1, mixture, form)
    wider = np.hypot(stds, form.std)
    return lambda distances: gaussian(distances, wider) @ weights


def _slope(mixture: Mixture, form: Form) -> Field:
    """The derivative of the density of a source draw plus the displacement."""
    if form.is_discrete:
        return _over_sites(_gaussian_slope, -1, mixture, form)
    stds, width = mixture.stds, 2 * form.half_width

    def of_box(distances: Floats) -> Floats:
        from_low, from_high = distances[:, :1], distances[:, 1:]
        thin = _gaussian_slope((from_low + from_high) / 2, np.hypot(stds, width / np.sqrt(12)))
        wide = (gaussian(from_low, stds) - gaussian(from_high, stds)) / width
        return np.asarray(np.where(width < _THIN * stds, thin, wide) @ mixture.weights)

    return of_box


def _gaussian_slope(x: Floats, std: Floats) -> Floats:
    return -x / std**2 * gaussian(x, std)


def _over_sites(
    curve: Callable[[Floats, Floats], Floats], parity: int, mixture: Mixture, form: Form
) -> Field:
    """The mixture of the functions `curve(x, std)`, summed over the sites of the source.

    All sites share one mixture, so it is tabulated once as a spline, which is quicker than summing
    its Gaussians. `parity` is 1 for an even curve and -1 for an odd one.
    """
    from scipy.interpolate import CubicSpline  # imported late: slow to load, and seldom needed

    stds, weights = mixture.stds, mixture.weights
    grid = np.arange(0, np.arcsinh(40 * stds[-1] / stds[0]), 0.004)
    table = CubicSpline(grid, curve(stds[0] * np.sinh(grid)[:, None], stds) @ weights)

    def at(distances: Floats) -> Floats:
        values = table(np.minimum(np.arcsinh(np.abs(distances) / stds[0]), grid[-1]))
        return np.asarray(
            form.probabilities @ (np.where(distances < 0, parity, 1)[..., None] * values)
        )

    def summed(distances: Floats) -> Floats:
        parts = np.array_split(distances, 1 + distances.size * weights.shape[1] // 10**7)
        return np.vstack([at(part) for part in parts])

    return summed


def _box(form: Form, stds: Floats, distances: Floats) -> Floats:
    width, (near, far) = 2 * form.half_width, _from_edges(distances)
    thin = gaussian((near + far) / 2, np.hypot(stds, width / np.sqrt(12)))
    return np.where(width < _THIN * stds, thin, (ndtr(-near / stds) - ndtr(-far / stds)) / width)


def _from_edges(distances: Floats) -> tuple[Floats, Floats]:
    """The signed distances of points beyond the nearer and the farther edge of a uniform source."""
    from_low, from_high = distances[:, :1], distances[:, 1:]
    return np.maximum(-from_low, from_high), np.maximum(from_low, -from_high)


@np.errstate(over="ignore", under="ignore")
def _score(form: Form, noise: float, distances: Floats) -> Floats:
    """Q' / Q as a column vector, where Q is the source convolved with the copy noise."""
    if form.is_discrete:
        with np.errstate(divide="ignore"):
            shares = softmax(np.log(form.probabilities) - 0.5 * (distances / noise) ** 2, axis=1)
        return np.asarray(-(shares * distances).sum(axis=1, keepdims=True) / noise**2)
    width, middle = 2 * form.half_width / noise, distances.mean(axis=1, keepdims=True)
    if width < _THIN**2:
        return np.asarray(-middle / noise**2)
    near, far = (edge / noise for edge in _from_edges(distances))
    gap = -width * (near + far) / 2  # both tails are scaled by the Gaussian at the nearer edge
    tails = erfcx(near / np.sqrt(2)) - np.exp(gap) * erfcx(far / np.sqrt(2))
    return np.asarray(np.sign(middle) * np.expm1(gap) / (np.sqrt(np.pi / 2) * noise * tails))
