"""The message with which a job fails."""

import os
import traceback

from nested_resetting.errors import InputError
from nested_resetting.pipeline.needs import PACKAGES, how_to_get_packages
from nested_resetting.pipeline.places import is_users


def cause_of(error: BaseException) -> str:
    """The message for an error. A mistake in the user's code gets its traceback, from there on."""
    if isinstance(error, ModuleNotFoundError) and error.name in PACKAGES:
        return how_to_get_packages(f"this job needs {error.name}, which its Python does not have")
    place = error.__traceback__
    while place and not _is_users(place.tb_frame.f_code.co_filename):
        place = place.tb_next
    if place or isinstance(error, SyntaxError):
        lines = traceback.format_exception(type(error), error, place)
        return f"the code of your study failed.\n{''.join(lines).rstrip()}"
    return str(error) if isinstance(error, InputError | OSError) else traceback.format_exc()


def _is_users(file: str) -> bool:
    return os.path.isabs(file) and is_users(file, (os.getcwd(),))
