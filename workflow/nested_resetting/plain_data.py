"""Settings as JSON text, from which they come back as they were. Nothing here needs NumPy.

JSON alone would turn the key of {1: 5.0} into text. So a dict with any key that is not text is
written as {"__pairs__": [[1, 5.0]]}. All else is plain JSON, in which a tuple becomes a list.
"""

import json
from typing import Any

_PAIRS = "__pairs__"


def to_json(value: Any, ensure_ascii: bool = True) -> str:
    """The value as JSON. Anything but numbers, text, None, lists and dicts raises a TypeError."""
    return json.dumps(_with_text_keys(value), ensure_ascii=ensure_ascii)


def from_json(text: str | bytes) -> Any:
    return json.loads(text, object_hook=_with_own_keys)


def is_plain(value: Any) -> bool:
    try:
        return bool(to_json(value))
    except TypeError:
        return False


def in_sorted_order(value: Any) -> str:
    """JSON that is the same for two values which differ only in the order of a dict."""
    return json.dumps(json.loads(to_json(value)), sort_keys=True)


def _with_text_keys(value: Any) -> Any:
    if type(value) in (str, int, float):  # nearly all values, and this test is the quickest
        return value
    if isinstance(value, list | tuple):
        return [_with_text_keys(each) for each in value]
    if not isinstance(value, dict):
        return value
    if all(isinstance(key, str) for key in value) and _PAIRS not in value:
        return {key: _with_text_keys(each) for key, each in value.items()}
    return {_PAIRS: _with_text_keys(list(value.items()))}


def _with_own_keys(found: dict[str, Any]) -> dict[Any, Any]:
    if list(found) != [_PAIRS]:
        return found
    return {_as_key(key): value for key, value in found[_PAIRS]}


def _as_key(key: Any) -> Any:
    return tuple(map(_as_key, key)) if isinstance(key, list) else key
