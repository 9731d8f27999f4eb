# 3,125 times the default work, for errors 56 times smaller. docs/performance.md gives the cost.
#   ./run --profile slurm --configfile examples/high_precision.yaml
simulation:
  seeds: 1..100
  resets_per_particle: 1e9
