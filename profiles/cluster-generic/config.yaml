# ./run --profile cluster-generic
# The three commands are SLURM's. docs/clusters.md has those for PBS, SGE and LSF.
executor: cluster-generic
jobs: 200
retries: 2
latency-wait: 60
show-failed-logs: true
scheduler: greedy  # the ILP scheduler stalls on many equal jobs
# Short simulations go in eights, and take turns on the one core that a job may have.
group-components: [short=8]
cores: 1

# It must print the job's id and nothing else. sbatch reads SBATCH_ACCOUNT and SBATCH_PARTITION.
cluster-generic-submit-cmd: >-
  mkdir -p logs/cluster &&
  sbatch --parsable --job-name=nested-resetting --output=logs/cluster/%j.log
  --cpus-per-task={threads} --mem={resources.mem_mb} --time={resources.runtime}
# Given an id, it must print running, success or failed. Without it, a cancelled job goes unnoticed.
# A job that SLURM has forgotten counts as a success, so that its outputs decide.
# If SLURM does not answer, the run that submitted the job asks again.
cluster-generic-status-cmd: >-
  sh -c 'id=$(echo "$1" | cut -d";" -f1); at=$(echo "$1" | sed -n "s/.*;/--clusters=/p");
  state=$(squeue $at -h -t all -j "$id" -o %T 2>&1 | grep -v "^CLUSTER:");
  case "$state" in ""|*"Invalid job id"*) state=$(sacct $at -nXP -j "$id" -o State 2>/dev/null) ;; esac;
  case "$state" in
  ""|COMPLETED*) echo success ;;
  CANCELLED*|FAILED*|TIMEOUT*|OUT_OF_MEMORY*|NODE_FAIL*|BOOT_FAIL*|DEADLINE*|PREEMPTED*) echo failed ;;
  *[[:lower:]]*) echo "error: $state" >&2; echo running ;;
  *) echo running ;; esac' status
cluster-generic-cancel-cmd: cancel-jobs  # the script in this folder
