"""From a table to what the caller gets: an array, a mapping of label to degree, or a histogram."""

from collections.abc import Callable
from itertools import compress
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._model.checks import show
from ..cells import SAMPLE, filled, interruptible, is_missing, is_number, is_total, trimmed
from .cells import EMPTY, numbers, row_of_numbers, without_skipped
from .columns import assign_roles
from .request import Request, option
from .table import Table, make_rectangular, split_header, without_empty_rows

MAX_COLUMNS = 1 << 14


class Histogram(NamedTuple):
    counts: dict[int, int]


Contents: TypeAlias = NDArray[np.int64] | dict[str, int] | Histogram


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
                f"the label {show(label)} is repeated from {place(first[label])}",
                f"rename one, or pass {option('repeated')} with sum, first or last, "
                f"or {option('label_column', 0)} to ignore the labels",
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
    if len(table.rows) > 10 or request.column is not None:
        return None
    *above, last = map(filled, table.rows)
    named = request.is_values(last[0])
    indented = above or not table.cut_by_accident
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
    labels = list(trimmed(table.column(column)))
    for opening, closing in (("'", "'"), ('="', '"'), ("“", "”")):
        if all(len(text) > 2 and text.startswith(opening) and text.endswith(closing) for text in labels):
            labels = [text[len(opening) : -1] for text in labels]
    if is_total(labels[-1]) and len(labels) > 2 and values[-1] == values[:-1].clip(0).sum():
        message = f"{show(labels[-1])} is the sum of the rows above, and was left out"
        request.warn(table.place(len(labels) - 1), message)
        labels, values = labels[:-1], values[:-1]
    nameless = ~np.fromiter(map(bool, labels), bool, len(labels)) & (values != EMPTY)
    if nameless.any():
        way_out = f"fill it in, or pass {option('label_column')} with another column, or 0 for none"
        raise request.error(table.place(int(nameless.argmax())), "the label is empty", way_out)
    return by_label(labels, values, table.place, request)


def from_table(table: Table, request: Request) -> Contents:
    """Find the header and the columns, unless the table comes with a header, and read them."""
    if table.header is None:
        table = without_empty_rows(table)
        if table.rows and (contents := _sideways(table, request)) is not None:
            return contents
        table = split_header(table, request) if table.rows else table
    if not table.rows:
        raise request.empty()
    width = make_rectangular(table, request)
    if not 0 < width <= MAX_COLUMNS:
        problem = f"there are {width:,} columns"
        raise request.error(table.place(0), problem, f"keep the {request.noun}s and their labels")
    roles = assign_roles(table, width, request)
    values = numbers(table.column(roles.values), table.place, request)
    if roles.counts is not None:
        return histogram(values, numbers(table.column(roles.counts), table.place, request, "count"))
    if roles.labels is not None:
        return _labels(table, roles.labels, values, request)
    return without_skipped(values)
