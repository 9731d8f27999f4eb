# ./run --profile cluster-generic
# The three commands are SLURM's. docs/clusters.md has those for PBS, SGE and LSF.
executor: cluster-generic
jobs: 200
retries: 2
latency-wait: 60
show-failed-logs: true
group-components: [short=8]

# It must print the job's id and nothing else. sbatch reads SBATCH_ACCOUNT and SBATCH_PARTITION.
cluster-generic-submit-cmd: >-
  mkdir -p logs/cluster &&
  sbatch --parsable --job-name=nested-resetting --output=logs/cluster/%j.log
  --cpus-per-task={threads} --mem={resources.mem_mb} --time={resources.runtime}
# Given an id, it must print running, success or failed. Without it, a cancelled job goes unnoticed.
cluster-generic-status-cmd: >-
  sh -c 'id=$(echo "$1" | cut -d";" -f1);
  state=$(squeue -h -t all -j "$id" -o %T 2>/dev/null || sacct -nXP -j "$id" -o State);
  case "$state" in
  COMPLETED*) echo success ;;
  CANCELLED*|FAILED*|TIMEOUT*|OUT_OF_MEMORY*|NODE_FAIL*|BOOT_FAIL*|DEADLINE*|PREEMPTED*) echo failed ;;
  *) echo running ;; esac' status
cluster-generic-cancel-cmd: scancel
