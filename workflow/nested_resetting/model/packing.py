"""Encode a large network's arrays as base64 text for JSON, in a tenth of the memory of lists."""

from base64 import b64decode, b64encode
from typing import Any

import numpy as np

from nested_resetting.model.edges import SOURCE, EdgeArrays
from nested_resetting.model.wiring import Wiring
from nested_resetting.validation import Floats

_TYPES = {"copier": "<i4", "copied": "<i4", "rate": "<f8", "diffusion": "<f8"}


def packed(nodes: tuple[str, ...], wiring: Wiring) -> dict[str, str]:
    arrays = {name: getattr(wiring, name).astype(kind) for name, kind in _TYPES.items()}
    return {"nodes": "\n".join(nodes)} | {k: b64encode(v).decode() for k, v in arrays.items()}


def unpacked(text: dict[str, str]) -> tuple[EdgeArrays, Floats]:
    """Decode the result of `packed` into the edges and the nodes' diffusion coefficients."""
    arrays: dict[str, Any] = {k: np.frombuffer(b64decode(text[k]), v) for k, v in _TYPES.items()}
    ends = (arrays[end].astype(np.int64) for end in ("copier", "copied"))
    names = [*text["nodes"].split("\n"), SOURCE]
    return EdgeArrays(names, next(ends), next(ends), arrays["rate"]), arrays["diffusion"]
