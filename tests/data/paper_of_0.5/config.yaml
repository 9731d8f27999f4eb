simulation: {chain_lengths: [2], seeds: [1, 2], resets_per_particle: 1e3}
