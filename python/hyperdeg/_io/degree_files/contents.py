"""From a table to what the caller gets: an array, a mapping of label to degree, or a histogram."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import compress
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._model.checks import MAX_INCIDENCES
from ..._model.messages import argument, given
from ..tables.cells import (
    DECIMAL,
    GROUPED,
    SAMPLE,
    bare,
    filled,
    interruptible,
    is_missing,
    is_number,
    is_total,
)
from ..tables.table import Table
from .columns import Columns, find_columns, role_columns
from .header import checked_width, is_cut_by_accident, split_header
from .request import FOR_ROLES, Request

EMPTY = -1


class Histogram(NamedTuple):
    counts: dict[int, int]


Contents: TypeAlias = NDArray[np.int64] | dict[str, int] | Histogram | list[tuple[str, Any]]
"""The list has the heading and the degrees of each role."""


class _Refused(Exception):
    """A problem and its way out, still without a place."""


def _parse(cell: str, thousands: str | None, request: Request, noun: str) -> int:
    text, what = bare(cell), f"the {noun} {given(cell)}"
    if is_missing(cell):
        if request.missing is None:
            raise _Refused(
                f"the {noun} is empty" + f" ({given(text)})" * bool(text),
                f"fill it in, or pass {argument('missing', 'zero')} or {argument('missing', 'skip')}",
            )
        return EMPTY if request.missing == "skip" else 0
    if not is_number(cell):
        raise _Refused(f"{what} is not a number", "correct it, or start the line with # if it is a remark")
    if grouped := GROUPED.fullmatch(text):
        mark = grouped[1]
        if mark == thousands or mark in "'_" or grouped[3]:
            text = text.replace(mark, "")
        elif thousands is None or not DECIMAL.fullmatch(text):
            others = [f"{argument('thousands', 'none')} if it is a decimal mark"] * (mark != " ")
            others += [f"{argument('delimiter', mark)} if it separates values"] * (mark != ".")
            raise _Refused(
                f"{what} is ambiguous",
                f"pass {argument('thousands', mark)} if {mark!r} groups thousands, or {', or '.join(others)}",
            )
    value = Decimal(text.replace(",", "."))
    if not 0 <= value <= MAX_INCIDENCES or value != int(value):
        raise _Refused(f"{what} is not a whole number from 0 to 2**53", "correct it")
    return int(value)


def numbers(
    cells: Sequence[str], place: Callable[[int], str], request: Request, noun: str | None = None
) -> NDArray[np.int64]:
    """The whole number in each cell, and EMPTY where the row is to be skipped."""
    value_of, noun = dict.fromkeys(interruptible(cells), 0), noun or request.noun
    thousands = " " if request.thousands == "space" else request.thousands
    if thousands is None and len(cells) > 2 and all(re.fullmatch(r"\d+\.000", c) for c in value_of):
        thousands = "none"
        if all(GROUPED.fullmatch(cell) for cell in value_of):
            request.warn(
                place(0),
                f"every {noun} ends in .000, which was read as decimals; "
                f"if it means thousands, pass {argument('thousands', '.')}",
            )
    for cell in value_of:  # There are few distinct degrees, so each spelling is parsed once, exactly.
        try:
            value_of[cell] = _parse(cell, thousands, request, noun)
        except _Refused as refusal:
            raise request.error(place(cells.index(cell)), *refusal.args) from None
    return np.fromiter(interruptible(map(value_of.__getitem__, cells)), np.int64, len(cells))


def row_of_numbers(cells: Sequence[str], place: Callable[[int], str], request: Request) -> NDArray[np.int64]:
    """`numbers` for values side by side, where 000 shows that a separator has cut a number in two."""
    for cell in dict.fromkeys(interruptible(cells)):
        if re.fullmatch(r"0\d\d", cell) and (at := cells.index(cell)) and request.delimiter is None:
            raise request.error(
                place(at),
                f"{given(cells[at - 1])} and {cell!r} may be one number with its thousands set apart",
                f"write it in one piece, or pass {argument('delimiter')} if they are two",
            )
    return without_skipped(numbers(cells, place, request))


def without_skipped(values: NDArray[np.int64]) -> NDArray[np.int64]:
    return np.compress(values != EMPTY, values)


def by_label(
    labels: list[str], values: NDArray[np.int64], place: Callable[[int], str], request: Request
) -> dict[str, int]:
    """The degree of each label, in the order of the file."""
    present = (values != EMPTY).tolist()
    result = dict(interruptible(compress(zip(labels, values.tolist(), strict=True), present)))
    if len(result) == sum(present) or request.repeated == "last":
        return result
    first: dict[str, int] = {}
    for i, label in compress(enumerate(labels), present):
        if first.setdefault(label, i) == i:
            result[label] = int(values[i])
        elif request.repeated == "sum":
            result[label] += int(values[i])
        elif request.repeated is None:
            raise request.error(
                place(i),
                f"the label {given(label)} is repeated from {place(first[label])}",
                f"rename one, or pass {argument('repeated')} with sum, first or last, "
                f"or {argument('label_column', 0)} to ignore the labels{FOR_ROLES}",
            )
    return result


def histogram(values: NDArray[np.int64], counts: NDArray[np.int64]) -> Histogram:
    merged: dict[int, int] = {}
    for value, count in zip(values.tolist(), counts.tolist(), strict=True):
        if EMPTY not in (value, count):
            merged[value] = merged.get(value, 0) + count
    return Histogram(merged)


def _sideways(table: Table, request: Request) -> Contents | None:
    """The contents where the last row holds all the degrees, perhaps below a row of labels."""
    if len(table.rows) > 10 or request.column is not None or request.roles is not None:
        return None
    *above, last = map(filled, table.rows)
    named = request.is_values(last[0])
    indented = above or not is_cut_by_accident(table)
    start = 1 if named else next(i for i, cell in enumerate(last) if cell) if indented else 0
    cells, at = last[start:], len(above)
    if len(cells) < 2 or not all(is_number(cell) or is_missing(cell) for cell in cells[:SAMPLE]):
        return None
    labels = above[-1][start:] if above and len(above[-1]) == len(last) else None
    titles = above[:-1] if labels and (named or not any(map(is_number, labels))) else above
    if any(is_number(cell) for row in titles for cell in row[:SAMPLE]):
        return None
    if labels and not named and any(map(request.is_values, labels[:SAMPLE])):
        return None
    if labels is None or request.label_column == 0:
        return row_of_numbers(cells, lambda i: f"{table.place(at)}, field {start + i + 1}", request)
    values = numbers(cells, lambda i: f"{table.place(at)}, field {start + i + 1}", request)
    return by_label(labels, values, lambda i: f"{table.place(at - 1)}, field {start + i + 1}", request)


def _labels(table: Table, column: int, values: NDArray[np.int64], request: Request) -> dict[str, int]:
    labels = table.column(column)
    for opening, closing in (("'", "'"), ('="', '"'), ("“", "”")):
        if all(len(text) > 2 and text.startswith(opening) and text.endswith(closing) for text in labels):
            labels = [text[len(opening) : -1] for text in labels]
    if is_total(labels[-1]) and len(labels) > 2 and values[-1] == values[:-1].clip(0).sum():
        message = f"{given(labels[-1])} is the sum of the rows above, and was left out"
        request.warn(table.place(len(labels) - 1), message)
        labels, values = labels[:-1], values[:-1]
    nameless = ~np.fromiter(map(bool, labels), bool, len(labels)) & (values != EMPTY)
    if nameless.any():
        way_out = f"fill it in, or pass {argument('label_column')} with another column, or 0 for none"
        raise request.error(table.place(int(nameless.argmax())), "the label is empty", way_out)
    table.doubt_notes(request.name)
    return by_label(labels, values, table.place, request)


def from_table(table: Table, request: Request) -> Contents:
    """Find the header and the columns, unless the table comes with a header, and read them."""
    if table.rows and not table.header:
        if (contents := _sideways(table, request)) is not None:
            return contents
        table = split_header(table, request)
    if not table.rows:
        raise request.empty()
    width = checked_width(table, request)
    if request.roles is None:
        return _from_columns(table, find_columns(table, width, request), request)
    names, each = [*table.header, *[""] * width], role_columns(table, width, request)
    return [(names[columns.values], _from_columns(table, columns, request)) for columns in each]


def _from_columns(table: Table, columns: Columns, request: Request) -> Contents:
    values = numbers(table.column(columns.values), table.place, request)
    if columns.counts is not None:
        return histogram(values, numbers(table.column(columns.counts), table.place, request, "count"))
    if columns.labels is not None:
        return _labels(table, columns.labels, values, request)
    return without_skipped(values)
