"""Set aside a study whose own files have a mistake, so that all other targets still run."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

from nested_resetting.errors import InputError
from nested_resetting.pipeline.catalogue import SETTINGS_FILE, Study
from nested_resetting.pipeline.configuration.settings import settings_of
from nested_resetting.pipeline.planning.host import Host


class SetAside:
    """The studies that cannot run. `causes` has the mistake of each, by the study's name."""

    def __init__(self, host: Host) -> None:
        self._host = host
        self.causes: dict[str, str] = {}
        self._being_read: Study | None = None

    def check_settings(self, studies: Iterable[Study]) -> None:
        for study in (study for study in studies if (study.folder / SETTINGS_FILE).exists()):
            try:
                settings_of([], [study])
            except InputError as error:
                self._set_aside(study, str(error))

    @contextmanager
    def reading_rules_of(self, study: Study) -> Iterator[None]:
        """Catch a mistake in the rule file that is included within this context.

        A module ends the run all the same. After a failed include, Snakemake would look in the
        study's folder for the files of the workflow that imports us.
        """
        self._being_read = study
        try:
            yield
        except (Exception, SystemExit) as error:
            place = f"{self._host.place_of(error) or study.rule_file}: " if study.rule_file else ""
            if isinstance(error, InputError | SystemExit):
                cause = str(error).removeprefix("Error: ")
            else:
                cause = f"{type(error).__name__}: {getattr(error, 'msg', error)}"
            if self._host.imports_us:
                sys.exit(f"Error: {place}{cause}")
            self._set_aside(study, f"{place}{cause}")
        finally:
            self._being_read = None

    def require_own(self, folder: str) -> None:
        """Refuse a rule file that simulates for another study, as a copy of that study's does."""
        study = self._being_read
        if study and folder.partition("/")[0] != study.name:
            raise InputError(
                f"the study {study.name} cannot simulate in {folder!r}, which is another study's "
                "folder. If you have copied that study, replace its name throughout the rule file"
            )

    def refusals(self) -> dict[str, Callable[[Any], NoReturn]]:
        """The input of a target for each study that did not get as far as a rule of its name."""
        names = (name for name in self.causes if not self._host.has_rule_named(name))
        return {name: self._refusal(name) for name in names}

    def _refusal(self, name: str) -> Callable[[Any], NoReturn]:
        return lambda wildcards: sys.exit(f"Error: {self.causes[name]}")

    def _set_aside(self, study: Study, cause: str) -> None:
        self.causes[study.name] = cause
        if self._host.is_head:
            print(f"Warning: the study {study.name} cannot run. {cause}", file=sys.stderr)
