"""Simulate the microscopic process, with no time step and none of the paper's results."""

from nested_resetting.fingerprint import simulator_digest
from nested_resetting.measurement.estimate import Estimate
from nested_resetting.measurement.pooling import pool
from nested_resetting.measurement.run import Run
from nested_resetting.simulation.passage import first_passage
from nested_resetting.simulation.recording import trajectory
from nested_resetting.simulation.reproduction import reproduce
from nested_resetting.simulation.sampling import sample
from nested_resetting.simulation.steady_state import simulate
from nested_resetting.storage.records import load, save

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

# The digest is taken now, so that results record the code as it was when it was imported.
simulator_digest()
