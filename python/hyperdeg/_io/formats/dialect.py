"""How a table of text is laid out, and reading it so. Edge lists, incidences and matrices share this."""

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace

from ..._core import formats
from ..._model.checks import MAX_VERTICES, bad_value, whole_number
from ..._model.errors import InputError, message_of, warn
from ..._model.messages import argument, given, place
from ..tables.cells import is_total, unescaped
from ..tables.delimiters import bare_lines, declared, list_delimiter
from ..tables.table import ONE_COLUMN, Syntax, Table, first_rows
from ..text import InputFile
from .batch import Batch, Ids, ReadOptions, warn_of_no_edges
from .format import DELIMITER_OF, Start, suffix_of
from .labels import AS_LABELS, first_non_integer
from .parsing import parsed

_NO_BRACKETS = bytes.maketrans(b"[](){}", b" " * 6)

# A stored format: every later release must read these lines.
_MARK = re.compile(rb'"?# hyperdeg: (?:(\d{1,10}) vertices|(numeric|integer|text) labels)\b')
AS_TEXT = (
    f'correct it or, if it is a label, pass {AS_LABELS} or make "# hyperdeg: text labels" the first line'
)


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
    roles: Sequence[str] = ()
    """The role of each of them, in a table of parts."""
    quotes_bind: bool = False
    """Whether quotes around a side of a directed edge make one label of it."""
    both_ways: formats.BothWays = formats.BothWays.KEEP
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

    @property
    def syntax(self) -> Syntax:
        return Syntax(() if self.comments is False else ("#", "%", "```"), self.delimiter, self.skip_lines)

    def prepare(self, piece: bytes) -> bytes:
        return piece.translate(_NO_BRACKETS) if self.brackets else piece

    def doubting(self, doubt: str | None) -> "Dialect":
        return replace(self, doubts=(*self.doubts, doubt)) if doubt else self

    def below(self, table: Table, at: int | None) -> "Dialect":
        """With the rows starting after the header ``at``, if any. One of numbers may recur as an edge."""
        if at is None:
            return self
        names = table.text(at).strip(" \t") if re.search(r"[^\W\d]", table.text(at)) else ""
        return replace(self, skip_lines=table.lines[at], header=names)


def outline(start: Start, default_delimiter: str | None = None) -> tuple[Dialect, Table]:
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
    syntax = dialect.syntax._replace(delimiter=ONE_COLUMN)
    if dialect.ids != "text" and re.fullmatch(r"[\[({].*[\])},]", "".join(bare_lines(head, syntax)[:1])):
        dialect = replace(dialect, brackets=True)
        head = dialect.prepare(head)
    syntax = declared(head, syntax, options.delimiter)
    sign, rival = syntax.delimiter, None
    if sign == ONE_COLUMN:
        sign, rival = list_delimiter(head, syntax, default_delimiter or DELIMITER_OF.get(suffix_of(name)))
    elif sign and (sign in "#%" or not sign.isascii()):
        raise bad_value("delimiter", sign, 'use one ASCII sign such as ",", "tab" or "space"')
    dialect = replace(dialect, delimiter=sign, skip_lines=syntax.skip_lines)
    table = first_rows(head, dialect.syntax)
    if rival and table.rows:
        other = argument("delimiter", "tab" if rival == "\t" else rival)
        dialect = dialect.doubting(
            f"{place(table.place(0))} and most others hold both {sign!r} and {rival!r}, and were cut at the "
            f"first; pass {argument('delimiter', sign)} if that is right, or {other} if not"
        )
    return dialect, table


def scan_table(dialect: Dialect, file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    for doubt in dialect.doubts:
        warn(f"{place(file.name)}, {doubt}")
    reader, is_empty = formats.Reader.table(dialect), True
    labels: list[Hashable] | None = [] if dialect.labelled else None
    spelled: dict[str, str] = {}
    try:
        for batch in parsed(reader, file, options, dialect.prepare):
            if labels is not None:
                new = reader.take_labels()
                if dialect.signed and (odd := first_non_integer(new)):
                    raise InputError(
                        f"{place(file.name)} has the label {given(odd)} among integers; {AS_TEXT}"
                    )
                if dialect.signed:
                    labels.extend(map(int, new))
                else:
                    labels.extend(new if dialect.delimiter is None else unescaped(new, spelled, file.name))
            is_empty = is_empty and not batch.num_edges
            count = dialect.num_vertices or batch.num_vertices
            yield replace(batch, labels=batch.labels or labels, ids=dialect.ids, num_vertices=count)
    except InputError as error:
        if reader.met_label:
            raise InputError(f"{message_of(error).template}; {AS_TEXT}") from None
        raise
    is_unsure = dialect.shape == formats.Shape.INCIDENCES and not (dialect.marked or options.ids)
    if labels and is_unsure and is_total(str(labels[-1])):
        warn(
            f"{place(file.name)}: {given(labels[-1])} was read as a vertex; if its row is a sum, remove it, "
            f"and if not, pass {AS_LABELS}"
        )
    if is_empty and not (dialect.marked or dialect.doubts or options.ids):
        warn_of_no_edges(file.name)
