"""Simulate the microscopic process, with no time step and none of the paper's results."""

from nested_resetting.measurement.estimate import Estimate
from nested_resetting.measurement.run import Run
from nested_resetting.simulation.reproduction import reproduce
from nested_resetting.simulation.steady_state import simulate
from nested_resetting.storage.records import load, save

__all__ = ["Estimate", "Run", "load", "reproduce", "save", "simulate"]
