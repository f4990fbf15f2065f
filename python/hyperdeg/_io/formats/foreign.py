"""Formats that are only recognized. Each would parse as another, and give the wrong hypergraph."""

import re

from ..._model.errors import InputError
from ..._model.messages import argument, place
from ..text import InputFile
from .batch import ReadOptions
from .dialect import is_marked

_COMMENTS = rb"(?:[#%][^\n]*\n\s*)*"
_NETWORKX = "load it with networkx.%s, and give that graph to Hypergraph.from_edges"
_SIGNATURES = {
    rb"#[^\n]*\n# GMT \w{3} \w{3} ": ("NetworkX's adjacency list", _NETWORKX % "read_adjlist"),
    rb"%%?MatrixMarket\s+(?:weightedmatrix|distributed-matrix)\b": (
        "a matrix of Mondriaan",
        'write "matrix" for the second word, keep only the first three numbers of the shape and the entries, '
        f"and read that with {argument('columns', [2, 1])} if its rows are the edges",
    ),
    rb"<(?:\?xml|!doctype|html|graphml|gexf)\b": ("XML or a web page", "export its edges as CSV"),
    rb"\*(?:vertices\s+\d|network\s)": ("a Pajek file", _NETWORKX % "read_pajek"),
    rb"(?:creator\s+\S.*\s+)?(?:version\s+\S+\s+)?graph\s*\[": ("GML", _NETWORKX % "read_gml"),
    rb"(?:strict\s+)?(?:di)?graph\b[^\n{]*\{": ("a Graphviz file", _NETWORKX % "nx_pydot.read_dot"),
    rb"@relation\s": ("an ARFF file", "export its data as CSV"),
    rb"(?:c\b.*\n\s*)*p\s+(?:edge|col|wcnf|sp|max)\s+\d+\s+\d": (
        "DIMACS",
        "keep only the members on each line",
    ),
    rb"(?:c\b.*\n\s*)*p\s+htd\s+\d+\s+\d": (
        "a hypertree instance of PACE 2019",
        'write "p hs" for "p htd", and remove the first number of each edge',
    ),
    rb"UCLA\s+nets\b|NumNets\s*:": (
        "a Bookshelf netlist",
        "make a line for each NetDegree, with the first word of each of its pins, and keep only those lines",
    ),
    rb"[\w:]+ ?\([\w\s:,]+\)(?:\.\s*$|,\s*" + _COMMENTS + rb"[\w:]+ ?\([\w\s:,]+\)[,.])": (
        "HyperBench's list, with a name before each edge's brackets",
        "keep only what is within each pair of brackets, a line for each",
    ),
    rb"(?:@.*\n\s*)*(?:\d+ +)*\d+ ?:-?[\d.]+:-?[\d.]+(?: +-?[\d.]+)+\s"
    rb"|(?:\d+:[\d.]+:[\d.]+\s+)+(?:\d+ +)+\d+:[\d.]+:": (
        "SPMF's transactions with utilities",
        "remove all from the first colon of each line",
    ),
}
_SET_COVER = (
    "a set cover problem of the OR-Library",
    "remove the first line, the costs and each row's length, and join each row's numbers on one line",
)


def _is_set_cover(head: bytes, is_all: bool) -> bool:
    """Whether there are m and n, n costs, and then rows that each have their length on a line of its own."""
    if not (shape := re.match(rb"\s*(\d{1,9})[ \t]+(\d{1,9})[ \t\r]*\n[\d\s]*$", head)):
        return False
    due, rows = int(shape[2]), 0
    for words in filter(None, map(bytes.split, head.split(b"\n", 1 << 14)[1 : 1 << 14])):
        if len(words) > max(1, due) or len(words[0]) > 9:
            return False
        due, rows = (due - len(words), rows) if due else (int(words[0]), rows + 1)
    return rows > 2 and (
        rows == int(shape[1]) and not due if is_all and head.count(b"\n") < 1 << 14 else rows <= int(shape[1])
    )


def foreign(head: bytes, is_all: bool, suffix: str = "", is_vouched: bool = False) -> tuple[str, str] | None:
    """What some text is, and how to convert it. Where the user named a format, only a signature counts."""
    start = head[: 1 << 16].lstrip().replace(b"\r\n", b"\n")
    texts = start, re.sub(b"^" + _COMMENTS, b"", start)
    found = (
        what for pattern, what in _SIGNATURES.items() if any(re.match(pattern, text, re.I) for text in texts)
    )
    if suffix == ".adjlist" and not is_vouched:
        return next(iter(_SIGNATURES.values()))
    return next(found, _SET_COVER if not is_vouched and _is_set_cover(head, is_all) else None)


def refuse_foreign(file: InputFile, options: ReadOptions) -> None:
    """``ids`` and ``columns`` say that the text is a table, whatever it looks like."""
    head = file.peek(1 << 20)
    text = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff")
    found = not options.ids and foreign(text, len(head) < 1 << 20, file.suffix, bool(options.format))
    if found and not is_marked(text) and (not options.columns or text.startswith(b"%")):
        raise InputError(
            f"{place(file.name)} looks like {found[0]}, which hyperdeg does not read; {found[1]}"
        )
