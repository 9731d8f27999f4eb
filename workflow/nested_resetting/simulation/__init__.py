"""Simulate the microscopic process, with no time step and none of the paper's results.

The modules here check the arguments of the public functions, and then choose one of two engines:
`brownian` for the paper's model, and `general` for any other motion or clock. Each function is
loaded when it is first used, so a simulation does not depend on an engine that it never imports.
"""

from typing import TYPE_CHECKING

import lazy_loader

if TYPE_CHECKING:
    from nested_resetting.measurement.estimate import Estimate
    from nested_resetting.measurement.pooling import pool
    from nested_resetting.measurement.run import Run
    from nested_resetting.simulation.passage import first_passage
    from nested_resetting.simulation.recording import trajectory
    from nested_resetting.simulation.reproduction import reproduce
    from nested_resetting.simulation.sampling import sample
    from nested_resetting.simulation.steady_state import simulate
    from nested_resetting.storage.simulations import load, save

__all__ = [
    "Estimate",
    "Run",
    "first_passage",
    "load",
    "pool",
    "reproduce",
    "sample",
    "save",
    "simulate",
    "trajectory",
]
__getattr__, __dir__, _ = lazy_loader.attach(
    "nested_resetting",
    submod_attrs={
        "measurement.estimate": ["Estimate"],
        "measurement.pooling": ["pool"],
        "measurement.run": ["Run"],
        "simulation.passage": ["first_passage"],
        "simulation.recording": ["trajectory"],
        "simulation.reproduction": ["reproduce"],
        "simulation.sampling": ["sample"],
        "simulation.steady_state": ["simulate"],
        "storage.simulations": ["load", "save"],
    },
)
