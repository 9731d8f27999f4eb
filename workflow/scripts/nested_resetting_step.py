"""Any job. `workarounds.py` knows our jobs by this file's name, and hands each its fields."""

from typing import Any

import find_library  # noqa: F401

from nested_resetting.orchestration.job import carry_out
from nested_resetting.orchestration.tasks import Job

job: dict[str, Any]

carry_out(Job(**job))  # noqa: F821
