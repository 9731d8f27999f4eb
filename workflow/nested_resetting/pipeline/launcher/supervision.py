"""Run Snakemake as a child process, and see to what comes before and after it."""

import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import chdir, contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil

from nested_resetting.errors import InputError
from nested_resetting.pipeline.bundling.archive import write_bundle
from nested_resetting.pipeline.bundling.contents import contents_of
from nested_resetting.pipeline.catalogue import project_among
from nested_resetting.pipeline.jobs.environment import (
    clear_foreign_variables,
    seldom_collect_garbage,
    writable_cache,
)
from nested_resetting.pipeline.launcher import orphans
from nested_resetting.pipeline.launcher.interpreter import python_for
from nested_resetting.pipeline.launcher.options import Options
from nested_resetting.pipeline.launcher.outcome import outcome
from nested_resetting.pipeline.launcher.profiles import called_from
from nested_resetting.pipeline.launcher.runs import Entry, abandoned, signed_in
from nested_resetting.pipeline.launcher.terminal import Terminal
from nested_resetting.pipeline.planning.handover import (
    JOURNAL_VARIABLE,
    SETTINGS_VARIABLE,
    read_final_settings,
    write_settings,
)
from nested_resetting.pipeline.records.record import Records

# This is `python -m snakemake`, which would spend a sixth of a short run on collecting garbage.
_SNAKEMAKE = (
    f"import runpy, {seldom_collect_garbage.__module__} as ours; ours.seldom_collect_garbage(); "
    "runpy.run_module('snakemake', run_name='__main__', alter_sys=True)"
)


def run_snakemake(options: Options, bundle: Path | None = None) -> int:
    """Run the workflow, write the `bundle` if all went well, and return Snakemake's status."""
    layers, folder = options.layers(), options.folder
    project = project_among([folder, called_from(), Path()])
    folder.mkdir(parents=True, exist_ok=True)
    clear_foreign_variables()
    with chdir(folder):
        writable_cache()  # Snakemake stops if it has none
    if not options.is_dry:
        if folder.resolve() != called_from().resolve():
            print(f"Working in {folder.resolve()}, where the outputs go.", file=sys.stderr)
        for dead in abandoned(folder):
            _take_over(dead, waiting=not options.only_unlocks)
    # A shell's background job ignores Ctrl-C, and would pass that on to the child.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with signed_in(folder) as entry:
        write_settings(entry.settings, layers, project)
        terminal = Terminal(entry.planned, filtering=not options.wants_own_output)
        status = _watch(_start(options, entry), entry, terminal, options.status_command)
        if terminal.has_planned and not options.is_dry:
            with chdir(folder):
                records = Records(Path("results"), project)
                for line in outcome(entry.planned(), records, has_failed=status != 0):
                    terminal.say(line)
        entry.is_needed = status != 0 and (entry.has_locks or entry.ledger.exists())
        if bundle and not options.is_dry:
            terminal.say(
                "No bundle is written." if status else _bundled(bundle, entry, folder, project)
            )
    return status


def _bundled(archive: Path, entry: Entry, folder: Path, project: Path) -> str:
    if not (tasks := [Path(each.task).parent.name for each in entry.planned()]):
        raise InputError("the run has made none of our targets, so no bundle is written")
    settings, project = read_final_settings(entry.journal), Path(os.path.abspath(project))
    with chdir(folder):
        contents = contents_of(tasks, settings, project)
    return write_bundle(archive, contents)


def _start(options: Options, entry: Entry) -> "subprocess.Popen[str]":
    """Start Snakemake. It holds the entry too, so the run is alive while either process is."""
    environment = os.environ | {
        SETTINGS_VARIABLE: str(entry.settings),
        JOURNAL_VARIABLE: str(entry.journal),
    }
    return subprocess.Popen(
        [python_for(options.executor), "-c", _SNAKEMAKE, *options.snakemake_arguments()],
        env=environment,
        stderr=subprocess.PIPE,
        text=True,
        errors="replace",
        pass_fds=[entry.descriptor],
    )


def _watch(
    child: "subprocess.Popen[str]", entry: Entry, terminal: Terminal, status_command: str | None
) -> int:
    assert child.stderr
    with _passing_on_signals(child) as received, terminal:
        for line in child.stderr:
            entry.note_locks()
            orphans.note_submission(entry.ledger, line, status_command)
            terminal.take(line.rstrip("\n"))
        status = child.wait()
    if number := received[0] if received else max(-status, 0):
        terminal.say(f"Stopped by {signal.Signals(number).name}. The same command carries on.")
        return 128 + number
    return status


@contextmanager
def _passing_on_signals(child: "subprocess.Popen[str]") -> Iterator[list[int]]:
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
        with suppress(psutil.Error):
            snakemake = psutil.Process(child.pid)
            for process in [snakemake, *snakemake.children(recursive=True)]:
                with suppress(psutil.Error):
                    process.send_signal(signal.SIGINT)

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


def _take_over(dead: Entry, waiting: bool) -> None:
    """Release the lock of a run that died, and wait for the jobs that it left on a cluster."""
    if dead.release_locks():
        print("Released the lock of a run that was killed.", file=sys.stderr)
    if waiting:
        orphans.wait_for(dead.ledger)
        dead.remove()
