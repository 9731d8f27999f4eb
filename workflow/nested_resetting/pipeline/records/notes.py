"""The notes that a job takes as it runs, from which follows the list of all that it used."""

import json
import os
import shutil
import sys
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from importlib.machinery import ModuleSpec
from pathlib import Path, PurePath
from typing import Any

from nested_resetting.calls import Call
from nested_resetting.errors import InputError
from nested_resetting.machine import kernel_folder
from nested_resetting.pipeline.places import PACKAGE, is_ours, is_users
from nested_resetting.pipeline.records import names, packages, variables
from nested_resetting.pipeline.records.digests import MISSING, OUTPUT_FOLDERS, fingerprint, state
from nested_resetting.pipeline.records.record import Records, in_words

_LONGEST_TEXT = (
    1_000_000  # bytes of a program or a data file that are searched for the names of files
)


class Notes:
    """The notes of the process `owner`, to which its workers add through the file `shared`.

    There are these kinds of note, each a mapping by path or by name:
        read: A file's digest and its `state` at the first reading.
        named: The `state` of a path that a string of the code or of a command names.
        written: Whether the file is the job's own, so that what it held before does not matter.
        program: The digest of a program on the PATH.
        variable: The environment variables that the user's code reads.
        package: The name of the module by which the job has used an installed package.
        imported: The modules that the import statements of the user's code name.
    """

    def __init__(self, results: str, project: str, study: str, shared: str, owner: int) -> None:
        self.records = Records(Path(results), Path(project))
        self.shared, self.owner, self._study = shared, owner, study
        self.overlooked: set[str] = set()
        self._places = (f"{project}/", os.path.join(os.getcwd(), ""))
        self._real_project = os.path.join(os.path.realpath(project), "")
        self._caches = (f"{os.path.dirname(shared)}/", f"{kernel_folder()}/")
        self._notes: dict[str, dict[str, Any]] = defaultdict(dict)
        self._names, self._modules = names.Names(), dict[str, str]()
        # A process may make many calls. Each has its own settings, and its own data files.
        self.given: dict[str, str] = {}
        self._by_settings: dict[str, str] = {}
        self._data_files: set[str] = set()
        self._read_by_this_call: set[str] = set()

    def known_as(self, path: Any) -> str:
        """The one absolute path by which we know a file, even if a link leads to the project."""
        name = os.path.abspath(os.fsdecode(path))
        if name.startswith(self._real_project) and not is_ours(name):
            return self._places[0] + name.removeprefix(self._real_project)
        return name

    def counts(self, path: str) -> bool:
        return is_users(f"{path}/", self._places) and not path.startswith(self._caches)

    def begin(self, call: Call, with_strings: bool) -> None:
        files = call.data_files.items()
        self.given = {place: self.known_as(Path(self._places[0], path)) for place, path in files}
        self._data_files |= {*self.given.values()} - self._notes["read"].keys()
        self._read_by_this_call = set()
        for path in self.given.values():
            self.read(path)
        points = [[*each.values()] for each in call.reads.values() if isinstance(each, dict)]
        strings = names.in_settings([*call.arguments.values(), *points]) if with_strings else ()
        named = self._counting(replace(self._names).add(strings, self._places))
        self._by_settings = {path: state(path) for path in named}

    def opens(self, path: str) -> None:
        """Note that the job opens this file, which may be anyone's."""
        if is_ours(path):
            if path.startswith(str(PACKAGE)) and path.endswith(".py") and "/bundle/" not in path:
                self.read(path)
        elif place := packages.place_of(path):
            if not place[1].startswith("_") and not place[1].endswith("-info"):
                for package in (found := packages.packages_with(*place)):
                    self._add("package", package, place[1].partition(".")[0])
                if not found and os.path.isfile(path):
                    self.read(path)
        elif self.counts(path) and path not in self.overlooked:
            self.read(path)

    def read(self, path: str) -> None:
        self._read_by_this_call.add(path)
        if path in self._notes["read"]:
            return
        before = state(path)
        self._add("read", path, [fingerprint(path), before])
        if path.endswith(".py") and not is_ours(path) and os.path.isfile(path):
            strings, modules = names.in_code(source := Path(path).read_bytes())
            for name in variables.read_by(source):
                self._add("variable", name, True)
            here = os.path.dirname(path)
            near = [folder for folder in (here, os.path.dirname(here)) if self._is_inside(folder)]
            self._name(self._names.add(strings, {*self._places, here, *near}))
            for module in (modules := modules - sys.stdlib_module_names - {PACKAGE.name}):
                self._add("imported", module, True)
            # A new file of one of these names would change what the code imports.
            hiding = {f"{here}/__init__.py", *(f"{self._places[0]}{name}.py" for name in modules)}
            self._name(file for file in hiding if not os.path.exists(file))
        elif self._names.names and not is_ours(path):  # a user's code may take names from it
            self._name_files_in(path, os.path.dirname(path), only_text=True)

    def writes(self, path: str, is_own: bool) -> None:
        if self.counts(path):
            self._add("written", path, is_own)

    def replaces(self, path: str) -> None:
        """A file that the job has read before it writes it still counts."""
        self.writes(path, is_own=self._notes["read"].get(path, [MISSING])[0] == MISSING)

    def runs(self, command: Iterable[Any], folder: Any) -> None:
        """Note the programs of a command, and the files that it or those programs name."""
        texts = {os.fsdecode(word) for word in command if word is not None}
        words, here = texts | names.in_text(" ".join(texts)), self.known_as(folder or ".")
        for word in words:
            program = shutil.which(os.path.join(here, word) if os.sep in word else word)
            if program and self.counts(path := self.known_as(program)):
                self.read(path) if os.sep in word else self._add("program", word, fingerprint(path))
                self._name_files_in(path, here)
        self._name(filter(os.path.isfile, names.Names().add(words, [here])))

    def loaded_modules(self) -> set[str]:
        """Note the files of all imported modules. Some were loaded before the job began."""
        for name in set(sys.modules) - self._modules.keys():
            spec = getattr(sys.modules.get(name), "__spec__", None)
            has_file = isinstance(spec, ModuleSpec) and spec.has_location
            self._modules[name] = self.known_as(getattr(spec, "origin", "")) if has_file else ""
            if has_file:
                self.opens(self._modules[name])
        return set(self._modules.values())

    def used(self, with_names: bool) -> dict[str, str]:
        """The digests by key. If a file has changed while in use, no digest is true."""
        with suppress(FileNotFoundError), open(self.shared, "rb") as file:
            for kind, name, value in (json.loads(line) for line in file if line.endswith(b"\n")):
                self._notes[kind][name] = self._notes[kind].get(name) or value
        modules, others = self.loaded_modules(), self._data_files - self._read_by_this_call
        files = {path: note for path, note in self._notes["read"].items() if path not in others}
        # Where Python has opened a file that fits a name, we know more than that name tells.
        seen = [p for p in [*files, *self._notes["written"]] if not is_ours(p) and p[-1] != "/"]
        named = self._by_settings | self._notes["named"] if with_names else {}
        for name, before in named.items():
            if not any(_fits(path, name) for path in seen):
                files[name] = [fingerprint(name), before]
        used = {}
        for path, (digest, before) in files.items():
            is_loaded = path in modules or is_ours(path)
            if is_loaded or path in self.given.values() or not self._is_own(path):
                used[key := self.records.key(path)] = digest
                is_rewritten = path in self._notes["written"] and fingerprint(path) == digest
                if not (is_loaded or is_rewritten or state(path) == before):
                    raise InputError(
                        f"{in_words(key)} was changed while the job used it. If you changed it, "
                        "run again. If your code or a program that it starts does, then open the "
                        "file only for reading, or write to a temporary folder instead."
                    )
        used |= {f"program:{name}": digest for name, digest in self._notes["program"].items()}
        keys = (f"{kind}:{name}" for kind in ("package", "variable") for name in self._notes[kind])
        return used | {key: self.records.digest(key) for key in keys}

    def packages_of_the_user(self) -> list[str]:
        """The installed packages that the import statements of the user's code name."""
        pairs = self._notes["package"].items()
        return sorted(package for package, module in pairs if module in self._notes["imported"])

    def _add(self, kind: str, name: str, value: Any) -> None:
        if name not in self._notes[kind] or (value and not self._notes[kind][name]):
            self._notes[kind][name] = value
            if os.getpid() != self.owner:
                with suppress(FileNotFoundError), open(self.shared, "ab") as file:
                    file.write(f"{json.dumps([kind, name, value])}\n".encode())

    def _name(self, paths: Iterable[str]) -> None:
        for path in self._counting(paths) - self._notes["named"].keys():
            self._add("named", path, state(path))

    def _name_files_in(self, path: str, folder: str, only_text: bool = False) -> None:
        with suppress(OSError), open(path, "rb") as file:
            if not (only_text and b"\0" in file.peek()):
                words = names.files_in_text(os.fsdecode(file.read(_LONGEST_TEXT)))
                paths = replace(self._names).add(words, [folder, *self._places])
                self._name(filter(os.path.isfile, paths))

    def _counting(self, named: Iterable[str]) -> set[str]:
        """The named paths that count: no output of the job's own study, and no folder of code."""
        results, *others = (f"{self.records.results.with_name(name)}/" for name in OUTPUT_FOLDERS)
        outputs = (os.path.join(results, self._study, ""), *others)
        held = [results, *(path for path in self._notes["read"] if path.endswith(".py"))]
        return {
            path
            for path in map(self.known_as, named)
            if self.counts(path) and not f"{path}/".startswith(outputs)
            if not os.path.isdir(path)
            or (self._is_inside(path) and not any(_fits(each, path) for each in held))
        }

    def _is_inside(self, path: str) -> bool:
        return path.startswith(self._places)

    def _is_own(self, path: str) -> bool:
        """Whether the job declares this file, or has made it or its temporary folder."""
        places = (str(place) for place in (PurePath(path), *PurePath(path).parents))
        return path in self.overlooked or any(map(self._notes["written"].get, places))


def _fits(path: str, name: str) -> bool:
    """Whether the path is this name, lies within it, or matches it as a pattern."""
    return f"{path}/".startswith(f"{name}/") or ("*" in name and PurePath(path).match(name))
