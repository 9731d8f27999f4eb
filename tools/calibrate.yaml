# Runs that are only just long enough to be trusted: the chains for their kurtoses, and the networks
# for their variances.
simulation: {chain_lengths: [1, 2, 8], seeds: 1, resets_per_particle: 2.2e5}
dynamics: {chain_length: 4, reset_rates: [1, 0.5, 2, 1]}
outlook: {chain_length: 8, trials: 5e4}
networks:
  forward:
    edges: ../examples/feedback.csv
    diffusion: ../examples/feedback_diffusion.csv
    source: {kind: normal, std: 1.5}
    resets_per_particle: 1e4
  backward: {edges: ../examples/stiff.csv, resets_per_particle: 8e4}
