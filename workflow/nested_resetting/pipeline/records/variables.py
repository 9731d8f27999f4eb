"""The environment variables that a user's code reads. Python does not announce them."""

import ast
import re
from contextlib import suppress

_READERS = re.compile(r"(.*\.)?(environ(\.get)?|getenv)")
# These say where a job runs. They differ between the planner and its jobs, and from run to run.
_OF_THE_MACHINE = re.compile(
    r"(SLURM|PBS|LSB|LSF|SGE|OMP|CUDA|CONDA|NUMBA|XDG|LD|SNAKEMAKE)_\w+|PYTHON\w+|MPL\w+"
    r"|\w+_THREADS|\w*(TMPDIR|SCRATCH)|TMP|TEMP|PATH|PWD|HOME|USER|HOSTNAME|NSLOTS|JOB_ID"
    r"|DISPLAY|TERM|COLUMNS|LINES|SHLVL|OLDPWD|LANG|LC_\w+"
)


def read_by(source: bytes) -> set[str]:
    """The names in os.environ[...], os.getenv(...) and the like.

    A name need not stand there, so every string in capitals within such a file counts too.
    """
    nodes: list[ast.AST] = []
    if re.search(rb"\b(environ|getenv)\b", source):
        with suppress(SyntaxError, ValueError):  # Python reports that when it runs the code
            nodes = list(ast.walk(ast.parse(source)))
    strings = (str(node.value) for node in nodes if isinstance(node, ast.Constant))
    names = {text for text in strings if re.fullmatch(r"[A-Z][A-Z0-9_]*", text)}
    names |= {str(key.value) for key in map(_key_read_by, nodes) if isinstance(key, ast.Constant)}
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
