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
# Short simulations go in eights, and take turns in one lane, however many cores this machine has.
group-components: [short=8]
resources: [lane=1]
set-resource-scopes: [lane=local]
default-resources:
  disk_mb: 1000
  ?if os.environ.get("SBATCH_ACCOUNT"):
    slurm_account: ?repr(os.environ["SBATCH_ACCOUNT"])
  ?if os.environ.get("SBATCH_PARTITION"):
    slurm_partition: ?repr(os.environ["SBATCH_PARTITION"])
