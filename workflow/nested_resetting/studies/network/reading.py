"""From the user's file and its entry in the configuration to the network that all jobs read."""

import sys
import warnings
from typing import Any

from nested_resetting.errors import InputError
from nested_resetting.model.sources import source_from
from nested_resetting.reading.networks import Options, read_file


def read(
    name: str, edges: str, diffusion: Any, source: Any, copy_noise: float, **options: Any
) -> dict[str, Any]:
    """The arguments are the keys of docs/networks.md."""
    try:
        with warnings.catch_warnings(action="ignore"):  # the notes are told below, one to a line
            network = read_file(
                edges, Options(**options), diffusion, source_from(source), copy_noise
            )
    except InputError as error:
        raise InputError(f"networks.{name}: {error}") from None
    for note in network.notes:
        print(f"Network {name}: {note}", file=sys.stderr)
    return {"model": network.describe()}
