"""The solvers for the covariances of a network.

`equations.py` states the problem and the interface, and `choice.py` chooses a solver. The solvers
for single nodes are in `model`, because a simulation needs them for its burn-in and its bins.
"""
