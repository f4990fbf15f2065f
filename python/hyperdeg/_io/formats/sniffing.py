"""What the first rows of an edge list show. What is unsure is refused, or warned of."""

import re
from dataclasses import replace

import numpy as np

from ..._core import formats, guess
from ..._core.guess import leaving_out
from ..._model.errors import InputError, located, message_of
from ..._model.job import Job
from ..._model.messages import argument, given, place
from ..tables.cells import SAMPLE, WIDEST, chosen_columns
from ..tables.delimiters import bare_lines
from ..tables.table import Syntax, Table, first_rows
from .columns import Header, find_header, require_member_columns
from .dialect import AS_TEXT, Dialect, outline
from .format import Start
from .labels import AS_LABELS, doubt_of_spelling

# In sparse or sorted edges, it takes many rows for the columns to share a value.
_MANY_ROWS = 5000
_HASHTAG = re.compile(rb"(?m)^#\w")
_NO_COMMENTS = argument("comment", "none")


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
    words, are_slips, are_digits = guess.count_words(labels)
    if dialect.brackets or are_slips:
        raise InputError(f"{place(start.name)}, {first_label}; {way_out or AS_TEXT}")
    if dialect.comments is None and any(label[0] == "#" for label in labels) and _HASHTAG.search(head):
        raise InputError(
            f"{place(start.name)} has labels that start with #, as comments do; pass {_NO_COMMENTS} if every "
            f"line is an edge, or {argument('comment', '#')} if not"
        )
    if way_out:
        return dialect
    if 2 * words < len(labels) and not are_digits:
        return dialect.doubting(
            f"{first_label}, so all members were read as text labels; correct it, or pass {AS_LABELS}"
        )
    doubt = _label_doubt(labels, dialect.delimiter, int(np.diff(edges.offsets).max(initial=0)))
    is_plain = not (doubt or dialect.doubts) and dialect.shape == formats.Shape.EDGES
    if is_plain and (stray := guess.stray(labels, edges.members, edges.offsets, start.is_all)):
        doubt = f"{_place(stray[0], start.head)}{given(stray[0])} {stray[1]}"
    return dialect.doubting(doubt)


def _place(label: str, head: bytes) -> str:
    """The first line in which a label stands as a whole cell."""
    spelled = re.escape(label.replace('"', '""').encode())
    found = re.search(rb"(?<![^\s,;|\"])" + spelled + rb"(?![^\s,;|\"])", head)
    return place(f"line {len(head[: found.end()].splitlines())}") + ": " if found else ""


def _label_doubt(labels: list[str], delimiter: str | None, largest_edge: int) -> str | None:
    """Labels are kept exactly as they are spelled, which may not be how they look."""
    if largest_edge == 1 < len(labels) and all(re.search(r"[ ,;|]", label) for label in labels):
        return f"each line, like {given(labels[0])}, was read as one label; if it is not, name the delimiter"
    if doubt := doubt_of_spelling(labels):
        return doubt
    if delimiter is None and (label := next((label for label in labels if "\xa0" in label), None)):
        return f"{label!a} was read as one label, as its space is a no-break space; if not, replace that"
    return None


def _doubt_remarks(
    dialect: Dialect, header: Header, table: Table, head: bytes, others: list[int]
) -> str | None:
    """The doubt about columns of text that may hold no members. ``others`` are suspect already."""
    if table.is_wide or not guess.may_have_remarks(table):
        return None
    if len(table.rows) > SAMPLE // 2:
        later = first_rows(head, dialect.syntax, _MANY_ROWS)
        table = later.only(row != table.header and len(row) <= WIDEST for row in later.rows)
    return guess.remarks(table, header.names, others, header.has_index, dialect.missing_is_empty)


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
        names = header.padded(max(map(len, table.rows), default=0))
        dialect = replace(dialect, columns=chosen_columns(options.columns, names, name))
    elif header.names:
        require_member_columns(header.names, f"{name}, line {dialect.skip_lines}")
        dialect = replace(dialect, skip_columns=int(header.has_index))
    if dialect.ids or not table.rows:
        return dialect
    quoted = first_rows(head, dialect.syntax._replace(keeps_quotes=True))
    quoted = quoted.only(text.strip() != dialect.header for text in quoted.texts.values())
    are_gaps, doubt = guess.gaps(quoted, bool(header.names))
    dialect, widths = replace(dialect, missing_is_empty=are_gaps).doubting(doubt), set(map(len, table.sample))
    headings = header.names or (table.comment_header() if len(widths) == 1 else [])
    others, width = (
        [] if options.columns else guess.suspect_columns(table, headings, header.has_index),
        max(widths),
    )
    if not options.columns and (doubt := _doubt_remarks(dialect, header, table, head, others)):
        return settle_ids(dialect, start, AS_TEXT).doubting(doubt)
    if not others:
        dialect = settle_ids(dialect, start)
        return dialect if dialect.labelled else dialect.doubting(guess.thousands(table))
    way_out = f"if column {others[0] + 1} holds no vertices, pass {leaving_out(others, width)}"
    dialect = settle_ids(dialect, start, f"{way_out}; if it does, correct it")
    if (cell := table.column(others[0])[0]).startswith("{"):
        raise InputError(
            f"{place(name)} has attributes in braces, as NetworkX writes them by default; {way_out}"
        )
    return dialect.doubting(
        f"{table.quote(0, cell)} was read as a vertex, but its column is unlike the others; "
        f"{way_out}, and if it does, {leaving_out(range(dialect.skip_columns), width)}"
    )
