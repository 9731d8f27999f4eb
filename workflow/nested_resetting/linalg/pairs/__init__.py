"""The solvers for the covariances of a network, which have one unknown for each pair of nodes.

`equations.py` states the problem and the interface, and `choice.py` chooses a solver.
"""
