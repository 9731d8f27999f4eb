"""The steps of every study. Each `run` takes a job, and returns the label of its outputs."""
