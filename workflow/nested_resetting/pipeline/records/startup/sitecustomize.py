"""Make a Python process that a job has started join that job. See `pipeline.records.watch`.

The job puts this folder on PYTHONPATH, and so each new Python runs this file before anything else.
"""

import os
import runpy
import sys
from importlib.machinery import PathFinder

_HERE = os.path.dirname(os.path.abspath(__file__))
sys.path[:] = [folder for folder in sys.path if os.path.abspath(folder) != _HERE]

# This file hides any other of its name, which an installation of Python may rely on.
_hidden = PathFinder.find_spec("sitecustomize")
if _hidden and _hidden.origin:
    runpy.run_path(_hidden.origin, run_name="sitecustomize")

if sys.hexversion >= 0x030B0000:  # the job may start a Python that is too old for our library
    sys.path.insert(0, os.path.normpath(f"{_HERE}/../../../.."))
    from nested_resetting.pipeline.records.watch import join_the_job

    del sys.path[0]
    join_the_job()
