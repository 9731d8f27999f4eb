"""The `nested-resetting` command, which adds comfort to Snakemake. No result depends on it."""
