"""The steps of every study. Each `run` takes a job, and gives the label of its outputs.

A step that writes a simulation file gives None, since such a file speaks for itself.
"""
