"""Degree files as people save them.

`delimited`, `records`, `workbooks` and `arrays` each know one way to store them. All but the simplest become
a table, in which `header` and `columns` find the degrees and `contents` reads them.
"""

import re
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ..._model.degrees import Degrees
from ..npy import MAGIC, read_array
from ..tables.table import plain_numbers
from ..text import InputFile, Source, opened
from .arrays import from_array
from .contents import Histogram, from_table
from .delimited import read_table
from .records import from_literal, parse_literal
from .request import SIZE, Request
from .workbooks import read_workbook

__all__ = ["read_degrees"]

# The text twice while it is joined, and two arrays with 8 bytes for a line of 2.
_PLAIN_OVERHEAD = 9
_ABOVE_PLAIN = re.compile(rb'(?i)(?:[ \t]*(?:#[^\r\n]*)?[\r\n]){0,100}(?:"?([a-z]+)"?[\r\n])?')


def _read(file: InputFile, request: Request) -> Any:
    if file.peek(6) == MAGIC:
        return from_array(read_array(file, "iufUS"), request)
    if file.peek(4) == b"PK\x03\x04":
        return from_table(read_workbook(file.read_all(text=False), request), request)
    data = file.read_all(overhead=_PLAIN_OVERHEAD).rstrip(b"\x1a")  # DOS ends a file with Ctrl-Z
    no_options = request == Request(name=request.name, quantity=request.quantity)
    top = _ABOVE_PLAIN.match(data)
    is_plain = top and no_options and (not top[1] or request.is_values(top[1].decode()))
    if top and is_plain and (values := plain_numbers(data, top.end())) is not None:
        return values
    if (literal := parse_literal(data.decode(), request)) is not None:
        return from_literal(literal, request)
    return from_table(read_table(data, request), request)


def read_degrees(
    source: Source,
    *,
    column: str | int | None = None,
    label_column: str | int | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    thousands: str | None = None,
    comment: str | None = None,
    repeated: Literal["sum", "first", "last"] | None = None,
    missing: Literal["zero", "skip"] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
) -> NDArray[np.int64] | dict[str, int] | Degrees:
    """Read degrees from text, CSV, JSON, a Python literal, ``.npy`` or ``.xlsx``, gzipped or not.

    The contents decide the format, not the name. Options are needed only where a file is ambiguous, and
    the error then names the one that settles it.

    Parameters
    ----------
    source
        A path, "-" for standard input, or an open file.
    column, label_column
        The columns of degrees and of labels, by name or counted from 1. ``label_column=0`` ignores labels.
    header
        Whether a row names the columns.
    delimiter
        What separates the fields: a character, "tab" or "space".
    thousands
        What groups digits, as "," does in 1,000. With "none", 1,000 and 1.000 are decimals.
    comment
        What starts a comment, or "none". By default ``#``, ``%`` and ``//`` do.
    repeated
        Which degree a repeated label gets.
    missing
        Whether an empty degree is zero, or its row is skipped.
    sheet
        The sheet of a workbook, by name or counted from 1.
    encoding
        The encoding of text that is neither UTF-8 nor UTF-16, such as "cp1251".

    Returns
    -------
    array, dict or Degrees
        An int64 array; a dict of label to degree if the file has labels, which are always text; or a
        `Degrees` if its columns are headed degree and count. Every function that takes degrees takes each.

    Raises
    ------
    InputError
        The file is unreadable, malformed or ambiguous. The message names the place and the way out.

    Examples
    --------
    >>> from io import StringIO
    >>> read_degrees(StringIO("3 2 2 1 1"))
    array([3, 2, 2, 1, 1])
    >>> read_degrees(StringIO("Name;Degree\\nann;2\\nbo;1"))
    {'ann': 2, 'bo': 1}
    """
    with opened(source, encoding) as file:
        request = Request(
            name=file.name,
            column=column,
            label_column=label_column,
            header=header,
            delimiter=delimiter,
            thousands=thousands,
            comment=comment,
            repeated=repeated,
            missing=missing,
            sheet=sheet,
        )
        contents = _read(file, request)
    return Degrees.from_counts(contents.counts) if isinstance(contents, Histogram) else contents


def read_sizes(source: Source) -> NDArray[np.int64] | dict[int, int]:
    """The size of each edge, or the count of each size, from a file in any form that degrees take."""
    with opened(source) as file:
        contents = _read(file, Request(name=file.name, quantity=SIZE))
    if isinstance(contents, dict):
        return np.fromiter(contents.values(), np.int64, len(contents))
    return contents.counts if isinstance(contents, Histogram) else contents


def read_roles(source: Source, encoding: str | None = None, **options: Any) -> list[tuple[str, Any]]:
    """The heading and the degrees of each column in ``roles``. Other options are as for `read_degrees`."""
    with opened(source, encoding) as file:
        contents = _read(file, request := Request(name=file.name, **options))
    if not isinstance(contents, list):
        raise request.no_roles()
    return contents
