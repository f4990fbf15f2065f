"""How an edge list is laid out, judged from its first piece. What is unsure is refused or warned of."""

import re
import unicodedata
from dataclasses import dataclass, replace

import numpy as np

from .._checks import MAX_VERTICES, show, whole_number
from .._core import formats
from .._errors import InputError
from .._job import Job
from .batch import Ids, ReadOptions, located
from .header import find_header
from .sample import BROKEN_NUMBER, NUMBER, Row, first_rows, guess_delimiter

_NO_BRACKETS = bytes.maketrans(b"[](){}", b" " * 6)

# A stored format: every later release must read these three lines.
_MARK = re.compile(rb'"?# hyperdeg: (?:(\d{1,10}) vertices|(numeric|text) labels)\b')
NUMERIC_MARK, TEXT_MARK = "# hyperdeg: numeric labels", "# hyperdeg: text labels"
AS_TEXT = f'correct it or, if it is a label, pass ids="text" or make "{TEXT_MARK}" the first line'


def vertices_mark(count: int) -> str:
    return f"# hyperdeg: {count} vertices"


def is_marked(head: bytes) -> bool:
    return _MARK.match(head) is not None


@dataclass(frozen=True)
class Dialect:
    delimiter: str | None = None
    """None for any run of spaces and tabs."""
    skip_lines: int = 0
    skip_columns: int = 0
    brackets: bool = False
    ids: Ids | None = None
    num_vertices: int = 0
    doubt: str | None = None
    """A guess that the user must hear of."""

    def parser(self) -> formats.EdgeListParser:
        delimiter = None if self.delimiter is None else ord(self.delimiter)
        return formats.EdgeListParser(delimiter, self.skip_lines, self.skip_columns, self.ids == "text")

    def prepare(self, piece: bytes) -> bytes:
        return piece.translate(_NO_BRACKETS) if self.brackets else piece


def _given_delimiter(delimiter: str) -> str | None:
    delimiter = {"tab": "\t", "\\t": "\t", "space": " "}.get(str(delimiter), delimiter)
    if not isinstance(delimiter, str) or not re.fullmatch(r"[\t !$&-/:-@\[-`{-~]", delimiter):
        raise InputError(
            f'the delimiter is {show(delimiter)}; use one ASCII sign such as ",", "tab" or "space"'
        )
    return None if delimiter == " " else delimiter


def _settle_ids(dialect: Dialect, head: bytes, name: str) -> Dialect:
    """Numbers if every field is one, and text if some field is clearly a label."""
    parser = dialect.parser()
    try:
        with located(name):
            parser.feed(dialect.prepare(head), Job())
        return dialect
    except InputError as error:
        if not parser.met_label():
            raise
        first_label = str(error).removeprefix(f"{name}, ")
    as_text = replace(dialect, ids="text")
    parser = as_text.parser()
    with located(name):
        largest = int(np.diff(parser.feed(dialect.prepare(head), Job())[1]).max(initial=0))
    labels = parser.take_labels()
    others = [label for label in labels if not NUMBER.fullmatch(label)]
    if dialect.brackets or all(map(BROKEN_NUMBER.fullmatch, others)):
        raise InputError(f"{name}, {first_label}; {AS_TEXT}")
    if any(label.startswith("#") for label in labels) and re.search(rb"(?m)^#\w", head):
        raise InputError(f"{name} has labels that start with #, as comments do; put them in double quotes")
    if 2 * len(others) < len(labels) and not all(map(str.isdecimal, others)):
        return replace(as_text, doubt=f"{first_label}, so all members were read as text labels")
    return replace(as_text, doubt=dialect.doubt or _label_doubt(labels, dialect.delimiter, largest))


def _label_doubt(labels: list[str], delimiter: str | None, largest_edge: int) -> str | None:
    """Labels are kept exactly as they are spelled, which may not be how they look."""
    if largest_edge == 1 < len(labels) and all(re.search(r"[ ,;|]", label) for label in labels):
        return f"each line, like {show(labels[0])}, was read as one label; if it is not, name the delimiter"
    if "".join(labels).isascii():
        return None
    spelling: dict[str, str] = {}
    for label in labels:
        other = spelling.setdefault(unicodedata.normalize("NFC", label).replace("\xa0", " "), label)
        if other != label:
            return f"the labels {other!a} and {label!a} look alike, but were read as two vertices"
        if delimiter is None and "\xa0" in label:
            return f"{label!a} was read as one label, as its space is a no-break space; if not, replace that"
    return None


def _refuse_other_formats(head: bytes, rows: list[Row], name: str) -> None:
    """Text that would parse as an edge list, and give the wrong hypergraph."""
    lines = [row.bare for row in rows]
    if head.startswith(b"%%MatrixMarket"):
        what = "a Matrix Market file; load it with scipy.io.mmread, and use from_scipy"
    elif all(re.fullmatch(r"[^{]+\s\{.*\}", line) for line in lines):
        what = "an edge list with attributes in braces; remove them, as NetworkX does with data=False"
    elif all(re.match(r"[^\s,;:]+ ?:\s", line) for line in lines):
        what = "a list with a name and a colon before each edge; remove those"
    elif len(lines) > 1 and all(re.fullmatch(r"[01](\.0)?([\s,;]+[01](\.0)?){2,}", line) for line in lines):
        what = "a matrix of zeros and ones; load it with NumPy, and use from_scipy"
    else:
        return
    raise InputError(f'{name} looks like {what} (or pass ids="vertices" or "text" to read it as it stands)')


def sniff(head: bytes, name: str, default_delimiter: str | None, options: ReadOptions) -> Dialect:
    """The dialect of the file whose first whole lines are ``head``."""
    rows, dialect = first_rows(head), Dialect(ids=options.ids)
    if mark := _MARK.match(head):
        marked: Ids = "vertices" if mark[1] else "text" if mark[2] == b"text" else "numbers"
        count = whole_number(int(mark[1] or 0), f"{name}, line 1: the number of vertices", 0, MAX_VERTICES)
        dialect = Dialect(skip_lines=1, ids=options.ids or marked, num_vertices=count)
        rows = [row for row in rows if row.line > 1]
    elif not rows and re.search(rb"(?m)^#\w", head):
        return replace(dialect, doubt="all lines are comments; put labels that start with # in double quotes")
    if dialect.ids is None and rows:
        _refuse_other_formats(head, rows, name)
    if dialect.ids != "text" and rows and re.fullmatch(r"[\[({].*([\])}],?|[,\s])", rows[0].bare):
        dialect = replace(dialect, brackets=True)
        rows = first_rows(dialect.prepare(head))
    if options.delimiter is not None:
        delimiter = _given_delimiter(options.delimiter)
    elif rows and (declared := re.fullmatch(r"sep=([\t;,|])", rows[0].text)):  # Excel's
        delimiter, dialect, rows = declared[1], replace(dialect, skip_lines=rows[0].line), rows[1:]
    else:
        delimiter = guess_delimiter(rows, dialect.prepare(head), default_delimiter)
    dialect = replace(dialect, delimiter=delimiter)
    if options.header or (options.header is None and not mark):
        lines, columns, doubt = find_header(rows, delimiter, bool(options.header), name)
        dialect = replace(dialect, skip_lines=lines or dialect.skip_lines, skip_columns=columns, doubt=doubt)
    return dialect if dialect.ids else _settle_ids(dialect, head, name)
