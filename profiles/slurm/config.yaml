# ./run --profile slurm
# The account and partition come from SBATCH_ACCOUNT and SBATCH_PARTITION, as for sbatch itself.
__use_yte__: true
__definitions__:
  - import os

executor: slurm
jobs: 200
retries: 2
latency-wait: 60
show-failed-logs: true
scheduler: greedy  # the ILP scheduler stalls on many equal jobs
# Short simulations go in eights, and take turns on the one core that a job may have.
group-components: [short=8]
cores: 1
default-resources:
  disk_mb: 1000
  ?if os.environ.get("SBATCH_ACCOUNT"):
    slurm_account: ?repr(os.environ["SBATCH_ACCOUNT"])
  ?if os.environ.get("SBATCH_PARTITION"):
    slurm_partition: ?repr(os.environ["SBATCH_PARTITION"])
