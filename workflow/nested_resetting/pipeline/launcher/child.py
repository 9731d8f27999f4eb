"""Snakemake as the launcher starts it. It takes the arguments of `python -m snakemake`."""

import os
import runpy
import sys
from pathlib import Path

from nested_resetting.pipeline.jobs.environment import seldom_collect_garbage

if __name__ == "__main__":
    seldom_collect_garbage()  # which would take a sixth of a short run
    # A rule file may import the modules beside the user's studies, but they must hide no package.
    sys.path += [str(Path(__file__).with_name("plugins")), os.getcwd()]
    runpy.run_module("snakemake", run_name="__main__", alter_sys=True)
