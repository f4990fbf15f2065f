"""Titles, column names and an index column, which tables have above and beside their edges."""

import re
from itertools import chain
from typing import NamedTuple

from ..._model.errors import InputError
from ..._model.messages import argument, given, place
from ..tables.cells import BROKEN_NUMBER, MOST_TITLES, NUMBER, columns_called, filled
from ..tables.table import Table
from .batch import ReadOptions
from .columns import MEMBER, NO_MEMBER, is_measure, is_value, leaving_out

_IS_HEADER, _IS_EDGE = argument("header", True), argument("header", False)
_WORD = re.compile(f"{NO_MEMBER.pattern}|{MEMBER.pattern}", re.IGNORECASE)
_COLUMN = re.compile(rf"{_WORD.pattern}|(v|x|node|vertex|member|col|column)[ _.]?\d+", re.IGNORECASE)
_REMARKS = re.compile(r"(remark|note|comment|description|label|name|type)s?", re.IGNORECASE)
_NUMBERED = re.compile(r"([^\W\d]\D*?)(\d{1,4}|(?<=[ _.])[A-Za-z])")


class Header(NamedTuple):
    at: int | None = None
    """The last row above the edges."""
    names: tuple[str, ...] = ()
    has_index: bool = False
    doubt: str | None = None


def _body(table: list[list[str]]) -> list[list[str]]:
    """The rows below the first, but for its repeats: files that were joined repeat their header."""
    return [cells for cells in table[1:] if cells != table[0]]


def _known_names(table: list[list[str]]) -> list[str]:
    """The cells of the first row that are such as headers have, unless the members below are like them."""
    known, body = list(filter(_COLUMN.fullmatch, table[0])), _body(table)
    return known if known and body and not any(map(_COLUMN.fullmatch, chain(*body))) else []


def _is_numbered(table: list[list[str]]) -> bool:
    """Whether the first row is like author1, author2, author3, and nothing below it is."""
    parts = list(filter(None, map(_NUMBERED.fullmatch, table[0])))
    places = [int(part[2]) if part[2].isdecimal() else ord(part[2].lower()) - ord("a") for part in parts]
    counts = (
        len(parts) == len(table[0]) > 1
        and places[0] < 2
        and places == list(range(places[0], places[0] + len(parts)))
    )
    if not counts or len({part[1] for part in parts}) > 1 or not (body := _body(table)):
        return False
    below = list(filter(None, map(_NUMBERED.fullmatch, chain(*body))))
    return not below or (len(parts[0][1]) > 3 and all(part[1] != parts[0][1] for part in below))


def _headings_of_values(table: list[list[str]]) -> list[str]:
    """The words in the first row that stand above nothing but numbers or dates."""
    body = _body(table)
    if not body or any(map(is_value, table[0])) or set(table[0]) & set(chain(*body)):
        return []
    full = table[0][: min(map(len, body))]
    return [
        name for c, name in enumerate(full) if _is_wordy([name]) and all(is_value(cells[c]) for cells in body)
    ]


def _has_index(table: list[list[str]]) -> bool:
    """Whether the first column has no name and distinct cells, as pandas and R write an index."""
    if len(table[0]) < 2 or table[0][0] or max(map(len, table)) > len(table[0]):
        return False
    names, firsts = table[0][1:], [cells[0] for cells in table[1:] if cells]
    plausible = names == [str(i) for i in range(len(names))] or not any(map(NUMBER.fullmatch, names))
    return plausible and len(set(firsts)) == len(firsts)


def _has_row_names(table: list[list[str]]) -> bool:
    """Whether the rows are numbered in a column that the header lacks, as R's write.table has it."""
    numbered = [cells[:1] for cells in table[1:]] == [[str(i)] for i in range(1, len(table))]
    return numbered and set(map(len, table[1:])) == {len(table[0]) + 1}


def _is_numeric(cells: list[str]) -> bool:
    return all(map(NUMBER.fullmatch, cells))


def _is_wordy(cells: list[str]) -> bool:
    """Whether a row is no edge of numbers with a slip in it."""
    words = [cell for cell in cells if re.search(r"[^\W\d]|[-=*]{3}", cell)]
    return 2 * sum(not BROKEN_NUMBER.fullmatch(word) for word in words) >= len(cells)


def _doubt_about_first_edge(rows: Table) -> str | None:
    table, delimiter, read_as_edge = rows.sample, rows.delimiter, f"{rows.quote(0)} was read as an edge"
    counted = [str(i) for i in range(max(2, *map(len, table)))]
    if delimiter and len(table) >= 10 and table[1][0] != "0" and table[0] == counted:
        return f"{read_as_edge}; if it is the header that pandas writes, pass {_IS_HEADER} or put # before it"
    may_be_header = f"{read_as_edge}; if it is a header, pass {_IS_HEADER}, and if not, {_IS_EDGE}"
    if len(table) < 2 <= len(table[0]) and all(map((_COLUMN if delimiter else _WORD).fullmatch, table[0])):
        return may_be_header
    if len(table) < 2 or any(map(NUMBER.fullmatch, table[0])) or set(table[0]) & set(chain(*_body(table))):
        return None
    if any(map(_WORD.fullmatch, _known_names(table))) or any(map(_REMARKS.fullmatch, table[0])):
        return may_be_header
    if len(table) < 3 or table[0] in table[1:]:
        return None
    above_gap = rows.lines[1] > rows.lines[0] + 1 and rows.lines[-1] - rows.lines[1] == len(table) - 2
    if above_gap or (delimiter and len(table[0]) == 1 < min(map(len, table[1:]))):
        return f"{read_as_edge}; if it is a title, put # before it"
    return None


def _are_titles(above: list[list[str]], table: list[list[str]]) -> bool:
    """Whether the rows ``above`` a header are unlike the edges below it."""
    if not all(map(_is_wordy, above)) or set(chain(*above)) & set(chain(*table[1:])):
        return False
    return all(map(_is_numeric, _body(table))) or all(len(cells) < len(table[0]) for cells in above)


def _last_header_row(table: list[list[str]], delimiter: str | None) -> tuple[int | None, bool]:
    """The row above the first edge, if any, and whether that is beyond doubt."""
    tops = range(min(MOST_TITLES, len(table)))
    for top in tops:
        rest = table[top:]
        if not rest[0] or (top and len(rest) < 2) or not _are_titles(table[:top], rest):
            continue
        numeric, headings = all(map(_is_numeric, _body(rest))), _headings_of_values(rest)
        if _has_index(rest) or len(_known_names(rest)) == len(rest[0]):
            return top, (top == 0 and delimiter is not None) or numeric
        if any(NO_MEMBER.fullmatch(name) or is_measure(name) for name in headings) and len(rest[0]) > 2:
            return top, top == 0 or numeric
        if len(set(_known_names(rest))) > 1 and not top and not numeric:
            return None, False
        if _is_numbered(rest) or (headings and len(rest) > 3 and len(rest[0]) == len(rest[1])):
            return top, False
    text = [i for i, cells in enumerate(table) if not _is_numeric(cells)]
    last = max((i for i in text if table[i] not in table[:i]), default=-1)
    is_above_numbers = 0 <= last < min(len(tops), len(table) - 1) and len(text) < len(table)
    return last if is_above_numbers and all(map(_is_wordy, table[: last + 1])) else None, False


def find_header(rows: Table, options: ReadOptions, name: str) -> Header:
    """What to pass over. If the options promise a header and none shows, it is the first row."""
    if not rows.rows or options.header is False:
        return Header()
    table = rows.sample
    wanted = [column for column in options.columns or () if isinstance(column, str)]
    last, sure = _last_header_row(table, rows.delimiter)
    if wanted:
        with_names = (top for top in range(len(table[:MOST_TITLES])) if columns_called(wanted[0], table[top]))
        last, sure = next(with_names, last or 0), True
    if last is None and not options.header:
        if len(known := set(_known_names(table))) < 2:
            return Header(doubt=_doubt_about_first_edge(rows))
        others = [c for c, cell in enumerate(table[0]) if cell not in known or NO_MEMBER.fullmatch(cell)]
        if not options.columns and len(others) < len(table[0]):
            raise InputError(
                f"{place(f'{name}, {rows.place(0)}')} looks like a header, with a column "
                f"{given(table[0][others[0]])} that may not hold vertices; pass "
                f"{leaving_out(others, len(table[0]))} or, if it does, {_IS_HEADER}"
            )
        sure = True
    last = last or 0
    doubt = (
        f"{rows.quote(last)} was taken for a header, and the edges start below it; if it is an edge, pass "
        f"{_IS_EDGE}, and if not, {_IS_HEADER}"
    )
    names = ("",) * _has_row_names(table[last:]) + tuple(filled(rows.rows[last]))
    has_index = _has_index(table[last:]) or _has_row_names(table[last:])
    return Header(last, names, has_index, None if sure or options.header else doubt)
