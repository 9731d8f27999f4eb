"""Every place where this project reaches into Snakemake, each with its reason.

pyproject.toml allows only the versions of Snakemake that the tests have run these against.
"""

import inspect
import logging
import os
import pickle
import shlex
import sys
import threading
from collections.abc import AsyncIterator, Callable, Iterable
from functools import cache, wraps
from typing import Any

import snakemake
from snakemake import jobs, persistence, ruleinfo, sourcecache
from snakemake.logging import logger
from snakemake.scheduling.job_scheduler import JobScheduler
from snakemake.script import PythonScript

from nested_resetting.orchestration import stamps
from nested_resetting.validation import InputError

TESTED = "9.27"


def check(workflow: Any) -> None:
    """Say so at once if an upgrade has moved something that is used below."""
    needed = (
        (jobs, "Job.outputs_older_than_script_or_notebook Job.params Job.jobid"),
        (persistence, "ParamsChange PersistenceBase.params_changed"),
        (persistence, "PersistenceBase.has_metadata PersistenceBase.started"),
        (workflow, "execute is_main_process modifier.is_main_snakefile output_settings.verbose"),
        (ruleinfo, "RuleInfo.apply_modifier"),
        (JobScheduler, "_schedule_reevalutation"),
        (sourcecache, "parse_uri"),
        (PythonScript, "get_preamble local_path"),
        (workflow, "remote_exec register_resource"),
        (workflow, "config_settings.configfiles group_settings.group_components"),
    )
    for owner, paths in needed:
        for path in paths.split():
            found = owner
            for name in path.split("."):
                found = getattr(found, name, None)
            if found is None:
                raise InputError(
                    f"Snakemake {snakemake.__version__} has no {path}, which this workflow needs: "
                    f"pip install 'snakemake=={TESTED}.*'"
                )


def is_imported(workflow: Any) -> bool:
    """Whether another workflow has ours as a module. Config, lock and terminal are its own."""
    return not workflow.modifier.is_main_snakefile()


def given_settings(workflow: Any) -> tuple[Iterable[Any], Any]:
    """The command line's files and values, apart. Merged, they hide repeated keys and lines."""
    return workflow.config_settings.configfiles, workflow.config_settings.config


def has_group(workflow: Any, name: str) -> bool:
    """Groups slow the planning, so jobs get one only if a profile asks for it."""
    return name in workflow.group_settings.group_components


def take_turns_in_groups(workflow: Any) -> None:
    """A group is sized for one lane, but its job is told only of the login node's cores."""
    if workflow.remote_exec:
        workflow.register_resource("lane", 1)


def inherit_localrule() -> None:
    """`use rule ... with` forgets that a rule is local, and every job would go to the cluster."""
    theirs = inspect.unwrap(ruleinfo.RuleInfo.apply_modifier)

    @wraps(theirs)
    def keeping(rule: Any, *arguments: Any, **options: Any) -> None:
        local = rule.localrule and _is_step(rule.script)
        theirs(rule, *arguments, **options)
        rule.localrule = rule.localrule or local

    ruleinfo.RuleInfo.apply_modifier = keeping


def quote_python() -> None:
    """Snakemake pastes the path of Python into shell commands as it is, spaces and all."""
    if os.path.exists(sys.executable):
        sys.executable = shlex.quote(sys.executable)


def with_signature(function: Any) -> Any:
    """Snakemake works out a function's signature several times for each job, unless it is told."""
    function.__signature__ = inspect.signature(function)
    return function


def parse_paths_once() -> None:
    """Snakemake parses the script's path three times for each job, and makes a class each time."""
    sourcecache.parse_uri = cache(inspect.unwrap(sourcecache.parse_uri))


def hand_over_plain_data() -> None:
    """A script gets Snakemake's own objects, and with them its slow import and the host's packages.

    Ours gets the fields of a `Job` instead, so a rule's environment stays its own.
    """
    theirs = inspect.unwrap(PythonScript.get_preamble)

    def plain(paths: Any) -> str | list[str]:
        return str(paths) if isinstance(paths, str) else list(map(str, paths))

    @wraps(theirs)
    def preamble(script: Any) -> str:
        if not (script.is_local and _is_step(script.local_path)):
            return theirs(script)
        fields = {
            "step": script.params.step,
            "task": script.params.task,
            "inputs": plain(script.input),
            "named": {name: plain(paths) for name, paths in script.input.items()},
            "outputs": plain(script.output),
            "log": plain(script.log[0]),
        }
        return (
            f"import pickle, sys; sys.path.append({os.path.dirname(script.local_path)!r})\n"
            f"job = pickle.loads({pickle.dumps(fields)!r})\n"
        )

    PythonScript.get_preamble = preamble


def judge_by_stamps() -> None:
    """Snakemake goes by its hidden folder, which gets lost, and by dates, which git changes.

    For our jobs, "the parameters have changed" means instead that the outputs do not fit.
    """

    def stale(_: Any, job: Any, file: Any = None) -> Any:
        def maker(path: str) -> Any:
            return next(
                each for each, made in job.dag.dependencies[job].items() if path in made
            ).params.task

        inputs, outputs = list(map(str, job.input)), list(map(str, job.output))
        if not any(map(os.path.exists, outputs)) or stamps.fits(
            job.params.step, job.params.task, inputs, outputs, maker
        ):
            return persistence.ParamsChange()
        return persistence.ParamsChange(
            {"other settings, code or inputs"}, {"today's"}, set(outputs)
        )

    async def none_older(job: Any) -> AsyncIterator[str]:
        for path in ():  # type: ignore[var-annotated]
            yield path

    _for_our_jobs(persistence.PersistenceBase, "has_metadata", lambda _, job: True)
    _for_our_jobs(persistence.PersistenceBase, "params_changed", stale)
    _for_our_jobs(jobs.Job, "outputs_older_than_script_or_notebook", none_older)


def on_submission(note: Callable[[str], None]) -> None:
    """Snakemake's own record of a cluster job's id is overwritten once the job starts."""

    def started(self: Any, job: Any, external_jobid: str | None = None) -> None:
        if external_jobid and external_jobid not in seen:
            seen.add(external_jobid)
            note(str(external_jobid))
        original(self, job, external_jobid)

    seen: set[str] = set()
    original, persistence.PersistenceBase.started = persistence.PersistenceBase.started, started


def around_execution(workflow: Any, frame: Callable[[bool, Any], Any]) -> None:
    """Snakemake's hooks come after it has locked and planned, and not at all if nothing is to do.

    `frame` makes a context from whether this is a dry run, and the executor's settings.
    """
    execute = workflow.execute

    def framed(**given: Any) -> Any:
        with frame(
            given["executor_plugin"].common_settings.dryrun_exec, given["executor_settings"]
        ):
            return execute(**given)

    workflow.execute = framed


def keep_one_timer() -> None:
    """For its limit on jobs a second, the scheduler sets a timer in each round.

    Each timer starts a round, so they grow in number with the jobs, and the last holds up the exit.
    """
    pending = threading.Lock()

    def wake(scheduler: Any) -> None:
        pending.release()
        scheduler._open_jobs.release()

    def set_timer(scheduler: Any, delay: float) -> None:
        if pending.acquire(blocking=False):
            timer = threading.Timer(delay, wake, [scheduler])
            timer.daemon = True
            timer.start()

    JobScheduler._schedule_reevalutation = set_timer


def plain_output(workflow: Any) -> logging.Handler | None:
    """Snakemake's handler for the terminal, unless the user has asked for more or for another."""
    wishes = workflow.output_settings
    if wishes.verbose or wishes.debug_dag or wishes.printshellcmds:
        return None
    return next((each for each in logger.handlers if each.name == "DefaultStreamHandler"), None)


def _is_step(script: Any) -> bool:
    return str(script or "").endswith("scripts/nested_resetting_step.py")


def _for_our_jobs(owner: Any, name: str, ours: Callable[..., Any]) -> None:
    theirs = inspect.unwrap(getattr(owner, name))

    @wraps(theirs)
    def either(*arguments: Any, **options: Any) -> Any:
        job = next((each for each in arguments if isinstance(each, jobs.Job)), None)
        return (ours if job is not None and _is_step(job.rule.script) else theirs)(
            *arguments, **options
        )

    setattr(owner, name, either)
