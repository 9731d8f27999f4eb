"""The part of its record that a simulation file holds itself, in its attribute `versions`.

That part names no place on this machine, and does not depend on how the job ran, so equal
simulations have equal bytes. It lets a job take over a file that was copied in or is of an earlier
release, and lets `reproduce` say what has changed. docs/formats.md has the layout.
"""

import os
from collections.abc import Mapping
from typing import Any

from nested_resetting.calls import Call
from nested_resetting.pipeline.places import PACKAGE
from nested_resetting.pipeline.records import watch
from nested_resetting.pipeline.records.digests import joined
from nested_resetting.pipeline.records.record import Records, in_words
from nested_resetting.version import __version__

_NO_PACKAGES = {"code", "python", "nested_resetting"}
_ELSEWHERE = "elsewhere:"  # a file outside the project has only its name, so it cannot be checked


def entries_for(used: Mapping[str, str]) -> dict[str, Any]:
    """The entries of `versions` that tell which code, data and further packages were used."""
    with watch.unwatched() as notes:
        packages = notes.packages_of_the_user()
        given = {place: notes.records.key(path) for place, path in sorted(notes.given.items())}
    modules, files = {}, {}
    for key, digest in sorted(used.items()):
        kind, _, name = key.partition(":")
        if kind == "library":
            module = name.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
            modules[f"{PACKAGE.name}.{module}".removesuffix(".__init__")] = digest
        elif kind == "program":
            files[key] = digest
        elif kind == "variable":  # it may hold a password, which its digest could give away
            files[f"{_ELSEWHERE}${name}"] = "withheld"
        elif kind in ("project", "work", "outside") and key not in given.values():
            files[_ELSEWHERE + os.path.basename(name) if kind == "outside" else name] = digest
    data = {place: used[key] for place, key in given.items()}
    return {name: used[f"package:{name}"] for name in packages} | {
        "code": joined([*modules.values(), *files.values(), *data.values()]),
        "modules": modules,
        "files": files,
        "data_files": data,
    }


def used_in(versions: Mapping[str, Any], call: Call | None, records: Records) -> dict[str, str]:
    """What a file says that it used, under the keys of a record. Nothing is imported."""
    used = {_key_of_module(records, name): text for name, text in versions["modules"].items()}
    for name, digest in versions.get("files", {}).items():
        is_key = name.startswith(("program:", _ELSEWHERE))
        used[name if is_key else _key_of(records, name)] = digest
    for place, path in call.data_files.items() if call else ():
        used[_key_of(records, path)] = versions.get("data_files", {}).get(place, "")
    texts = {name: text for name, text in versions.items() if isinstance(text, str)}
    return used | {f"package:{name}": texts[name] for name in texts.keys() - _NO_PACKAGES}


def differences(then: Mapping[str, Any], now: Mapping[str, Any], call: Call | None) -> list[str]:
    """Say which versions, and which of the files that a simulation used, are different today."""
    found = [
        f"{name} was {then[name]}, and is {now[name]}" for name in now if _differs(name, then, now)
    ]
    records = watch.records()
    passed_over = [_ELSEWHERE, *(f"package:{name}" for name in now)]
    if then.get("nested_resetting") != __version__:
        passed_over.append("library:")
    used = used_in(then, call, records) if "modules" in then else {}
    changed = (key for key, was in sorted(used.items()) if records.digest(key) != was)
    return found + [
        f"{in_words(k)} has changed" for k in changed if not k.startswith((*passed_over,))
    ]


def _differs(name: str, then: Mapping[str, Any], now: Mapping[str, Any]) -> bool:
    return isinstance(now[name], str) and then.get(name, now[name]) != now[name]


def _key_of(records: Records, path: str) -> str:
    slash = os.sep * (not path or path.endswith(os.sep))
    return records.key(os.path.normpath(os.path.join(records.project, path)) + slash)


def _key_of_module(records: Records, module: str) -> str:
    """A file of release 0.5 names the modules of the user's project in the same way as ours."""
    path = module.replace(".", "/").removeprefix(PACKAGE.name).strip("/")
    kinds = ["library", "project"] if module.startswith(PACKAGE.name) else ["project"]
    files = (f"{path}.py", os.path.join(path, "__init__.py"))
    keys = [f"{kind}:{file}" for kind in kinds for file in files]
    return next((key for key in keys if os.path.isfile(records.paths(key)[0])), keys[0])
