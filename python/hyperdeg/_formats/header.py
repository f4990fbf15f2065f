"""Titles, column names and an index column, which tables have above and beside their edges."""

import re
from itertools import chain
from typing import NamedTuple

from .._checks import show
from .._errors import InputError
from .sample import BROKEN_NUMBER, MOST_TITLES, NUMBER, Row

_OTHER = r"(hyper)?edges?([ _]?(id|index))?|id|index|weights?|time(stamp)?|date|size|count|degree|unnamed: 0"
_MEMBER = r"source|target|src|dst|from|to|(node|vertex|member)[ _]?[a-z]?|members|nodes|vertices"
_NUMBERED = r"(v|x|node|vertex|member|col|column)[ _.]?\d+"
_OTHER_COLUMN = re.compile(_OTHER, re.IGNORECASE)
_COLUMN = re.compile(f"{_OTHER}|{_MEMBER}|{_NUMBERED}", re.IGNORECASE)


class Header(NamedTuple):
    lines: int = 0
    columns: int = 0
    doubt: str | None = None


def require_member_columns(names: list[str], place: str) -> None:
    """Refuse a table whose header shows that its rows are more than the members of an edge."""
    for name in filter(_OTHER_COLUMN.fullmatch, names):
        raise InputError(
            f"{place} has the column {show(name)}, which does not hold vertices; remove it or, for a table "
            "with one row an incidence, load it with pandas and use from_pandas"
        )


def _known_names(table: list[list[str]]) -> list[str]:
    """The cells of the first row that are such as headers have, unless the members below are like them."""
    known = list(filter(_COLUMN.fullmatch, table[0]))
    return known if known and table[1:] and not any(map(_COLUMN.fullmatch, chain(*table[1:]))) else []


def _has_index(table: list[list[str]]) -> bool:
    """Whether the first column has no name and distinct cells, as pandas and R write an index."""
    if len(table[0]) < 2 or table[0][0] or max(map(len, table)) > len(table[0]):
        return False
    names, firsts = table[0][1:], [cells[0] for cells in table[1:]]
    plausible = names == [str(i) for i in range(len(names))] or not any(map(NUMBER.fullmatch, names))
    return plausible and len(set(firsts)) == len(firsts)


def _is_numeric(cells: list[str]) -> bool:
    return all(map(NUMBER.fullmatch, cells))


def _is_wordy(cells: list[str]) -> bool:
    """Whether a row is no edge of numbers with a slip in it."""
    words = [cell for cell in cells if re.search(r"[^\W\d]|[-=*]{3}", cell)]
    return 2 * sum(not BROKEN_NUMBER.fullmatch(word) for word in words) >= len(cells)


def _doubt_about_first_edge(rows: list[Row], table: list[list[str]], delimiter: str | None) -> str | None:
    read_as_edge = f"line {rows[0].line}: {show(rows[0].text)} was read as an edge"
    if delimiter and len(table) >= 10 and table[1][0] != "0":
        counted = [str(i) for i in range(max(2, *map(len, table)))]
        if table[0] == counted:
            return (
                f"{read_as_edge}; if it is the header that pandas writes, pass header=True or put # before it"
            )
    if len(rows) < 3 or any(map(NUMBER.fullmatch, table[0])) or set(table[0]) & set(chain(*table[1:])):
        return None
    above_gap = rows[1].line > rows[0].line + 1 and rows[-1].line - rows[1].line == len(rows) - 2
    if above_gap or (delimiter and len(table[0]) == 1 < min(map(len, table[1:]))):
        return f"{read_as_edge}; if it is a title, put # before it"
    return None


def _last_header_row(table: list[list[str]], delimiter: str | None) -> tuple[int | None, bool]:
    """The row above the first edge, if any, and whether that is beyond doubt."""
    tops = range(min(MOST_TITLES, len(table)))
    for top in tops:
        if _has_index(table[top:]) or len(_known_names(table[top:])) == len(table[top]) > 0:
            return top, (top == 0 and delimiter is not None) or all(map(_is_numeric, table[top + 1 :]))
    text = [i for i, cells in enumerate(table) if not _is_numeric(cells)]
    if (
        text == list(tops[: len(text)])
        and 0 < len(text) < len(table)
        and all(_is_wordy(table[i]) for i in text)
    ):
        return text[-1], False
    return None, False


def find_header(rows: list[Row], delimiter: str | None, promised: bool, name: str) -> Header:
    """What to pass over. If a header is ``promised`` and none shows, it is the first row."""
    if not rows:
        return Header()
    table = [row.cells(delimiter) for row in rows]
    last, sure = _last_header_row(table, delimiter)
    if last is None and not promised:
        if len(known := set(_known_names(table))) >= 2:
            other = next(cell for cell in table[0] if cell not in known)
            raise InputError(
                f"{name}, line {rows[0].line} looks like a header, with a column {show(other)} that may not "
                "hold vertices; remove that column or, if it does, pass header=True or put # before the line"
            )
        return Header(doubt=_doubt_about_first_edge(rows, table, delimiter))
    last = last or 0
    require_member_columns(table[last], f"{name}, line {rows[last].line}")
    doubt = (
        f"line {rows[last].line}: {show(rows[last].text)} was taken for a header, and the edges start below "
        "it; if it is an edge, pass header=False"
    )
    return Header(rows[last].line, int(_has_index(table[last:])), None if sure or promised else doubt)
