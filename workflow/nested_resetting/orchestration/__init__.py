"""What the workflow needs besides physics. Only this package knows of Snakemake."""
