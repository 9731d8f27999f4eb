"""The lines with which a run begins: what each study will simulate, what it keeps, and why."""

import os
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from nested_resetting.calls import Call
from nested_resetting.errors import plural, spoken
from nested_resetting.pipeline.records.record import in_words, is_code
from nested_resetting.pipeline.records.store import Store
from nested_resetting.pipeline.records.tasks import Task, seed_files, stored_calls, with_seed

_KEPT = "kept"
_NEW, _FORCED = "their settings or seeds are new", "you have forced it"
_UNKNOWN = "no record knows their files"
# For these reasons a job runs, but it may then find its simulation in the store.
_WAITING, _DELETED = "an input is made anew", "the file was deleted"
_OTHER_ENVIRONMENT = "the conda environment is new"
_ADVICE = " If a change of code or packages leaves the numbers alone, add --keep-simulations."
_TRYING = " The quickest is made first, and the others are kept if its numbers are the same."
_MOST_REASONS, _MOST_FILES = 3, 5
_IF_UNKNOWN = 1.0  # seconds, with which a simulation that states no cost counts in the progress


@dataclass
class _Study:
    """How many of a study's simulations have each fate, and how long they will run."""

    fates: Counter[str] = field(default_factory=Counter)
    seconds: float = 0.0
    may_be_kept: bool = False  # by --keep-simulations


class Announcement:
    """Collects the planned jobs. `seconds_for` estimates the time of the simulation at a path."""

    def __init__(self, store: Store, seconds_for: Callable[[str], float]) -> None:
        self._store, self._records, self._seconds_for = store, store.records, seconds_for
        self._studies: dict[str, _Study] = defaultdict(_Study)
        self._has_only_unknown_files = cache(self._look_for_unknown_files)
        self._outdated: set[str] = set()  # the outputs of jobs whose records do not hold
        self._kept_reading: list[Call] = []  # the kept simulations that have inputs
        self._saved: dict[str, Path] = {}  # the places of the files that no record knows
        self._said: dict[str, Path] = {}

    def note_saved(self, path: str, place: Path | None) -> None:
        if place and self._said.get(path := os.path.normpath(path)) != place:
            self._saved[path] = place

    def add(self, task: Task, is_current: bool) -> float:
        """Count the simulations of a job, and return the rough time of those that will run."""
        study, seconds = self._studies[task.call.study], 0.0
        if not is_current:
            self._outdated.update(task.outputs)
        calls = stored_calls(task.call, task.outputs) if task.call.step != "pool" else {}
        for output, call in calls.items():
            is_shared = task.call.step == "simulate_many"
            files = seed_files(output, call) if is_shared else {output: call.arguments["seed"]}
            pooled, placed = call if is_shared else None, self._records.placed(output)
            is_forced = task.forces(placed)
            is_there = is_current and os.path.exists(placed)
            for path, seed in files.items():
                fate = _FORCED if is_forced else _KEPT
                if not (is_forced or is_there):
                    fate = self._fate(task, path, with_seed(call, seed), pooled)
                    fate = _DELETED if is_current and fate != _KEPT else fate
                study.fates[fate] += 1
                if fate != _KEPT:
                    study.seconds += (estimate := self._seconds_for(path))
                    seconds += estimate or _IF_UNKNOWN
                elif call.reads:
                    self._kept_reading.append(call)
        return seconds

    def _fate(self, task: Task, path: str, call: Call, pooled: Call | None) -> str:
        """`_KEPT` if the store has this simulation, and otherwise the reason why it runs."""
        earlier, sites = self._store.versions_of(call), None
        if task.environment:  # the last job at this place tells where the packages lie
            maker = self._records.maker_of(f"output:{task.outputs[0]}")
            sites = maker.sites if maker and maker.environment == task.environment else None
            if earlier and not (sites and any(map(os.path.isdir, sites))):
                return _OTHER_ENVIRONMENT
        path = self._records.placed(path)
        enough = [call, pooled] if pooled and not os.path.exists(path) else [call]
        if any(self._store.holding(each, sites) for each in enough):
            return _KEPT
        study = self._studies[call.study]
        if not earlier:
            is_unknown = path in self._saved
            study.may_be_kept |= is_unknown or self._has_only_unknown_files(call.study)
            return _UNKNOWN if is_unknown else _NEW
        changes = min((self._records.changes(each.record, sites) for each in earlier), key=len)
        if not changes:
            return "the stored file is damaged or gone"
        study.may_be_kept |= all(map(is_code, changes))
        return f"{in_words(min(changes, key=is_code))} has changed"

    def _look_for_unknown_files(self, study: str) -> bool:
        """Whether the study has seeds, but the store none of them, as after an upgrade."""
        files = map(str, (self._records.results / study).rglob("seed*.h5"))
        return (first := next(files, "")) != "" and not any(map(self._store.has, [first, *files]))

    def lines(self, is_dry: bool, is_keeping: bool) -> Iterator[str]:
        """Yield the lines about the jobs that were added since the last call."""
        for call in self._kept_reading:
            if self._outdated.intersection(call.reads.values()):
                self._studies[call.study].fates.update({_KEPT: -1, _WAITING: 1})
        for name, study in sorted(self._studies.items()):
            if name:
                yield f"{name}: {_about(study, is_keeping)}"
        yield from _about_saved(self._saved, "would be" if is_dry else "is", self._store.found)
        self._studies.clear()
        self._said |= self._saved
        self._kept_reading, self._saved = [], {}


def _about(study: _Study, is_keeping: bool) -> str:
    reasons = +study.fates
    kept, running = reasons.pop(_KEPT, 0), reasons.total()
    if not running:
        return f"no simulation will run, and {_are_kept(kept)}."
    is_open = {_WAITING, _DELETED, _OTHER_ENVIRONMENT} & {*reasons}
    most = "up to " if is_open or (is_keeping and study.may_be_kept) else ""
    time = f" (roughly {spoken(study.seconds)} on one core)" if study.seconds else ""
    why = [f"{count:,} because {reason}" for reason, count in reasons.most_common(_MOST_REASONS)]
    why += ["the rest for other reasons"] * (len(reasons) > _MOST_REASONS)
    text = f"{most}{plural(running, 'simulation')} will run{time}, and {_are_kept(kept)}."
    if len(why) > 1:
        text += f" They run for these reasons: {'; '.join(why)}."
    else:
        text += f" The reason is that {next(iter(reasons))}."
    return text + (_TRYING if is_keeping else _ADVICE) * study.may_be_kept


def _are_kept(count: int) -> str:
    return "1 is kept" if count == 1 else f"{count:,} are kept"


def _about_saved(places: dict[str, Path], verb: str, folder: Path) -> Iterator[str]:
    lines = {path: f"it {verb} saved as {place}" for path, place in places.items()}
    if len(places) > _MOST_FILES:
        lines = {
            f"{min(places)} and {len(places) - 1:,} other files": f"each {verb} saved in {folder}"
        }
    for files, fate in lines.items():
        yield (
            f"No record knows {files}, which you may have edited or made with an earlier release. "
            f"Before a job replaces it, {fate}."
        )
