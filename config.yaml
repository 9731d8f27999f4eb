# yaml-language-server: $schema=workflow/schemas/config.schema.yaml
# Settings of nested-resetting. Any key may be left out; the values here are the defaults.

model:
  diffusion: 1.0            # D: a free particle's variance grows by 2 D per unit of time
  reset_rate: 1.0           # r: the rate at which each particle jumps to its predecessor
  # The distribution from which particle 1 draws a new position at each reset. It is one of:
  #   {kind: point, position: 0}          {kind: normal, mean: 0, std: 1}
  #   {kind: uniform, low: -1, high: 1}   {kind: sites, positions: [-1, 2], weights: [2, 1]}
  source: {kind: point}

simulation:
  chain_lengths: [1, 2, 4, 8, 16, 32]   # Fig. 1(a) shows the four shortest, Fig. S4 the longest
  seeds: [1, 2, 3, 4]       # each chain length runs once for each seed; 1..100 is a range
  resets_per_particle: 8e6  # the duration of each job's simulation, in units of 1/r
  # The largest j for which particles n and n + j are measured together. With auto, all pairs are
  # measured in chains of up to 362 particles.
  max_separation: auto

analysis:
  particles: [1, 2, 4, 8, 16, 32]       # the particles n that Fig. 3(a) shows, at most eight
  fit_window: [20, 50]      # the range of separations j over which the correlation length is fitted

figures:
  dpi: 300                  # resolution of the PNG files
  formats: []               # further formats beside PDF and PNG: [eps], [svg] or both
  style: null               # a Matplotlib style file to lay over ours, such as journal.mplstyle

dynamics:                   # for the target `dynamics`
  chain_length: 8           # the number of particles, from 2 to 32
  reset_rates: []           # optionally a rate for each particle of the second figure, as in [1, 0.5, 2]

outlook:                    # for the target `outlook`; lengths are in units of sqrt(D/r)
  chain_length: 32          # the number of particles in the first-passage trials, from 4 to 256
  targets: [1, 2, 4]        # the distances of the first-passage targets from the start
  copy_noise: 0.5           # the standard deviation of a copy, for entropy production against N
  trials: 1e5               # the trials for each seed; the outlook's cost is proportional to this

variations:                 # for the target `variations`; D, r and the source are those of `model`
  chain_length: 16          # the number of particles, from 2 to 256
  draws: 1e5                # independent draws of the steady state, for each variation and seed
  models:                   # up to eight, with any motion, clock and jump; your list replaces this one
    drift: {motion: {kind: brownian, drift: 0.5}}
    trap: {motion: {kind: brownian, trap: 0.2}}
    levy_flight: {motion: {kind: stable, alpha: 1.5}}
    periodic: {clock: {kind: periodic}}
    heavy_tailed: {clock: {kind: pareto, tail: 3.5}}   # there is also {kind: gamma, shape: 3}
    partial: {jump: {kind: partial, fraction: 0.5}}
    shared: {clock: {kind: shared}}                    # all particles reset together

# For the target `networks`: edge lists, matrices or graph files, as in
#   networks:
#     loop: loop.csv        # with the columns node, copies and rate
#     worm: {edges: worm.csv, hears_source: [ASHL, ASHR], direction: influences}
# docs/networks.md has the other keys of an entry.
networks: {}                # by default there are no networks

# The settings of your own studies, which docs/studies.md explains, as in
#   studies:
#     gap: {draws: 1e6, scan: {length: [4, 8, 16]}}
studies: {}                 # each study keeps its defaults
