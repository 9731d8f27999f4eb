"""Bring what was read from a file of an earlier format into today's layout.

Each module takes the content of one format to the next one. The file itself stays as it is.
"""

from nested_resetting.storage.hdf5 import Content
from nested_resetting.storage.migrations import from_format_1, from_format_2


def upgrade(content: Content) -> None:
    for step in (from_format_1, from_format_2)[content.format_version - 1 :]:
        step.upgrade(content)
