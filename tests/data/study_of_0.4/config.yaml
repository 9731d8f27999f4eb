simulation: {seeds: [1]}
