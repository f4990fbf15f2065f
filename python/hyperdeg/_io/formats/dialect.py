"""How a table of text is laid out, and reading it so. Edge lists, incidences and matrices share this."""

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace

from ..._core import formats
from ..._model.checks import MAX_VERTICES, show, whole_number
from ..._model.errors import InputError, warn
from ..cells import is_total
from ..delimiters import DECLARED_DELIMITER, SPELLED, list_delimiter
from ..text import InputFile
from .batch import Batch, Ids, ReadOptions, warn_of_no_edges
from .format import DELIMITER_OF, Start, suffix_of
from .labels import first_non_integer, unescaped
from .parsing import parsed
from .sample import Row, divided_lines, first_rows

_NO_BRACKETS = bytes.maketrans(b"[](){}", b" " * 6)

# A stored format: every later release must read these lines.
_MARK = re.compile(rb'"?# hyperdeg: (?:(\d{1,10}) vertices|(numeric|integer|text) labels)\b')
AS_TEXT = 'correct it or, if it is a label, pass ids="text" or make "# hyperdeg: text labels" the first line'


def is_marked(head: bytes) -> bool:
    return _MARK.match(head) is not None


@dataclass(frozen=True)
class Dialect:
    shape: formats.Shape = formats.Shape.EDGES
    delimiter: str | None = None
    """None for any run of spaces and tabs."""
    skip_lines: int = 0
    header: str = ""
    """The line of column names, which is passed over wherever it recurs."""
    skip_columns: int = 0
    columns: Sequence[int] = ()
    """The only columns to read, from 0."""
    width: int = 0
    """The cells in a row of a matrix."""
    brackets: bool = False
    missing_is_empty: bool = False
    comments: bool | None = None
    """Whether lines that start with # or % are comments. None for yes, but warn if one looks like a row."""
    ids: Ids | None = None
    signed: bool = False
    """Whether the members are integers that the parser's numbers cannot hold, such as -1."""
    num_vertices: int = 0
    marked: bool = False
    doubts: tuple[str, ...] = ()
    """Guesses that the user must hear of."""

    @property
    def labelled(self) -> bool:
        return self.ids == "text" or self.signed

    def prepare(self, piece: bytes) -> bytes:
        return piece.translate(_NO_BRACKETS) if self.brackets else piece

    def doubting(self, doubt: str | None) -> "Dialect":
        return replace(self, doubts=(*self.doubts, doubt)) if doubt else self

    def below(self, header: Row | None) -> "Dialect":
        """With the rows starting after ``header``. One of numbers may well recur as an edge."""
        if header is None:
            return self
        names = header.uncut().text.strip(" \t") if re.search(r"[^\W\d]", header.text) else ""
        return replace(self, skip_lines=header.line, header=names)


def _given_delimiter(delimiter: str | None) -> str | None:
    delimiter = SPELLED.get(str(delimiter), delimiter)
    if not isinstance(delimiter, str) or not re.fullmatch(r"[\t !$&-/:-@\[-`{-~]", delimiter):
        raise InputError(
            f'the delimiter is {show(delimiter)}; use one ASCII sign such as ",", "tab" or "space"'
        )
    return None if delimiter == " " else delimiter


def outline(start: Start, default_delimiter: str | None = None) -> tuple[Dialect, list[Row]]:
    """What any table shows before its header is sought, and its first rows."""
    name, head, _, options = start
    comments = None if options.comment is None else options.comment != "none"
    dialect = Dialect(ids=options.ids, comments=comments)
    if mark := _MARK.match(head):
        marked: Ids = "vertices" if mark[1] else "text" if mark[2] == b"text" else "numbers"
        count = whole_number(int(mark[1] or 0), f"{name}, line 1: the number of vertices", 0, MAX_VERTICES)
        signed = mark[2] == b"integer" and options.ids in (None, "numbers")
        dialect = replace(dialect, skip_lines=1, ids=options.ids or marked, signed=signed, num_vertices=count)
        dialect = replace(dialect, marked=True, comments=comments is not False)
    elif options.ids == "numbers" and re.search(rb"(?m)^[^#%\n]*?(?<![\w.])-[1-9]", head):
        dialect = replace(dialect, signed=True)

    def rows_of(text: bytes) -> list[Row]:
        return [row for row in first_rows(text, comments is not False) if row.line > dialect.skip_lines]

    rows = rows_of(head)
    if dialect.ids != "text" and rows and re.fullmatch(r"[\[({].*([\])}],?|[,\s])", rows[0].bare):
        dialect = replace(dialect, brackets=True)
        rows = rows_of(head := dialect.prepare(head))
    # Below a mark such a line is a label: Excel declares its delimiter only on the first.
    declared = DECLARED_DELIMITER.match(rows[0].text) if rows and not mark else None
    if declared:
        dialect, rows = replace(dialect, skip_lines=rows[0].line), rows[1:]
    if options.delimiter is not None or declared:
        given = declared[1] if declared and options.delimiter is None else options.delimiter
        return _cut_at(_given_delimiter(given), dialect, rows)
    default = default_delimiter or DELIMITER_OF.get(suffix_of(name))
    delimiter, rival = list_delimiter(*divided_lines(rows, head), default)
    if rival:
        other = "tab" if rival == "\t" else rival
        dialect = dialect.doubting(
            f"line {rows[0].line} and most others hold both {delimiter!r} and {rival!r}, and were cut at the "
            f'first; pass delimiter="{delimiter}" if that is right, or delimiter="{other}" if not'
        )
    return _cut_at(delimiter, dialect, rows)


def _cut_at(delimiter: str | None, dialect: Dialect, rows: list[Row]) -> tuple[Dialect, list[Row]]:
    """A row with no cell, such as a lone no-break space, shows nothing of the layout."""
    return replace(dialect, delimiter=delimiter), [row for row in rows if row.cells(delimiter)]


def scan_table(dialect: Dialect, file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    for doubt in dialect.doubts:
        warn(f"{file.name}, {doubt}")
    reader, is_empty = formats.Reader.table(dialect), True
    labels: list[Hashable] | None = [] if dialect.labelled else None
    spelled: dict[str, str] = {}
    try:
        for batch in parsed(reader, file, options, dialect.prepare):
            if labels is not None:
                new = reader.take_labels()
                if dialect.signed and (odd := first_non_integer(new)):
                    raise InputError(f"{file.name} has the label {show(odd)} among integers; {AS_TEXT}")
                if dialect.signed:
                    labels.extend(map(int, new))
                else:
                    labels.extend(new if dialect.delimiter is None else unescaped(new, spelled, file.name))
            is_empty = is_empty and not batch.num_edges
            count = dialect.num_vertices or batch.num_vertices
            yield replace(batch, labels=labels, ids=dialect.ids, num_vertices=count)
    except InputError as error:
        if reader.met_label:
            raise InputError(f"{error}; {AS_TEXT}") from None
        raise
    if (
        labels
        and dialect.shape == formats.Shape.INCIDENCES
        and not (dialect.marked or options.ids)
        and is_total(str(labels[-1]))
    ):
        warn(
            f"{file.name}: {show(labels[-1])} was read as a vertex; if its row is a sum, remove it, "
            'and if not, pass ids="text"'
        )
    if is_empty and not (dialect.marked or dialect.doubts or options.ids):
        warn_of_no_edges(file.name)
