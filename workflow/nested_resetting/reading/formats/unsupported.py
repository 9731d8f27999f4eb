"""Formats that are not read, and that must not be taken for edge lists."""

import re

from nested_resetting.errors import InputError

_AS_ROWS = "write its edges as rows of two names and a rate"
_KNOWN = {
    r"\s*(<!doctype html|<html)": "this is a web page; download the raw file",
    r"\s*<[?!]|\s*<\w[^<>\n]*+>\s*<": f"this XML is neither GraphML nor GEXF; {_AS_ROWS}",
    r"\s*dl\b(\s*$|[\s,]+n[rcm]?\b)": (
        "this is UCINET's DL; export it as Pajek, or save its matrix as CSV with the nodes' names"
    ),
    r"(\s*(//|#).*\n|\s*/\*(?s:.*?)\*/)*+\s*(strict\s+)?(di)?graph\b[^{\n]*+\s*+\{": (
        f"this is Graphviz's DOT; convert it with gv2gml, or {_AS_ROWS}"
    ),
    r"\s*%\s*bip\b": (
        "it is bipartite, so one number stands for two nodes; give each kind a letter, as by "
        """awk '!/^%/ {print "a" $1, "b" $2, $3}', and read that with direction both"""
    ),
    r"(#.*\n)*+(.*\W0\n)*+[^{\n]*\W\d++\n[^\s,;]++\W\{": (
        "this is NetworkX's multiline adjacency list; save the graph with write_graphml"
    ),
    r'(\s*+(//|#).*+\n)++\s*+\{\s*+"': "JSON has no comments; delete the lines before its first {",
    r"\s*nodedef>": "this is GDF; export it from Gephi as GEXF",
    r"\s*\*(node|tie) (data|properties)": "this is NetDraw's VNA; export it as Pajek",
    r"(\s*#.*\n)*+\s*leda\.graph": f"this is LEDA's format; {_AS_ROWS}",
    r"(c\b.*\n)*+p \w+ \d+ \d+ *$": f"this is DIMACS's format; {_AS_ROWS}",
}


def refuse_known_formats(name: str, top: str) -> None:
    for start, cause in _KNOWN.items():
        if re.match(start, top, re.IGNORECASE | re.MULTILINE):
            raise InputError(f"{name}: {cause}")
