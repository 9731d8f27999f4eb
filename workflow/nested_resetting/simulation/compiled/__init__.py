"""The engine for the paper's model, which is free diffusion with the Poisson clock.

Its kernels move the particles themselves, which makes them several times as fast as the general
engine. Released seeds depend on them, so new kinds of model go into the general engine alone.
"""
