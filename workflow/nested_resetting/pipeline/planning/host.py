"""All that the rules ask of the Snakemake that runs them. It is read, and never patched.

No other module uses attributes that Snakemake does not document.
"""

import atexit
import glob
import logging
import os
import re
import shlex
import shutil
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from traceback import extract_tb
from typing import Any

from nested_resetting.errors import InputError
from nested_resetting.pipeline.catalogue import project_among
from nested_resetting.pipeline.configuration.config_files import (
    CONFIG_FILES,
    CONFIG_VALUES,
    Layer,
    read_layer,
)
from nested_resetting.pipeline.needs import PACKAGES, how_to_get_packages
from nested_resetting.pipeline.places import ROOT
from nested_resetting.pipeline.planning.handover import KEEP_VARIABLE, settings_from_launcher

_WILDCARD = re.compile(r"\{\s*(\w+)(?:[^{}]|\{[^{}]*\})*\}")  # it may have a constraint


@contextmanager
def refusing() -> Iterator[None]:
    """End Snakemake with the message alone, which it would otherwise bury in a traceback."""
    try:
        yield
    except (InputError, OSError) as error:
        sys.exit(f"Error: {error}")


def _refuse_repeated_options(words: list[str]) -> None:
    """Snakemake keeps only the last --config and the last --configfile, and says nothing."""
    options = [word.partition("=")[0] for word in words]
    for spellings in (CONFIG_VALUES, CONFIG_FILES):
        if sum(map(options.count, spellings)) > 1:
            raise InputError(
                f"{spellings[0]} is given twice, and Snakemake would ignore all but the last. "
                f"Write it once, followed by all its values"
            )


class Host:
    """The running Snakemake. `workflow` is Snakemake's own object of that name."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self.imports_us = workflow.modifier.base_snakefile is not None  # as a module
        self.is_head = bool(workflow.is_main_process)  # and not a job on a cluster
        methods = workflow.deployment_settings.deployment_method
        self.uses_conda = any(method.name == "CONDA" for method in methods)
        self._launchers_layers, project = settings_from_launcher()
        self.project = project or project_among([Path(), Path(workflow.basedir)])
        self.keeps_simulations = os.environ.get(KEEP_VARIABLE) == "1"
        self._outputs: dict[tuple[str, tuple[str, ...]], list[str]] = {}
        self._waits = False
        self._refuse_what_cannot_work()

    @property
    def is_dry(self) -> bool:
        return bool(self._workflow.dryrun)

    @property
    def runs_jobs(self) -> bool:
        """A dry run does not, and neither does a report or a listing, which has no executor."""
        return self.is_head and bool(self._workflow.executor_plugin) and not self.is_dry

    def outputs_of(self, inputs: Any, wildcards: Any) -> list[str]:
        """The outputs of the job that has these wildcards, and whose rule has these `inputs`."""
        values = dict(wildcards.items())
        if (key := (str(inputs), tuple(sorted(values)))) not in self._outputs:
            self._outputs[key] = [
                str(path)
                for rule in self._workflow.rules
                if key[0] in map(str, rule.input) and rule.wildcard_names == {*values}
                for path in rule.output
            ]
        return [_WILDCARD.sub(lambda found: values[found[1]], path) for path in self._outputs[key]]

    def after_planning(self, action: Callable[[], None]) -> None:
        """Act once the jobs of a run or a dry run are planned.

        Snakemake has no hook for that moment, but it is silent until then.
        """
        logger = logging.getLogger("snakemake.logging")

        def on_message(record: logging.LogRecord) -> bool:
            if record.levelno > logging.DEBUG:
                logger.removeFilter(on_message)
                self._waits = False
                action()
            return True

        if self._workflow.executor_plugin and not self._waits:
            self._waits = True
            logger.addFilter(on_message)

    def at_the_end(self, check: Callable[[], str]) -> None:
        """Fail with any message that `check` gives. Snakemake runs no handler of a module."""

        def end() -> None:
            if self.runs_jobs and (message := check()):
                print(message, file=sys.stderr, flush=True)
                os._exit(1)  # at this point, nothing else can set the status

        atexit.register(end)

    @cached_property
    def forced(self) -> list[str]:
        """Glob patterns for the outputs that --forceall, --forcerun or --force names."""
        if (asked := self._workflow.dag_settings) is None:
            return []
        if asked.forceall:
            return ["*"]
        names = [*(asked.forcerun or ()), *(asked.targets if asked.forcetargets else ())]
        by_rule = {rule.name: rule.output for rule in self._workflow.rules}
        paths = (os.path.relpath(path) for name in names for path in by_rule.get(name, [name]))
        return sorted("*".join(map(glob.escape, _WILDCARD.split(path)[::2])) for path in paths)

    @property
    def python(self) -> str:
        """The shell text that starts a job's Python.

        With conda, a job must see its rule's environment alone: no other Python that comes first
        on the path, and no package from the user's home or from PYTHONPATH.
        """
        return '"$CONDA_PREFIX/bin/python" -I' if self.uses_conda else shlex.quote(sys.executable)

    @cached_property
    def names_environments(self) -> bool:
        """Whether rules name their conda environments.

        Snakemake 8 runs conda for each rule that names one, even without --sdm conda, and fails if
        there is no conda.
        """
        is_old = version("snakemake").startswith("8.")
        return self.uses_conda or not is_old or bool(shutil.which("conda"))

    def refuse_touching(self) -> None:
        """Refuse --touch. Snakemake reveals that option only once it plans the jobs."""
        if self._workflow.executor_plugin and self._workflow.touch:  # a report has no executor
            raise InputError(
                "--touch cannot mark results as up to date here, because this workflow goes by the "
                "settings, code and data that made each file, and not by its date. Run without "
                "--touch: every simulation that is still right is then kept"
            )

    def cores_of_a_shared_job(self) -> int:
        """All cores of a run on this machine. On a cluster, each job asks for one core."""
        is_local = self.is_head and not self._workflow.non_local_exec
        return int(self._workflow.cores) if is_local else 1

    def has_rule_named(self, name: str) -> bool:
        return any(rule.name == name for rule in self._workflow.rules)

    def name_of_a_target(self, name: str, earlier: str) -> str:
        """What the directive `name` needs, so that this rule gets a module's prefix as others do.

        Older versions of Snakemake leave a computed name as it is, which an `earlier` one shows.
        """
        is_left = self.imports_us and self.has_rule_named(earlier)
        return str(self._workflow.modifier.modify_rulename(name)) if is_left else name

    def place_of(self, error: BaseException) -> str:
        """The file and the line of the rule file in which this error arose, or "" if in none."""
        if isinstance(error, SyntaxError) and error.filename:
            places = [(error.filename, error.lineno)]
        else:
            places = [(frame.filename, frame.lineno) for frame in extract_tb(error.__traceback__)]
        lines = {str(file): numbers for file, numbers in self._workflow.linemaps.items()}
        for file, line in reversed(places):
            is_ours = Path(file) == ROOT / "Snakefile" or ROOT / "workflow" in Path(file).parents
            if file in lines and not is_ours:
                return f"{file}, line {lines[file].get(line, line)}"
        return ""

    def has_rule_for(self, path: str) -> bool:
        return any(rule.is_producer(path) for rule in self._workflow.rules)

    def wants_group(self, name: str) -> bool:
        """Whether a profile asks for this group of jobs. Groups slow the planning."""
        settings = self._workflow.group_settings
        return settings is not None and name in settings.group_components

    def layers(self, config: Mapping[str, Any]) -> list[Layer]:
        """The layers of the configuration, from the lowest to the highest.

        The files are read again, because Snakemake's `config` has lost their line numbers, and YAML
        has misread some of their values.
        """
        here = str(Path.cwd())
        if self.imports_us:
            return [Layer("the module's config", here, dict(config))]
        own = Path("config.yaml") if Path("config.yaml").exists() else ROOT / "config.yaml"
        base, *from_launcher = self._launchers_layers or [read_layer(own)]
        given = self._workflow.config_settings
        files = [read_layer(Path(file)) for file in given.configfiles]
        return [base, *files, Layer("--config", here, dict(given.config)), *from_launcher]

    def require_packages(self) -> None:
        """Stop if the jobs' packages are missing. Planning alone does not need them."""
        missing = [] if self.uses_conda else [name for name in PACKAGES if not find_spec(name)]
        if missing:
            cause = f"the jobs need {', '.join(missing)}, which this Python does not have"
            sys.exit(f"Error: {how_to_get_packages(cause)}")

    def _refuse_what_cannot_work(self) -> None:
        if self._workflow.storage_settings.default_storage_provider:
            raise InputError(
                "with --default-storage-provider, this workflow cannot tell which results fit "
                "the settings; leave it out, and choose the results' place with --directory"
            )
        if self.is_head and not self.imports_us:
            _refuse_repeated_options(sys.argv[1:])
        elsewhere = self._workflow.deployment_settings.conda_base_path
        if self.is_head and self.uses_conda and not (elsewhere or shutil.which("conda")):
            raise InputError(how_to_get_packages("--sdm conda is given, but conda is not found"))
