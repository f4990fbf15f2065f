"""What the first rows of an edge list show. What is unsure is refused, or warned of."""

import re
from dataclasses import replace

import numpy as np

from ..._core import formats
from ..._model.errors import InputError, located, message_of
from ..._model.job import Job
from ..._model.messages import argument, given, place
from ..tables.cells import BROKEN_NUMBER, NUMBER, SAMPLE, WIDEST, chosen_columns, filled
from ..tables.delimiters import bare_lines
from ..tables.table import Syntax, Table, first_rows
from .columns import VERTEX, is_measure, leaving_out, require_member_columns, unlike_members
from .dialect import AS_TEXT, Dialect, outline
from .format import Start
from .header import Header, find_header
from .labels import AS_LABELS, doubt_of_spelling
from .remarks import find_remarks, may_have_remarks
from .strays import doubt_of_strays

# In sparse or sorted edges, it takes many rows for the columns to share a value.
_MANY_ROWS = 5000
_GAP = re.compile(r"NA|N/A|<NA>|NaN|nan|NULL|null|None|\\N")
_HASHTAG = re.compile(rb"(?m)^#\w")
_NO_COMMENTS = argument("comment", "none")
_AS_LABEL = f"a label; if it is one, pass {AS_LABELS}, and if not, leave such cells empty"


def settle_ids(dialect: Dialect, start: Start, way_out: str | None = None) -> Dialect:
    """Numbers if every member is one, and text if some member is clearly a label.

    ``way_out`` is for numbers that are not whole, where they have a column to themselves.
    """
    reader, head = formats.Reader.table(dialect), dialect.prepare(start.head)
    try:
        reader.feed(head, Job())
        return dialect
    except InputError as error:
        if not reader.met_label:
            raise located(error, start.name) from None
        first_label = message_of(error).template
    dialect = replace(dialect, ids="text")
    reader = formats.Reader.table(dialect)
    try:
        edges = reader.feed(head, Job())
    except InputError as error:
        raise located(error, start.name) from None
    labels = reader.take_labels()
    others = [label for label in labels if not NUMBER.fullmatch(label)]
    if dialect.brackets or all(map(BROKEN_NUMBER.fullmatch, others)):
        raise InputError(f"{place(start.name)}, {first_label}; {way_out or AS_TEXT}")
    if dialect.comments is None and any(label[0] == "#" for label in labels) and _HASHTAG.search(head):
        raise InputError(
            f"{place(start.name)} has labels that start with #, as comments do; pass {_NO_COMMENTS} if every "
            f"line is an edge, or {argument('comment', '#')} if not"
        )
    if way_out:
        return dialect
    if 2 * len(others) < len(labels) and not all(map(str.isdecimal, others)):
        return dialect.doubting(
            f"{first_label}, so all members were read as text labels; correct it, or pass {AS_LABELS}"
        )
    doubt = _label_doubt(labels, dialect.delimiter, int(np.diff(edges.offsets).max(initial=0)))
    if not (doubt or dialect.doubts) and dialect.shape == formats.Shape.EDGES:
        doubt = doubt_of_strays(labels, edges.members, edges.offsets, start)
    return dialect.doubting(doubt)


def _label_doubt(labels: list[str], delimiter: str | None, largest_edge: int) -> str | None:
    """Labels are kept exactly as they are spelled, which may not be how they look."""
    if largest_edge == 1 < len(labels) and all(re.search(r"[ ,;|]", label) for label in labels):
        return f"each line, like {given(labels[0])}, was read as one label; if it is not, name the delimiter"
    if doubt := doubt_of_spelling(labels):
        return doubt
    if delimiter is None and (label := next((label for label in labels if "\xa0" in label), None)):
        return f"{label!a} was read as one label, as its space is a no-break space; if not, replace that"
    return None


def _settle_gaps(dialect: Dialect, head: bytes, has_header: bool) -> Dialect:
    """R pads short rows with a bare NA, and quotes its labels. Elsewhere NA may be Namibia."""
    table = first_rows(head, dialect.syntax._replace(keeps_quotes=True))
    table = table.only(text.strip() != dialect.header for text in table.texts.values())
    rows = [row[:WIDEST] for row in table.rows]
    members = [field for row in rows for field in row if field and not _GAP.fullmatch(field)]
    bare_is_no_label = all(field[0] == '"' or NUMBER.fullmatch(field) for field in members)
    # A program that quotes every cell quotes the gaps too.
    is_sure = has_header and bare_is_no_label
    gap = re.compile(f'"({_GAP.pattern})"') if is_sure else _GAP
    gaps = [list(map(bool, map(gap.fullmatch, row))) for row in rows]
    dialect = replace(dialect, missing_is_empty=is_sure)
    if (at := next((at for at, flags in enumerate(gaps) if any(flags)), None)) is None:
        return dialect
    only_pad = all(flags == sorted(flags) and not flags[0] and len(flags) > 2 for flags in gaps)
    cell = rows[at][gaps[at].index(True)].strip('"')
    said = f"{table.quote(at, cell)} was read as"
    if is_sure:
        return dialect.doubting(f"{said} {_AS_LABEL}" if only_pad else None)
    only_pad = only_pad and len(set(map(len, rows))) == 1
    if not (only_pad or has_header) or all(map(NUMBER.fullmatch, members)):
        return dialect
    if only_pad and (has_header or bare_is_no_label):
        return replace(dialect, missing_is_empty=True).doubting(
            f"{said} an empty cell; if it is a label, pass {AS_LABELS}"
        )
    return dialect.doubting(f"{said} {_AS_LABEL}")


def _suspect_columns(table: Table, header: Header) -> list[int]:
    """The columns that may hold something other than members."""
    widths, first = set(map(len, table.sample)), int(header.has_index)
    names = header.names or (table.comment_header() if len(widths) == 1 else [])
    others = [c for c, name in enumerate(names) if is_measure(name) and len(names) == max(widths) and c > 1]
    if not table.is_wide:
        others += [c + first for c in unlike_members([cells[first:] for cells in table.sample])]
    return sorted({*others}) + [0] * first if others else []


def _doubt_remarks(
    dialect: Dialect, header: Header, table: Table, head: bytes, others: list[int]
) -> str | None:
    """The doubt about columns of text that may hold no members. ``others`` are suspect already."""
    if table.is_wide or not may_have_remarks(table.sample):
        return None
    if len(table.rows) > SAMPLE // 2:
        later = first_rows(head, dialect.syntax, _MANY_ROWS)
        table = later.only(row != table.header and len(row) <= WIDEST for row in later.rows)
    rows, passed = list(map(filled, table.rows)), others + [0] * header.has_index
    if dialect.missing_is_empty:
        rows = [["" if _GAP.fullmatch(cell) else cell for cell in cells] for cells in rows]
    found = find_remarks(rows, passed)
    if not found or all(0 <= c < len(header.names) and VERTEX.match(header.names[c]) for c in found.columns):
        return None
    width, what = max(map(len, rows)), f"column {found.columns[0] + 1}"
    way_out = f"pass {leaving_out(found.columns + passed, width)}"
    if found.columns == [-1]:
        what, way_out = "the last cell of each row", "remove it"
    elif width - 1 not in found.columns + others and len(set(map(len, rows))) > 1:
        way_out = "remove it"  # A list of columns would cut any longer edge further down.
    return (
        f"{table.quote(found.row, found.cell)} was read as a vertex, but {what} {found.reason}; if it holds "
        f"no vertices, {way_out}, and if it does, pass {AS_LABELS}"
    )


def _doubt_thousands(table: Table) -> str | None:
    """2.000 is a whole number twice over. Programs that write decimals write them for a whole column."""
    pointed = [(at, cell) for at, row in enumerate(table.sample) for cell in row if "." in cell]
    is_few = len(pointed) < len(table.rows) or len(table.rows) < 3
    if not (pointed and is_few and all(re.fullmatch(r"[1-9]\d{0,2}\.000", cell) for _, cell in pointed)):
        return None
    at, cell = pointed[0]
    return f"{table.quote(at, cell)} was read as {cell[:-4]}; if its point groups thousands, remove it"


def sniff(start: Start, default_delimiter: str | None) -> Dialect:
    """The dialect of an edge list."""
    name, head, _, options = start
    dialect, table = outline(start, default_delimiter)
    if not table.rows:
        hashtags = not dialect.marked and dialect.comments is None and _HASHTAG.search(head)
        return dialect.doubting(
            f"all lines are comments; if they are edges, pass {_NO_COMMENTS}" if hashtags else None
        )
    lines = bare_lines("\n".join(table.texts.values()).encode(), Syntax(()))
    if not (dialect.ids or options.columns) and all(re.match(r"[^\s,;:]+ ?:\s", line) for line in lines):
        raise InputError(
            f"{place(name)} looks like a list with a name and a colon before each edge; remove those"
        )
    header, head = Header(), dialect.prepare(head)
    if options.header or options.columns or not dialect.marked:
        header = find_header(table, options, name)
    dialect, table = dialect.below(table, header.at).doubting(header.doubt), table.below(header.at)
    if options.columns:
        names = [*header.names, *[""] * (max(map(len, table.rows), default=0) - len(header.names))]
        dialect = replace(dialect, columns=chosen_columns(options.columns, names, name))
    elif header.names:
        require_member_columns(header.names, f"{name}, line {dialect.skip_lines}")
        dialect = replace(dialect, skip_columns=int(header.has_index))
    if dialect.ids or not table.rows:
        return dialect
    dialect = _settle_gaps(dialect, head, bool(header.names))
    others, width = [] if options.columns else _suspect_columns(table, header), max(map(len, table.sample))
    if not options.columns and (doubt := _doubt_remarks(dialect, header, table, head, others)):
        return settle_ids(dialect, start, AS_TEXT).doubting(doubt)
    if not others:
        dialect = settle_ids(dialect, start)
        return dialect if dialect.labelled else dialect.doubting(_doubt_thousands(table))
    way_out = f"if column {others[0] + 1} holds no vertices, pass {leaving_out(others, width)}"
    dialect, cell = (
        settle_ids(dialect, start, f"{way_out}; if it does, correct it"),
        table.column(others[0])[0],
    )
    if cell.startswith("{"):
        raise InputError(
            f"{place(name)} has attributes in braces, as NetworkX writes them by default; {way_out}"
        )
    return dialect.doubting(
        f"{table.quote(0, cell)} was read as a vertex, but its column is unlike the others; "
        f"{way_out}, and if it does, {leaving_out(range(dialect.skip_columns), width)}"
    )
