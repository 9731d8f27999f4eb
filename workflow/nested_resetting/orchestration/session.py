"""One start of Snakemake on this workflow: its settings, and what surrounds its jobs."""

import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from pathlib import Path
from typing import Any

from snakemake.logging import logger

from nested_resetting.orchestration import messages, orphans, runs, workarounds
from nested_resetting.orchestration.cost import Cost
from nested_resetting.orchestration.environment import (
    clear_foreign_variables,
    seldom_collect_garbage,
)
from nested_resetting.orchestration.tasks import Task, task
from nested_resetting.orchestration.terminal import Display
from nested_resetting.settings.layers import load_plans
from nested_resetting.validation import InputError

_OTHER_JOB = 1.0  # seconds, roughly


@contextmanager
def _refusing() -> Iterator[None]:
    """Snakemake would bury the message in a traceback."""
    try:
        yield
    except (InputError, OSError) as error:
        sys.exit(f"Error: {error}")


def by_wildcards(function: Callable[..., Any]) -> Any:
    """Mark a function that rules call for each job."""
    return workarounds.with_signature(_refusing()(function))


def study_of(wildcards: Any) -> str:
    """As `Plans.plan` names it."""
    network = wildcards.get("network")
    return (
        f"networks/{network}" if network else str(wildcards.get("n") or wildcards.get("study", ""))
    )


class Session:
    def __init__(self, workflow: Any, config: dict[str, Any], root: Path) -> None:
        seldom_collect_garbage()
        self._workflow, self._display, self._announced = workflow, Display(silent=True), False
        self._cost = cache(lambda study: Cost.of(self.plans.plan(study)))
        self.simulation, self.pooling = by_wildcards(self._simulation), by_wildcards(self._pooling)
        self.runtime, self.group = by_wildcards(self._runtime), by_wildcards(self._group)
        with _refusing():
            workarounds.check(workflow)
            workarounds.quote_python()
            workarounds.parse_paths_once()
            workarounds.hand_over_plain_data()
            workarounds.judge_by_stamps()
            workarounds.inherit_localrule()
            workarounds.take_turns_in_groups(workflow)
            if workarounds.is_imported(workflow):
                self.plans = load_plans([], config, "the module's config")
                return
            files, values = workarounds.given_settings(workflow)
            base = Path("config.yaml") if Path("config.yaml").exists() else root / "config.yaml"
            self.plans = load_plans([base, *files], values)
        workarounds.keep_one_timer()
        config.clear()  # the report lists it
        config.update(self.plans.parameters("simulation", "analysis"))
        if workflow.is_main_process:
            workarounds.around_execution(workflow, self._frame)

    def memory(self, copies: int) -> Any:
        """For a job that holds so many copies of its study's results, or else of every chain's."""

        @by_wildcards
        def megabytes(wildcards: Any, attempt: int) -> int:
            studies = [study] if (study := study_of(wildcards)) else map(str, self.plans.lengths)
            return sum((self._cost(study) for study in studies), Cost(0, 0)).memory_mb(
                attempt, copies
            )

        return megabytes

    def _simulation(self, wildcards: Any) -> Task:
        plan = self.plans.plan(study_of(wildcards))
        return task("simulation.reproduction.one_seed", plan=plan, seed=int(wildcards.seed))

    def _pooling(self, wildcards: Any) -> Task:
        plan = self.plans.plan(study_of(wildcards))
        return task("measurement.pooling.pool_records", plan=plan, seeds=self.plans.seeds)

    def _runtime(self, wildcards: Any, attempt: int) -> int:
        return self._cost(study_of(wildcards)).runtime_minutes(attempt)

    def _group(self, wildcards: Any) -> str | None:
        wanted = workarounds.has_group(self._workflow, "short")
        return "short" if wanted and self._cost(study_of(wildcards)).is_short else None

    def announce(self) -> None:
        """For `onstart`."""
        self._give_notices()
        jobs = list(self._workflow.dag.needrun_jobs())
        simulating = {
            job: self._cost(study_of(job.wildcards)).seconds
            for job in jobs
            if job.wildcards.get("seed")
        }
        logger.warning(messages.work_ahead(len(jobs), list(simulating.values())))
        self._display.begin({job.jobid: _OTHER_JOB + simulating.get(job, 0) for job in jobs})

    @contextmanager
    def _frame(self, dry: bool, executor: Any) -> Iterator[None]:
        with ExitStack() as stack:
            if not dry:
                self._calm_down()
                with _refusing():
                    self._take_over(stack.enter_context(runs.signed_in()), executor)
            succeeded = False
            try:
                yield
                succeeded = True
            finally:
                self._display.close()
                if succeeded:
                    self._give_notices()
                if not dry:
                    self._conclude(succeeded)

    def _calm_down(self) -> None:
        clear_foreign_variables()
        if handler := workarounds.plain_output(self._workflow):
            self._display = Display(silent=bool(self._workflow.output_settings.quiet))
            handler.filters.insert(0, self._display)

    def _take_over(self, own: Path, executor: Any) -> None:
        """From a run that died. Stamps tell which of its outputs are whole."""
        self._alone = runs.is_alone(own)
        if self._alone:
            if runs.release_abandoned_lock(own):
                logger.warning("Released the lock of a run that was killed.")
            orphans.wait_for_orphans(logger.warning)
            shutil.rmtree(".snakemake/incomplete", ignore_errors=True)
        status = getattr(executor, "status_cmd", None)
        workarounds.on_submission(partial(orphans.note_submission, status_command=status))

    def _give_notices(self) -> None:
        if not self._announced:
            self._announced, jobs = True, self._workflow.dag.jobs
            studies = {study_of(job.wildcards) for job in jobs}
            for notice in self.plans.notices(studies):
                logger.warning(notice)

    def _conclude(self, succeeded: bool) -> None:
        """A run that failed only for a verdict has its results all the same."""
        if succeeded and self._alone:
            orphans.forget_submissions()
        if not self._announced:
            return
        dag = self._workflow.dag
        unfinished = [job for job in dag.needrun_jobs() if job.output]
        if succeeded or all(job.output[0].endswith(".ok") for job in unfinished):
            for line in messages.outcome(str(path) for job in dag.jobs for path in job.output):
                logger.warning(line)
