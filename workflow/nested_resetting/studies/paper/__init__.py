"""The figures and claims of arXiv:2502.03225."""
