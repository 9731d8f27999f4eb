"""Exact results for chains and networks. A chain's particles count from 1; nodes have names."""

from nested_resetting.exact.chains.first_passage import mean_first_passage
from nested_resetting.exact.irreversibility import entropy_production
from nested_resetting.exact.mutual_information import information
from nested_resetting.exact.one_particle import (
    accumulation_time,
    density,
    excess_kurtosis,
    moment,
    variance,
)
from nested_resetting.exact.two_particles import (
    correlation,
    correlation_matrix,
    covariance,
    covariance_matrix,
    log_correlation,
    meeting_probability,
)

__all__ = [
    "accumulation_time",
    "correlation",
    "correlation_matrix",
    "covariance",
    "covariance_matrix",
    "density",
    "entropy_production",
    "excess_kurtosis",
    "information",
    "log_correlation",
    "mean_first_passage",
    "meeting_probability",
    "moment",
    "variance",
]
