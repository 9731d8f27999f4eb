"""The first page of the paper's summary."""

from typing import Any

from nested_resetting.storage.tables import Tables
from nested_resetting.summarising.opening import (
    THE_PAPERS_MODEL,
    Opening,
    listed,
    number,
    of_effort,
    of_model,
    with_error,
)

_QUESTION = """This document draws the figures of the paper named below anew, with parameters of our
own. It checks the paper's claims against independent calculations, and against a simulation that
uses none of the paper's results."""

_RESULTS = r"""The paper shows that each particle reaches a steady state. For a source that is a
point at 0, the variance is :math:`\langle x_n^2 \rangle = 2nD/r`, and the excess kurtosis is
:math:`\mathcal{K}(n) = \langle x_n^4 \rangle / \langle x_n^2 \rangle^2 - 3 = 3/n`. Traced back
through the resets, each position is the end of a single Brownian path, its *lineage*. If the
lineages of two particles last coincide on particle :math:`m` with the probability :math:`\alpha_m`,
their covariance is :math:`\langle x_n x_{n+j} \rangle = \sum_m \alpha_m \langle x_m^2 \rangle`.
Dividing it by both standard deviations gives the correlation coefficient
:math:`\mathcal{C}_{n,n+j}`, which the paper fits by :math:`\exp(-j/\xi_n)`. The correlation length
:math:`\xi_n` grows with :math:`n`."""

_CAUTIONS = r"""**The far tails stay exponential.** Only the bulk of the density turns Gaussian as
:math:`n` grows. For every finite :math:`n`, the tails of a point source fall as :math:`|x|^{n-1}
\exp(-|x| \sqrt{r/D})`.

**The correlation length depends on the fit window.** It grows with :math:`n` over any fixed window
of :math:`j`, but tends to :math:`1/\ln 2` for every :math:`n` as the window moves out (Figure E1).

**The error falls only on average.** The error of a single run is not monotonic in the simulated
time, so Figure S4(c) averages over many independent stretches."""


def opening(settings: dict[str, Any], tables: Tables) -> Opening:
    simulation, (first, last) = settings["simulation"], settings["analysis"]["fit_window"]
    return Opening(
        "Nested stochastic resetting: a checked reproduction",
        _QUESTION,
        of_model(settings["model"])
        | {"Chain lengths :math:`N`": listed(simulation["chain_lengths"])}
        | of_effort(simulation["seeds"], simulation["resets_per_particle"])
        | {"Fit window, in separations :math:`j`": f"{first} to {last}"},
        f"{_RESULTS}\n\n{_findings(tables)}",
        cautions=_CAUTIONS,
        model=THE_PAPERS_MODEL,
    )


def _findings(tables: Tables) -> str:
    accuracy, fit = tables["accuracy"], tables["convergence_fit"]
    n, lengths = tables["correlation_lengths"]["n"], tables["correlation_lengths"]["length"]
    text = (
        "In this run, simulated and exact correlations differ by "
        f"{number(accuracy['rms_error'][0], 2)}, or "
        f"{number(accuracy['rms_in_error_bars'][0])} error bars, as the root mean square over the "
        f"measured pairs of the longest chain ({accuracy['pairs'][0]:,} of them). "
    )
    if not accuracy["trusted"][0]:
        text += "The run is too short for all of these error bars to be trusted. "
    if fit["trusted"][0]:  # a run may be too short for the fit
        exponent = with_error(fit["beta"][0], fit["error"][0])
        text += f"The mean squared error goes as the simulated time to the power {exponent}. "
    return (
        f"{text}The correlation length is {number(lengths[0])} for :math:`n = {n[0]}` and "
        f"{number(lengths[-1])} for :math:`n = {n[-1]}`."
    )
