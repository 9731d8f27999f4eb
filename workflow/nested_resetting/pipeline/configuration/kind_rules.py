"""Work out the schema of a source, a motion, a clock or a jump from the files of its kinds.

Those files import NumPy, which the rules must do without. So the fields of each class are read from
its file's text, which is never run. `model/described.py` says how a field is written.
"""

import ast
import math
from pathlib import Path
from typing import Any

from nested_resetting.errors import InputError
from nested_resetting.kinds import (
    ABOUT_A_LIST,
    FAMILIES,
    LARGEST_WHOLE,
    check_metadata,
    class_name,
    kinds_of,
    must_define,
)

_NUMBER = {"$ref": "#/$defs/number"}
_WHOLE = {"$ref": "#/$defs/whole", "minimum": -LARGEST_WHOLE, "maximum": LARGEST_WHOLE}


def rule_for_kinds(family: str, base: dict[str, Any]) -> dict[str, Any]:
    """Add the kinds of this family, and the keys of each, to the rule `base`."""
    kinds, cases = kinds_of(family), []
    for kind, path in kinds.items():
        keys, required = _fields_in(path)
        own = {"propertyNames": {"enum": ["kind", *keys]}, "required": required, "properties": keys}
        is_this = {"required": ["kind"], "properties": {"kind": {"const": kind}}}
        cases.append({"if": is_this, "then": own})
    choice = base.get("properties", {}).get("kind", {}) | {"enum": list(kinds)}
    shape = {"type": ["object", "string"], "x-short-for": "kind"}
    return base | shape | {"properties": {"kind": choice}, "allOf": cases}


def _fields_in(path: Path) -> tuple[dict[str, Any], list[str]]:
    """Read the rule for each field of a kind's class, and the names of those without a default."""
    try:
        fields = _declarations_in(path)
        rules = {key: _rule(kind, limits) for key, (kind, _, limits) in fields.items()}
    except (SyntaxError, ValueError) as error:
        raise InputError(f"{path} cannot be read as the kind {path.stem!r}: {error}") from None
    optional = {
        key for key, (_, default, limits) in fields.items() if default or "default" in limits
    }
    return rules, [key for key in fields if key not in optional]


def _declarations_in(path: Path) -> dict[str, tuple[str, bool, dict[str, Any]]]:
    """Read each field's type, whether it has a default, and its metadata.

    The class also has the fields of any other kind that it inherits from.
    """
    statements = ast.parse(path.read_bytes()).body
    classes = {each.name: each for each in statements if isinstance(each, ast.ClassDef)}
    if not (own := classes.get(class_name(path.stem))):
        raise ValueError(f"it {must_define(path.stem)}")
    fields: dict[str, tuple[str, bool, dict[str, Any]]] = {}
    bases = set(map(ast.unparse, own.bases)) - {own.name}
    for other in sorted(path.parent.glob("[a-z]*.py")):
        if class_name(other.stem) in bases:
            fields |= _declarations_in(other)
    for line in own.body:
        if isinstance(line, ast.AnnAssign) and "ClassVar" not in ast.unparse(line.annotation):
            name, (has_default, limits) = ast.unparse(line.target), _declared_by(line.value)
            check_metadata(name, limits)
            fields[name] = ast.unparse(line.annotation), has_default, limits
    return fields


def _declared_by(value: ast.expr | None) -> tuple[bool, dict[str, Any]]:
    """Whether the right-hand side of a field gives it a default, and the metadata that it gives."""
    if not isinstance(value, ast.Call):
        return value is not None, {}
    given = {keyword.arg: keyword.value for keyword in value.keywords}
    try:
        limits = ast.literal_eval(given["metadata"]) if "metadata" in given else {}
    except ValueError:
        raise ValueError(f"the metadata on line {value.lineno} must be plain numbers") from None
    return "default" in given, limits


def _rule(annotation: str, limits: dict[str, Any]) -> dict[str, Any]:
    of_number = {word: value for word, value in limits.items() if word not in ABOUT_A_LIST}
    if annotation.lower() in FAMILIES:
        return {"$ref": f"#/$defs/{annotation.lower()}"}
    if annotation == "int":
        if "exclusiveMinimum" in of_number:  # the messages about a whole number name its minimum
            of_number["minimum"] = math.floor(of_number.pop("exclusiveMinimum")) + 1
        return _WHOLE | of_number
    if annotation == "Sequence[float]":
        of_list = {word: limits[word] for word in ABOUT_A_LIST if word in limits}
        return {"type": ["array", "number"], "items": _rule("float", of_number), **of_list}
    if annotation != "float":
        raise ValueError(f"a field must be a float, an int or a Sequence[float], got {annotation}")
    if of_number.get("exclusiveMinimum") == 0:  # the library takes no smaller positive number
        del of_number["exclusiveMinimum"]
        return {"$ref": "#/$defs/positive"} | of_number
    return _NUMBER | of_number
