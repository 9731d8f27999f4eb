# The settings of this study, with their defaults. To change them for a run, write in config.yaml:
#   studies: {gap: {draws: 1e6, scan: {length: [4, 8, 16]}}}
# A setting keeps the type of its default, so write 1.0 and not 1 if fractions are to be allowed.

length: 8     # the number of particles in the chain, which must be at least 2
draws: 1e5    # independent draws of the steady state, for each seed
