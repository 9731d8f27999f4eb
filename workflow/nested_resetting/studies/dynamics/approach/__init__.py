"""The second figure of the dynamics: the approach to the steady state, for any reset rates."""
