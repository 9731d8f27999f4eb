# Three small networks:  ./run networks --configfile examples/networks.yaml
networks:
  slow_link: slow_link.csv      # a chain in which particle 4 resets ten times less often
  binary_tree: binary_tree.csv
  feedback:
    edges: feedback.csv
    diffusion: feedback_diffusion.csv
    source: {kind: normal, mean: 0, std: 1.5}
