# Five example networks. To run them:
#   ./run networks --configfile examples/networks.yaml
networks:
  village: {edges: village.csv, hears_source: [mill 1, market 1]}
  slow_link: slow_link.csv      # a chain in which particle 4 resets ten times less often
  stiff: stiff.csv              # rates that span six decades
  binary_tree: binary_tree.csv
  feedback:
    edges: feedback.csv
    diffusion: feedback_diffusion.csv
    source: {kind: normal, mean: 0, std: 1.5}
