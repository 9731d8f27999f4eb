"""A simulated steady state beside the exact one: the tables' columns, the tests and the claims."""
