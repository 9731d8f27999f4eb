"""Solvers for the linear equations of random walks. They know matrices, and no model.

`node_equations.py` chooses a solver for one unknown at each node, and `pairs/choice.py` chooses one
for an unknown at each pair of nodes.
"""
