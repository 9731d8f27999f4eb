"""Work out the schema of a source, a motion or a clock from the files of its kinds.

Those files import NumPy, which the rules must do without. So the fields of each class are read from
its file's text, which is never run. `model/described.py` says how a field is written.
"""

import ast
from pathlib import Path
from typing import Any

from nested_resetting.errors import InputError
from nested_resetting.kinds import class_name, kinds_of

_NUMBER = {"$ref": "#/$defs/number"}
_WHOLE = {"$ref": "#/$defs/whole", "minimum": -(2**53), "maximum": 2**53}
_ABOUT_A_LIST = ("minItems", "maxItems")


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
    rules, required, name = {}, [], class_name(path.stem)
    try:
        classes = [each for each in ast.parse(path.read_bytes()).body if _is_class(each, name)]
        if not classes:
            raise ValueError(f"it must define the class {name}")
        for line in ast.iter_child_nodes(classes[0]):
            if isinstance(line, ast.AnnAssign) and "ClassVar" not in ast.unparse(line.annotation):
                has_default, limits = _declared_by(line.value)
                rules[key := ast.unparse(line.target)] = _rule(ast.unparse(line.annotation), limits)
                required += [] if has_default or "default" in limits else [key]
    except (SyntaxError, ValueError) as error:
        raise InputError(f"{path} cannot be read as the kind {path.stem!r}: {error}") from None
    return rules, required


def _is_class(statement: ast.stmt, name: str) -> bool:
    return isinstance(statement, ast.ClassDef) and statement.name == name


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
    of_number = {word: value for word, value in limits.items() if word not in _ABOUT_A_LIST}
    if annotation == "int":
        return _WHOLE | of_number
    if annotation == "Sequence[float]":
        of_list = {word: limits[word] for word in _ABOUT_A_LIST if word in limits}
        return {"type": ["array", "number"], "items": _rule("float", of_number), **of_list}
    if annotation != "float":
        raise ValueError(f"a field must be a float, an int or a Sequence[float], got {annotation}")
    if of_number.get("exclusiveMinimum") == 0:  # the library takes no smaller positive number
        del of_number["exclusiveMinimum"]
        return {"$ref": "#/$defs/positive"} | of_number
    return _NUMBER | of_number
