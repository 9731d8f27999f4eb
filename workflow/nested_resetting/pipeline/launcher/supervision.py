"""Run Snakemake as a child process, and see to what comes before and after it."""

import os
import signal
import subprocess
from collections.abc import Iterator
from contextlib import chdir, contextmanager, nullcontext, suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from platformdirs import user_cache_path

from nested_resetting.errors import InputError
from nested_resetting.pipeline.bundling.archive import write_bundle
from nested_resetting.pipeline.bundling.contents import contents_of
from nested_resetting.pipeline.catalogue import project_among
from nested_resetting.pipeline.jobs.environment import clear_foreign_variables
from nested_resetting.pipeline.launcher import child
from nested_resetting.pipeline.launcher.interpreter import python_for
from nested_resetting.pipeline.launcher.monitor import Monitor
from nested_resetting.pipeline.launcher.options import Options
from nested_resetting.pipeline.launcher.outcome import about_killed, outcome
from nested_resetting.pipeline.launcher.runs import Run, new_run
from nested_resetting.pipeline.places import SETTINGS_VARIABLE, STATE
from nested_resetting.pipeline.planning.handover import (
    JOURNAL_VARIABLE,
    read_final_settings,
    read_journal,
    write_settings,
)
from nested_resetting.pipeline.records.record import Records


def run_snakemake(options: Options, bundle: Path | None = None) -> int:
    """Run the workflow, write the `bundle` if all went well, and return Snakemake's status."""
    layers, folder = options.layers(), options.folder
    project = project_among([folder, Path()])
    clear_foreign_variables()
    _provide_a_cache(folder)
    # A shell's background job ignores Ctrl-C, and would pass that on to the child.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with new_run(folder, options.is_dry) as run:
        write_settings(run.settings, layers, project)
        monitor = Monitor(run, folder)
        status = _supervised(options, run, monitor)
        if not options.is_dry:
            with chdir(folder):
                records, planned = Records(Path("results"), project), read_journal(run.journal)
                for line in outcome(planned, records, has_failed=status != 0):
                    monitor.say(line)
        if bundle and not options.is_dry:
            monitor.say(
                "No bundle is written." if status else _bundled(bundle, run, folder, project)
            )
    return status


def _provide_a_cache(folder: Path) -> None:
    """Snakemake stops if it cannot write to the user's cache, as in a read-only home."""
    try:
        TemporaryFile(dir=user_cache_path("snakemake", ensure_exists=True)).close()
    except OSError:
        os.environ["XDG_CACHE_HOME"] = str(folder / STATE / "cache")


def _bundled(archive: Path, run: Run, folder: Path, project: Path) -> str:
    if not (tasks := [Path(each.task).parent.name for each in read_journal(run.journal)]):
        raise InputError("the run has made none of our targets, so no bundle is written")
    settings, project = read_final_settings(run.journal), Path(os.path.abspath(project))
    with chdir(folder):
        contents = contents_of(tasks, settings, project)
    return write_bundle(archive, contents)


def _supervised(options: Options, run: Run, monitor: Monitor) -> int:
    """Run Snakemake. What it and its jobs print is passed on unread, above the progress bar."""
    snakemake = subprocess.Popen(
        [python_for(options.executor), "-P", "-m", child.__name__, *options.snakemake_arguments()],
        env=os.environ | {SETTINGS_VARIABLE: str(run.settings), JOURNAL_VARIABLE: str(run.journal)},
        stderr=subprocess.PIPE,
        text=True,
        errors="replace",
    )
    assert snakemake.stderr
    reporting = nullcontext() if options.wants_own_output else monitor.reporting()
    with _passing_on_signals(snakemake) as received, reporting:
        for line in snakemake.stderr:
            monitor.say(line.rstrip("\n"))
        status = snakemake.wait()
    run.was_killed = status < 0
    if number := received[0] if received else max(-status, 0):
        monitor.say(f"Stopped by {signal.Signals(number).name}. The same command carries on.")
        return 128 + number
    if status and (killed := monitor.killed()):
        monitor.say(about_killed(killed))
    return status


@contextmanager
def _passing_on_signals(started: "subprocess.Popen[str]") -> Iterator[list[int]]:
    """Make a plain `kill` act as Ctrl-C does. Snakemake itself would wait for its jobs to end.

    Ctrl-C reaches our whole process group, but `kill` reaches the launcher alone. An idle shell in
    the group tells the two apart, since it ends only if it has received the signal too.
    """
    received: list[int] = []
    witness = subprocess.Popen("read _", shell=True, stdin=subprocess.PIPE)

    def stop(number: int, _: Any) -> None:
        received.append(number)
        if number == signal.SIGINT and _has_ended(witness):
            return  # Snakemake has the signal too, and a second one would interrupt its cleaning up
        child.interrupt(started.pid)

    before = {number: signal.signal(number, stop) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        with witness:
            yield received
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _has_ended(witness: "subprocess.Popen[bytes]") -> bool:
    with suppress(subprocess.TimeoutExpired):
        witness.wait(timeout=0.5)
    return witness.returncode is not None
