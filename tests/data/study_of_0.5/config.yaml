simulation: {seeds: [1, 2]}
