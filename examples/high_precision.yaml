# These settings take 3,125 times the default work, and make the error bars 56 times smaller.
# docs/performance.md gives the cost. To run them on a cluster:
#   ./run --profile slurm --configfile examples/high_precision.yaml
simulation:
  seeds: 1..100
  resets_per_particle: 1e9
