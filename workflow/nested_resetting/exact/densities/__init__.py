"""Densities of either kind of model, and integrals over them."""
