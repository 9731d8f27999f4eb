# The section `model` of config.yaml gives diffusion, reset_rate and source, unless they stand here.
length: 8     # the number of particles in the chain, which must be at least 2
draws: 1e5    # independent draws of the steady state, for each seed
motion: {kind: brownian, drift: 0.0, trap: 0.0}  # tables.py has no exact values for other kinds
