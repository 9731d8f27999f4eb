"""Run one job of the workflow, and leave the record which shows that its outputs are up to date.

`snakemake -np` prints the whole command of each job. If you change its function, a setting or an
input, the job runs as you have written it, and the workflow later makes its outputs again.
"""

import argparse
import faulthandler
import logging
import os
import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

from nested_resetting.errors import InputError, NoErrorBar
from nested_resetting.pipeline.jobs.environment import (
    clear_foreign_variables,
    seldom_collect_garbage,
    use_one_thread_in_each_process,
)
from nested_resetting.pipeline.jobs.error_message import cause_of
from nested_resetting.pipeline.jobs.job import Job, Label, joined_versions
from nested_resetting.pipeline.records import packages, watch
from nested_resetting.pipeline.records.digests import fingerprint
from nested_resetting.pipeline.records.record import Record, together
from nested_resetting.pipeline.records.tasks import AS_IN_TASK, SIMULATING, Task, plain
from nested_resetting.plain_data import from_json

log = logging.getLogger("nested_resetting")
_LINE = "%(asctime)s %(message)s"
_shown: set[tuple[object, ...]] = set()


def main() -> None:
    options = _parser().parse_args()
    seldom_collect_garbage()
    clear_foreign_variables()
    if options.cores > 1:
        use_one_thread_in_each_process()
    log.setLevel(logging.INFO)
    if not options.log:
        logging.basicConfig(format=_LINE)
    logged = _logged(options.log) if options.log else nullcontext()
    results, study = options.task.parents[2], options.function.partition(".")[0]
    with logged, watch.running_in(options.project, results, study):
        task = Task.read(options.task)
        carry_out(_job(options, task))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("step", help="a module of nested_resetting/pipeline/jobs/steps")
    add("function", nargs="?", default="", help="the study's function, as study.module.name")
    add("--set", action="append", default=[], metavar="NAME=JSON", help="one of its settings")
    add("--input", action="append", default=[], nargs="+", help="an argument's name, and its files")
    add("--project", type=Path, default=Path(), help="the folder that holds your `studies`")
    add("--task", type=Path, required=True, help=f"the planned call; it has each {AS_IN_TASK}")
    add("--output", nargs="+", required=True)
    add("--cores", type=int, default=1, help="for a job that makes many simulations")
    add("--log", help="without it, errors are left to reach a debugger")
    return parser


def _job(options: argparse.Namespace, task: Task) -> Job:
    """The job as the command line states it."""
    planned = task.call
    if options.task.stat().st_mtime > time.time():  # it was dated after outputs from the future
        os.utime(options.task)
    arguments = {}
    for name, _, text in (entry.partition("=") for entry in options.set):
        arguments[name] = planned.arguments[name] if text == AS_IN_TASK else _value(name, text)
    inputs = {name: paths for name, *paths in options.input}
    reads = {name: _as_planned(paths, planned.reads.get(name)) for name, paths in inputs.items()}
    call = replace(
        planned, step=options.step, function=options.function, arguments=arguments, reads=reads
    )
    return Job(
        replace(task, call=call),
        {
            name: paths[0] if isinstance(reads[name], str) else paths
            for name, paths in inputs.items()
        },
        options.output,
        watch.records(),
        options.cores,
    )


def _value(name: str, text: str) -> Any:
    try:
        return from_json(text)
    except ValueError:
        raise InputError(
            f"--set {name} takes JSON, with text in double quotes; got {text}"
        ) from None


def _as_planned(paths: list[str], planned: Any) -> Any:
    """The planned entry of `reads` if it names these files, and otherwise the files themselves.

    The paths may have the prefix of a module.
    """
    names = [planned] if isinstance(planned, str) else list(planned or ())
    if len(paths) == len(names) and all(map(str.endswith, paths, map(os.path.normpath, names))):
        return planned
    if isinstance(planned, dict) and len(paths) == len(planned):
        return dict(zip(paths, planned.values(), strict=True))
    return paths[0] if isinstance(planned, str) else paths


def carry_out(job: Job) -> None:
    """Run the job. Its record is written last, so only a finished job has one."""
    records, task = job.records, job.task
    watch.overlook([*job.input_paths, *job.outputs])
    inputs = {key: records.digest(key) for key in map(records.output_key, job.input_paths)}
    for path in job.outputs:  # Snakemake has removed them, unless the job is run by hand
        job.store.rescue(path)
    with records.running(task.digest, job.outputs):
        contents, used, label = _run_step(job)
    outputs = {records.output_key(path): content for path, content in contents.items()}
    sites = list(packages.own_sites()) if task.environment else None
    record = Record(plain(job.call), used | inputs, label, outputs, task.environment, sites)
    records.write(task.digest, record)
    records.save_digests()


def _run_step(job: Job) -> tuple[dict[str, str], dict[str, str], Label]:
    """Return the digests of the step's outputs and of what it used, and the outputs' label."""
    step = import_module(f"nested_resetting.pipeline.jobs.steps.{job.call.step}")
    if job.call.step in SIMULATING:
        made = step.run(job)
        for path, stored in made.items():
            job.show(stored, path)
        used = together(stored.record.used for stored in made.values())
        label = {"versions": joined_versions(s.record.label["versions"] for s in made.values())}
        return {path: stored.content for path, stored in made.items()}, used, label
    watch.begin(job.call)
    label, used = step.run(job), watch.used()
    label["versions"] = label.get("versions", {}) | job.versions_of_inputs
    return {path: fingerprint(path) for path in job.outputs}, used, label


def _show_warning(
    message: Any, category: type[Warning], filename: str, lineno: int, *_: Any, **__: Any
) -> None:
    """Log a warning. The terminal gets each kind of reason for a missing error bar once."""
    log.warning("%s", warnings.formatwarning(message, category, filename, lineno).rstrip())
    kind = filename, lineno, *str(message).partition("because")[2].split()[:2]
    if issubclass(category, NoErrorBar) and kind not in _shown:
        _shown.add(kind)
        print(f"Warning: {os.path.relpath(filename)}, line {lineno}: {message}", file=sys.stderr)


@contextmanager
def _logged(path: str) -> Iterator[None]:
    """Log to the file, and put the cause of a failure on the terminal too."""
    logging.raiseExceptions = False  # a full disk is to be reported once, and not for each line
    try:
        logging.basicConfig(filename=path, filemode="w", format=_LINE)
        warnings.showwarning = _show_warning
        log.info("started")
        watch.end_at_once_if_interrupted()
        faulthandler.enable()  # compiled code that crashes then shows where it was called
        yield
    except (Exception, SystemExit) as error:  # a study's code may call sys.exit
        log.error("Error: %s", cause := cause_of(error))
        with suppress(OSError):
            print(f"Error: {cause}", file=sys.stderr)
        sys.exit(1)
    log.info("finished")
