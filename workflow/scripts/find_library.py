"""Make `nested_resetting` importable: the copy that belongs to this workflow, and no other.

The package is loaded by its location. Putting its parent folder on the path would, in an
installation, expose all of the host's packages to a rule's own environment.
"""

import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path


def _load() -> None:
    candidates = (
        above / "nested_resetting/__init__.py" for above in Path(__file__).resolve().parents
    )
    spec = spec_from_file_location("nested_resetting", next(filter(Path.is_file, candidates)))
    assert spec and spec.loader
    sys.modules[spec.name] = module_from_spec(spec)
    spec.loader.exec_module(sys.modules[spec.name])


if "nested_resetting" not in sys.modules:
    _load()
