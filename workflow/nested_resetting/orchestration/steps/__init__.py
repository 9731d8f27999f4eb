"""The steps of every study. Each `run` takes a task, inputs and outputs, and gives their label.

A step that writes a simulation file gives None, since such a file speaks for itself.
"""
