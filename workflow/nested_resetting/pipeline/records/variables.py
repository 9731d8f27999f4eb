"""The environment variables that a user's code reads. Python does not announce them."""

import ast
import re
from contextlib import suppress

_READERS = re.compile(r"(.*\.)?(environ(\.get)?|getenv)")
# These say where a job runs. They differ between the planner and its jobs, and from run to run.
_OF_THE_MACHINE = re.compile(
    r"(SLURM|PBS|LSB|LSF|SGE|OMP|CUDA|CONDA|NUMBA|XDG|LD|SNAKEMAKE)_\w+|PYTHON\w+|MPL\w+"
    r"|\w+_THREADS|\w*(TMPDIR|SCRATCH)|TMP|TEMP|PATH|PWD|HOME|USER|HOSTNAME|DISPLAY|NSLOTS|JOB_ID"
)


def read_by(source: bytes) -> set[str]:
    """The names in os.environ[...], os.getenv(...) and the like.

    If a name is not written out there, it may be any string in capitals within the same file.
    """
    nodes: list[ast.AST] = []
    if b"environ" in source or b"getenv" in source:
        with suppress(SyntaxError, ValueError):  # Python reports that when it runs the code
            nodes = list(ast.walk(ast.parse(source)))
    keys = list(filter(None, map(_key_read_by, nodes)))
    names = {str(key.value) for key in keys if isinstance(key, ast.Constant)}
    if not all(isinstance(key, ast.Constant) for key in keys):
        strings = (str(node.value) for node in nodes if isinstance(node, ast.Constant))
        names |= {text for text in strings if re.fullmatch(r"[A-Z][A-Z0-9_]*", text)}
    return {name for name in names if not _OF_THE_MACHINE.fullmatch(name)}


def _key_read_by(node: ast.AST) -> ast.AST | None:
    match node:
        case (
            ast.Subscript(reader, key, ast.Load())
            | ast.Call(reader, [key, *_])
            | ast.Compare(key, [ast.In() | ast.NotIn()], [reader])
        ) if isinstance(reader, ast.Name | ast.Attribute):
            return key if _READERS.fullmatch(ast.unparse(reader)) else None
    return None
