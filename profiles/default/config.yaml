# Snakemake lays this profile over any other, so it holds only what suits every executor.
cores: all
scheduler: greedy       # the ILP scheduler stalls on many equal jobs
rerun-incomplete: true  # after a crash, the same command carries on
