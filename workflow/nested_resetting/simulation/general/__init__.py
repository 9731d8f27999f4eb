"""The engine for any motion and clock.

A kernel first lays out who copies whom and when, as a forest of stretches. Then `descent` runs
the motion down that forest, on NumPy arrays.
"""
