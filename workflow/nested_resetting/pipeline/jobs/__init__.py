"""What a job runs. It needs the environment of its rule, and never Snakemake."""
