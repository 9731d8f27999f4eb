"""The steps of every study. Each `run` takes a job, and returns the label of its outputs.

A step that simulates returns instead the stored file that each of its paths is to show.
"""
