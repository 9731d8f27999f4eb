# yaml-language-server: $schema=workflow/schemas/config.schema.yaml
# Settings of nested-resetting. Any key may be left out; the values here are the defaults.

model:
  diffusion: 1.0            # D: a free particle's variance grows by 2 D per unit of time
  reset_rate: 1.0           # r: how often each particle jumps to its predecessor
  # Where particle 1 jumps to, drawn afresh each time. One of:
  #   {kind: point, position: 0}          {kind: normal, mean: 0, std: 1}
  #   {kind: uniform, low: -1, high: 1}   {kind: sites, positions: [-1, 2], weights: [2, 1]}
  source: {kind: point}

simulation:
  chain_lengths: [1, 2, 4, 8, 16, 32]   # Fig. 1(a) shows the four shortest, Fig. S4 the longest
  seeds: [1, 2, 3, 4]       # one job for each length and seed; 1..100 is a range
  resets_per_particle: 8e6  # r * t for each job, so cost and precision do not depend on the units
  max_separation: auto      # the largest j that is measured; auto is all j for up to 362 particles
  generator: xoshiro256++   # of random numbers; pcg64 gives those of release 0.1

analysis:
  particles: [1, 2, 4, 8, 16, 32]       # the n of the curves in Fig. 3(a), at most eight
  fit_window: [20, 50]      # the first and last j of the fit for the correlation length

figures:
  dpi: 300                  # resolution of the PNG files

dynamics:                   # for the target `dynamics`
  chain_length: 8           # from 2 to 32

outlook:                    # for the target `outlook`; lengths are in units of sqrt(D/r)
  chain_length: 32          # of the chain whose first passages are timed, from 4 to 256
  targets: [1, 2, 4]        # their distances from the start
  copy_noise: 0.5           # by how much a copy misses, where entropy production is drawn against N
  trials: 1e5               # for each seed; all of the outlook's work is in proportion

variations:                 # for the target `variations`; D, r and the source are those of `model`
  chain_length: 16          # from 2 to 256
  draws: 1e5                # of the steady state, for each variation and seed
  models:                   # up to eight, each with a motion, a clock or both; yours replace these
    drift: {motion: {kind: brownian, drift: 0.5}}
    trap: {motion: {kind: brownian, trap: 0.2}}
    levy_flight: {motion: {kind: stable, alpha: 1.5}}
    periodic: {clock: {kind: periodic}}
    heavy_tailed: {clock: {kind: pareto, tail: 3.5}}   # there is also {kind: gamma, shape: 3}

# For the target `networks`: edge lists, matrices or graph files, as in
#   networks:
#     loop: loop.csv        # with the columns node, copies and rate
#     worm: {edges: worm.csv, hears_source: [ASHL, ASHR], direction: influences}
# docs/networks.md has the other keys of an entry.
networks: {}                # none

# The settings of your own studies, which docs/studies.md explains, as in
#   studies:
#     gap: {draws: 1e6, scan: {length: [4, 8, 16]}}
studies: {}                 # each study keeps its defaults
