"""What a study's Python files define. They are read and not run, since planning has no NumPy."""

import ast
from dataclasses import dataclass
from pathlib import Path

from nested_resetting.errors import InputError, with_and


@dataclass(frozen=True)
class Signature:
    """The arguments that a function can be given by name. `place` is its file and its line."""

    place: str
    required: list[str]
    optional: list[str]
    takes_any: bool  # it has **settings

    @property
    def names(self) -> list[str]:
        return [*self.required, *self.optional]


class Outline:
    """The top-level statements of one Python file."""

    def __init__(self, path: Path) -> None:
        self._path = path
        try:
            self._statements = ast.parse(path.read_bytes(), path).body
        except FileNotFoundError:
            raise InputError(f"the study needs the file {path}, which is missing") from None
        except SyntaxError as error:
            raise InputError(f"{path}, line {error.lineno or 1}: {error.msg}") from None

    def function(self, name: str) -> Signature:
        defined = {each.name: each for each in self._statements if type(each) is ast.FunctionDef}
        if name not in defined:
            others = f"; it defines only {with_and(list(defined))}" if defined else ""
            raise InputError(f"{self._path} must define the function {name} with `def`{others}")
        given = defined[name].args
        positional = [each.arg for each in given.args]
        optional = positional[len(positional) - len(given.defaults) :]
        by_name = zip(given.kwonlyargs, given.kw_defaults, strict=True)
        optional += [each.arg for each, default in by_name if default]
        names = [*positional, *(each.arg for each in given.kwonlyargs)]
        place = f"{self._path}, line {defined[name].lineno}"
        required = [each for each in names if each not in optional]
        return Signature(place, required, optional, bool(given.kwarg))

    def constant(self, name: str) -> object:
        """The value that is written out for this name, or None if there is no such value."""
        for each in reversed(self._statements):
            if isinstance(each, ast.Assign | ast.AnnAssign) and each.value:
                targets = each.targets if isinstance(each, ast.Assign) else [each.target]
                if name in map(ast.unparse, targets):
                    try:
                        return ast.literal_eval(each.value)
                    except (ValueError, TypeError):
                        break
        return None


def defines(path: Path, function: str, *arguments: str, by_name: bool = True) -> bool:
    """Whether the study has this optional file. If so, the file must define the function."""
    if path.exists():
        require(path, function, *arguments, by_name=by_name)
    return path.exists()


def require(path: Path, function: str, *arguments: str, by_name: bool = True) -> None:
    """Refuse a file that lacks this function, or whose function takes other arguments."""
    found = Outline(path).function(function)
    if by_name:
        fits = {*found.required} <= {*arguments} <= {*found.names}
    else:
        fits = len(found.required) <= len(arguments) <= len(found.names)
    if not fits:
        raise InputError(
            f"{found.place}: write def {function}({', '.join(arguments)}). Only simulate takes "
            "settings by name; tabulate gets them with each of its points"
        )
