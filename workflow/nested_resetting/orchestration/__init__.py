"""What the workflow needs besides physics. Only `command` imports Snakemake."""
