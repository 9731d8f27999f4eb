"""Run Snakemake without importing it anew, which would take most of a dry run's time.

One process imports Snakemake. Each run is a fork of that process, so it leaves no state behind.
"""

import multiprocessing
import os
import tempfile

_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(
    [
        *(f"snakemake.{name}" for name in ("cli", "api", "workflow", "executors.local")),
        "snakemake_executor_plugin_cluster_generic",
        "smart_open",
        "jsonschema",
    ]
)


def snakemake(arguments, folder, environment):
    """The exit status of `snakemake ARGUMENTS`, and all that it printed."""
    with tempfile.NamedTemporaryFile("r") as said:
        fork = _FORKS.Process(target=_in_fork, args=(arguments, folder, environment, said.name))
        fork.start()
        fork.join()
        return fork.exitcode, said.read()


def _in_fork(arguments, folder, environment, output):
    from snakemake.cli import main

    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    descriptor = os.open(output, os.O_WRONLY | os.O_APPEND)
    for stream in (1, 2):
        os.dup2(descriptor, stream)
    main(list(map(str, arguments)))
