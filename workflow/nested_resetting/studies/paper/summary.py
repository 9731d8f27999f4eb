"""The first page of the paper's summary."""

from typing import Any

from nested_resetting.storage.tables import Tables
from nested_resetting.summarising.opening import (
    Opening,
    listed,
    number,
    of_effort,
    of_model,
    with_error,
)

_QUESTION = r"""Brownian particles form a chain. Each jumps at the rate :math:`r` to where its
predecessor is, and the first jumps to a draw from the source. The paper named below finds the
steady state of each particle and the correlations of each pair. Here its figures are drawn anew,
with parameters of our own, and its claims are checked: against other routes to the same formulas,
and against a simulation that uses none of them."""


def opening(settings: dict[str, Any], tables: Tables) -> Opening:
    simulation, (first, last) = settings["simulation"], settings["analysis"]["fit_window"]
    return Opening(
        "Nested stochastic resetting: a checked reproduction",
        _QUESTION,
        of_model(settings["model"])
        | {"Chain lengths :math:`N`": listed(simulation["chain_lengths"])}
        | of_effort(simulation["seeds"], simulation["resets_per_particle"])
        | {"Separations :math:`j` of the fit": f"{first} to {last}"},
        _findings(tables),
    )


def _findings(tables: Tables) -> str:
    accuracy, fit = tables["accuracy"], tables["convergence_fit"]
    n, lengths = tables["correlation_lengths"]["n"], tables["correlation_lengths"]["length"]
    text = (
        f"Simulated and exact correlations differ by {number(accuracy['rms_error'][0], 2)}, or "
        f"{number(accuracy['rms_in_error_bars'][0])} error bars, as the root mean square over the "
        f"measured pairs of the longest chain ({accuracy['pairs'][0]:,} of them). "
    )
    if fit["error"][0] >= 0:  # a run may be too short for the fit
        exponent = with_error(fit["beta"][0], fit["error"][0])
        text += f"The mean squared error goes as the simulated time to the power {exponent}. "
    return (
        f"{text}The correlation length is {number(lengths[0])} for :math:`n = {n[0]}` and "
        f"{number(lengths[-1])} for :math:`n = {n[-1]}`; it depends on the window of the fit."
    )
