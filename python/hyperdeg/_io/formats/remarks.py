"""Columns of text beside the members of an edge list: notes, categories and the names of edges.

Such a column shares no value with the others. So does each column of k-partite data, and any column of a
few sparse rows, so that alone shows nothing.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from .columns import is_value

# With fewer values in common among the members, a column of distinct values may stand apart by chance.
_CONVINCING_SHARED = 8
# In fewer rows, a hub or two may well fill a first column.
_CONVINCING_ROWS = 20


class Remarks(NamedTuple):
    columns: list[int]
    """From 0. The last cell of rows of any length is -1."""
    row: int
    cell: str
    reason: str


def count_words(cell: str) -> int:
    return len(cell.split())


def is_phrase(cell: str, most: int) -> bool:
    """Whether a cell has over ``most`` words, and is no name such as New York."""
    return count_words(cell) > most and not cell.istitle() and not cell.isupper()


def _is_free_text(cells: list[str], members: set[str]) -> bool:
    """Whether most cells are phrases longer than any member."""
    most = max(map(count_words, members))
    return 2 * sum(is_phrase(cell, most) for cell in cells) > len(cells)


def _reason(cells: list[str], rest: list[list[str]], is_last: bool) -> str | None:
    """Why ``cells``, none of which occurs in the columns ``rest``, are unlike those."""
    counts, members = Counter(cells), set(chain(*rest))
    is_full = len(cells) >= max(map(len, rest))
    if all(map(is_value, members)) and len(cells) > 1 and not any(map(is_value, counts)):
        return "holds text beside numbers"
    # One heading may stand above a constant.
    if len(cells) > 2 and len(counts) <= 1 + (counts[cells[0]] == 1 and len(cells) > 4):
        return "is the same throughout" if is_last or len(cells) >= _CONVINCING_ROWS else None
    if is_last and (is_full or len(rest[0]) > 2) and _is_free_text(cells, members):
        return "holds free text"
    places = Counter(chain(*map(set, rest)))
    shared = sum(count > 1 for count in places.values())
    is_category = len(counts) <= min(len(cells), len(members)) // 2 and (
        is_last or len(cells) >= _CONVINCING_ROWS
    )
    is_each_own = len(counts) == len(cells) and 2 * len(members) <= sum(map(len, rest))
    if is_full and shared >= (2 if is_category else _CONVINCING_SHARED) and (is_category or is_each_own):
        return "shares no value with the others"
    return None


def _apart(columns: Sequence[list[str]]) -> list[int]:
    """The columns of text that share no value with another."""
    places = Counter(chain(*map(set, columns)))
    return [
        c
        for c, cells in enumerate(columns)
        if cells and all(places[cell] == 1 for cell in cells) and not all(map(is_value, cells))
    ]


def _columns(table: list[list[str]], passed: Sequence[int] = ()) -> list[list[str]]:
    columns: list[list[str]] = [[] for _ in range(max(map(len, table), default=0))]
    for cells in table:
        for c, cell in enumerate(cells):
            if cell and c not in passed:
                columns[c].append(cell)
    return columns


def _in_columns(table: list[list[str]], passed: Sequence[int]) -> Remarks | None:
    columns = _columns(table, passed)
    used, apart = [c for c, cells in enumerate(columns) if cells], _apart(columns)
    members = [c for c in used if c not in apart and len(columns[c]) > 1]
    reasons = {}
    for c in reversed(apart):
        rest = members if len(members) > 1 else [b for b in used if b != c and b not in reasons]
        if len(rest) > 1 and (reason := _reason(columns[c], [columns[b] for b in rest], c > rest[-1])):
            reasons[c] = reason
    if not reasons:
        return None
    cell = columns[first := min(reasons)][0]
    row = next(i for i, cells in enumerate(table) if cell in cells)
    return Remarks(sorted(reasons), row, cell, reasons[first])


def _at_row_ends(table: list[list[str]]) -> Remarks | None:
    lasts, rest = (
        [cells[-1] for cells in table],
        list(filter(None, _columns([cells[:-1] for cells in table]))),
    )
    if min(map(len, table)) < 2 or len(rest) < 2 or len(rest) not in _apart([*rest, lasts]):
        return None
    reason = _reason(lasts, rest, True)
    return Remarks([-1], 0, lasts[0], reason) if reason else None


def may_have_remarks(table: list[list[str]]) -> bool:
    """Whether `find_remarks` could find any in a table that starts with these rows."""
    ends = [list(chain(*(cells[:-1] for cells in table))), [cells[-1] for cells in table]]
    return max(map(len, table)) > 2 and bool(_apart(_columns(table)) or _apart(ends))


def find_remarks(table: list[list[str]], passed: Sequence[int]) -> Remarks | None:
    """The columns that look like text about the edges, apart from those already ``passed`` over."""
    is_ragged = len(set(map(len, table))) > 1
    return (_at_row_ends(table) if is_ragged and not passed else None) or _in_columns(table, passed)
