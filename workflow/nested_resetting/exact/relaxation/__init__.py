"""The approach to the steady state, after all nodes have started at the source's mean."""
