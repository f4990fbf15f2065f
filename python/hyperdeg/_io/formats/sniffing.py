"""What the first rows of an edge list show. What is unsure is refused, or warned of."""

import re
from dataclasses import replace

import numpy as np

from ..._core import formats
from ..._model.checks import show
from ..._model.errors import InputError
from ..._model.job import Job
from ..cells import SAMPLE
from .columns import VERTEX, chosen_columns, is_measure, leaving_out, require_member_columns, unlike_members
from .dialect import AS_TEXT, Dialect, outline
from .format import Start
from .header import Header, find_header
from .labels import doubt_of_spelling
from .remarks import find_remarks, may_have_remarks
from .sample import BROKEN_NUMBER, NUMBER, Row, first_rows
from .strays import doubt_of_strays

# In sparse or sorted edges, it takes many rows for the columns to share a value.
_MANY_ROWS = 5000
_GAP = re.compile(r"NA|N/A|<NA>|NaN|nan|NULL|null|None|\\N")
_AS_LABEL = 'a label; if it is one, pass ids="text", and if not, leave such cells empty'
# Text that would parse as an edge list, and give the wrong hypergraph.
_FOREIGN = {
    r"<(\?xml|!doctype|html|graphml|gexf)\b": "XML or a web page; export its edges as CSV",
    r"\*(vertices\s+\d|network\s)": "a Pajek file; convert it with NetworkX",
    r"(creator\s+\S.*\s+)?(version\s+\S+\s+)?graph\s*\[": "GML; convert it with NetworkX",
    r"(strict\s+)?(di)?graph\b[^\n{]*\{": "a Graphviz file; convert it with NetworkX",
    r"@relation\s": "an ARFF file; export its data as CSV",
    r"(c\b.*\n)*p (edge|col|w?cnf|sp|max) \d+ \d": "DIMACS; keep only the members on each line",
    r"[\w:]+ ?\([\w :,]+\),\n.*\)[,.]$": "a list with a name before each edge's brackets; remove those",
}


def _refuse_other_formats(rows: list[Row], name: str) -> None:
    text = "\n".join(row.text.strip() for row in rows[:20])
    found = [
        what for pattern, what in _FOREIGN.items() if re.match(pattern, text, re.IGNORECASE | re.MULTILINE)
    ]
    if all(re.match(r"[^\s,;:]+ ?:\s", row.bare) for row in rows):
        found.append("a list with a name and a colon before each edge; remove those")
    if found:
        raise InputError(f'{name} looks like {found[0]} (or pass ids="text" to read it as it stands)')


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
            raise InputError(f"{start.name}, {error}") from None
        first_label = str(error)
    dialect = replace(dialect, ids="text")
    reader = formats.Reader.table(dialect)
    try:
        edges = reader.feed(head, Job())
    except InputError as error:
        raise InputError(f"{start.name}, {error}") from None
    labels = reader.take_labels()
    others = [label for label in labels if not NUMBER.fullmatch(label)]
    if dialect.brackets or all(map(BROKEN_NUMBER.fullmatch, others)):
        raise InputError(f"{start.name}, {first_label}; {way_out or AS_TEXT}")
    if (
        dialect.comments is None
        and any(label[0] == "#" for label in labels)
        and re.search(rb"(?m)^#\w", head)
    ):
        raise InputError(
            f'{start.name} has labels that start with #, as comments do; pass comment="none" if every line '
            'is an edge, or comment="#" if not'
        )
    if way_out:
        return dialect
    if 2 * len(others) < len(labels) and not all(map(str.isdecimal, others)):
        return dialect.doubting(
            f'{first_label}, so all members were read as text labels; correct it, or pass ids="text"'
        )
    doubt = _label_doubt(labels, dialect.delimiter, int(np.diff(edges.offsets).max(initial=0)))
    if not (doubt or dialect.doubts) and dialect.shape == formats.Shape.EDGES:
        doubt = doubt_of_strays(labels, edges.members, edges.offsets, start)
    return dialect.doubting(doubt)


def _label_doubt(labels: list[str], delimiter: str | None, largest_edge: int) -> str | None:
    """Labels are kept exactly as they are spelled, which may not be how they look."""
    if largest_edge == 1 < len(labels) and all(re.search(r"[ ,;|]", label) for label in labels):
        return f"each line, like {show(labels[0])}, was read as one label; if it is not, name the delimiter"
    if doubt := doubt_of_spelling(labels):
        return doubt
    if delimiter is None and (label := next((label for label in labels if "\xa0" in label), None)):
        return f"{label!a} was read as one label, as its space is a no-break space; if not, replace that"
    return None


def _settle_gaps(dialect: Dialect, rows: list[Row], has_header: bool) -> Dialect:
    """R pads short rows with a bare NA, and quotes its labels. Elsewhere NA may be Namibia."""
    table = [row.fields(dialect.delimiter) for row in rows]
    members = [field for fields in table for field in fields if field and not _GAP.fullmatch(field)]
    bare_is_no_label = all(field[0] == '"' or NUMBER.fullmatch(field) for field in members)
    if has_header and bare_is_no_label:
        # A program that quotes every cell quotes the gaps too.
        return replace(dialect, missing_is_empty=True).doubting(_quoted_gap(rows, table))
    gaps = [list(map(bool, map(_GAP.fullmatch, fields))) for fields in table]
    padded = next((row for row, flags in zip(rows, gaps, strict=True) if any(flags)), None)
    only_pad = len(set(map(len, table))) == 1 and all(
        flags == sorted(flags) and not flags[0] for flags in gaps
    )
    only_pad = only_pad and len(table[0]) > 2
    if not padded or not (only_pad or has_header) or all(map(NUMBER.fullmatch, members)):
        return dialect
    cell = next(filter(_GAP.fullmatch, padded.fields(dialect.delimiter)))
    gap = f"line {padded.line}: {show(cell)} was read as"
    if only_pad and (has_header or bare_is_no_label):
        dialect = replace(dialect, missing_is_empty=True)
        return dialect.doubting(f'{gap} an empty cell; if it is a label, pass ids="text"')
    return dialect.doubting(f"{gap} {_AS_LABEL}")


def _quoted_gap(rows: list[Row], table: list[list[str]]) -> str | None:
    """The doubt about a quoted NA that only ever ends rows, as padding does."""
    gaps = [[field[:1] == '"' and bool(_GAP.fullmatch(field[1:-1])) for field in fields] for fields in table]
    if not any(map(any, gaps)) or any(flags != sorted(flags) or flags[0] or len(flags) < 3 for flags in gaps):
        return None
    first = list(map(any, gaps)).index(True)
    return f"line {rows[first].line}: {table[first][-1]} was read as {_AS_LABEL}"


def _suspect_columns(dialect: Dialect, header: Header, rows: list[Row], head: bytes) -> tuple[list[int], int]:
    """The columns that may hold something other than members, and the number of all."""
    table = [row.cells(dialect.delimiter) for row in rows]
    width, names = max(map(len, table)), list(header.names)
    if not header.row and rows[0].line > 1:  # NumPy writes the header as a comment.
        above = head.split(b"\n", rows[0].line - 1)[-2:][0][:1000].decode(errors="replace").lstrip("#% ")
        names = Row(0, above).cells(dialect.delimiter) if set(map(len, table)) == {width} else []
    index = list(range(dialect.skip_columns))
    others = [c for c, name in enumerate(names) if is_measure(name) and len(names) == width and c > 1]
    if not any(row.is_cut for row in rows):
        others += [c + len(index) for c in unlike_members([cells[len(index) :] for cells in table])]
    return (sorted({*others}) + index if others else []), width


def _doubt_remarks(
    dialect: Dialect, header: Header, rows: list[Row], head: bytes, others: list[int]
) -> str | None:
    """The doubt about columns of text that may hold no members. ``others`` are suspect already."""
    sign = dialect.delimiter
    if any(row.is_cut for row in rows) or not may_have_remarks([row.cells(sign) for row in rows]):
        return None
    if len(rows) > SAMPLE // 2:
        later = first_rows(dialect.prepare(head), dialect.comments is not False, _MANY_ROWS)
        rows = [row for row in later if row.line >= rows[0].line and row.text.strip() != dialect.header]
        rows = [row for row in rows if not row.is_cut and row.cells(sign)]
    table, index = [row.cells(sign) for row in rows], list(range(dialect.skip_columns))
    if dialect.missing_is_empty:
        table = [["" if _GAP.fullmatch(cell) else cell for cell in cells] for cells in table]
    found = find_remarks(table, others + index)
    if not found or all(0 <= c < len(header.names) and VERTEX.match(header.names[c]) for c in found.columns):
        return None
    said = f"line {rows[found.row].line}: {show(found.cell)} was read as a vertex, but"
    width, what = max(map(len, table)), f"column {found.columns[0] + 1}"
    way_out = f"pass {leaving_out(found.columns + others + index, width)}"
    if found.columns == [-1]:
        what, way_out = "the last cell of each row", "remove it"
    elif width - 1 not in found.columns + others and len(set(map(len, table))) > 1:
        way_out = "remove it"  # A list of columns would cut any longer edge further down.
    return (
        f'{said} {what} {found.reason}; if it holds no vertices, {way_out}, and if it does, pass ids="text"'
    )


def sniff(start: Start, default_delimiter: str | None) -> Dialect:
    """The dialect of an edge list."""
    name, head, _, options = start
    dialect, rows = outline(start, default_delimiter)
    if not rows:
        hashtags = not dialect.marked and dialect.comments is None and re.search(rb"(?m)^#\w", head)
        return dialect.doubting(
            'all lines are comments; if they are edges, pass comment="none"' if hashtags else None
        )
    if dialect.ids is None and not options.columns:
        _refuse_other_formats(rows, name)
    header = Header()
    if options.header or options.columns or not dialect.marked:
        header = find_header(rows, dialect.delimiter, options, name)
    dialect = dialect.below(header.row).doubting(header.doubt)
    rows = [row for row in rows if row.line > dialect.skip_lines and row.text.strip() != dialect.header]
    if options.columns:
        width = max((len(row.uncut().fields(dialect.delimiter)) for row in rows), default=0)
        names = [*header.names, *[""] * (width - len(header.names))]
        dialect = replace(dialect, columns=chosen_columns(options.columns, names, name))
    elif header.row:
        require_member_columns(list(header.names), f"{name}, line {header.row.line}")
        dialect = replace(dialect, skip_columns=int(header.has_index))
    if dialect.ids or not rows:
        return dialect
    dialect = _settle_gaps(dialect, rows, header.row is not None)
    others, width = ([], 0) if options.columns else _suspect_columns(dialect, header, rows, head)
    if not options.columns and (doubt := _doubt_remarks(dialect, header, rows, head, others)):
        return settle_ids(dialect, start, AS_TEXT).doubting(doubt)
    if not others:
        return _doubt_thousands(settle_ids(dialect, start), rows)
    way_out = f"if column {others[0] + 1} holds no vertices, pass {leaving_out(others, width)}"
    dialect = settle_ids(dialect, start, f"{way_out}; if it does, correct it")
    cell = "".join(rows[0].cells(dialect.delimiter)[others[0] : others[0] + 1])
    if cell.startswith("{"):
        raise InputError(
            f"{name} has attributes in braces, as NetworkX writes them without data=False; {way_out}"
        )
    return dialect.doubting(
        f"line {rows[0].line}: {show(cell)} was read as a vertex, but its column is unlike the others; "
        f"{way_out}, and if it does, {leaving_out(range(dialect.skip_columns), width)}"
    )


def _doubt_thousands(dialect: Dialect, rows: list[Row]) -> Dialect:
    """2.000 is a whole number twice over. Programs that write decimals write them for a whole column."""
    pointed = [
        (row, cell) for row in rows if "." in row.text for cell in row.cells(dialect.delimiter) if "." in cell
    ]
    if (
        dialect.labelled
        or not pointed
        or not all(re.fullmatch(r"[1-9]\d{0,2}\.000", cell) for _, cell in pointed)
    ):
        return dialect
    if len(pointed) >= len(rows) and len(rows) > 2:
        return dialect
    row, cell = pointed[0]
    return dialect.doubting(
        f"line {row.line}: {show(cell)} was read as {cell[:-4]}; if its point groups thousands, remove it"
    )
