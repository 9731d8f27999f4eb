"""What a simulation is asked to measure, and what it returns. Nothing here needs Numba."""
