"""Compile the kernel ahead of the real work."""

import logging

from nested_resetting.measurement.plan import Plan
from nested_resetting.model import Chain, Network
from nested_resetting.simulation.steady_state import carry_out


def compile_everything() -> None:
    """Two tiny runs, which between them call every compiled function."""
    logging.getLogger("nested_resetting").info("compiling the kernel")
    carry_out(Plan(Chain(2), duration=8), seed=0)
    network = Network([("a", "source", 1), ("b", "source", 2)])
    carry_out(Plan(network, duration=8, lags=[1]), seed=0)
