"""Which columns of a table hold members, by their names and by what is in them."""

import re
from collections.abc import Iterable, Sequence

from ..._model.errors import InputError
from ..._model.messages import argument, given, place
from ..tables.cells import DECIMAL, GROUPED, NUMBER

EDGE = re.compile(r"(hyper)?edges?([ _]?(id|index))?", re.IGNORECASE)
VERTEX = re.compile(r"(nodes?|vertex|vertices|members?)([ _]?(id|index))?", re.IGNORECASE)
MEMBER = re.compile(
    rf"source|target|src|dst|from|to|(node|vertex|member)[ _]?[a-z]?|{VERTEX.pattern}", re.IGNORECASE
)
NO_MEMBER = re.compile(
    rf"{EDGE.pattern}|id|index|weights?|time(stamp)?|date|size|count|degree|unnamed: 0", re.IGNORECASE
)
_WEIGHT = re.compile(r"(.*[ _.-])?weights?|wt?", re.IGNORECASE)
_TIME = re.compile(r"time(stamp)?|date", re.IGNORECASE)
_MEASURE = re.compile(
    rf"{_WEIGHT.pattern}|(.*[ _.-])?(time(stamp)?|date|count|score|rating|value|strength"
    r"|freq(uency)?|distance|cost|length|capacity|sign|prob(ability)?|year)|t|ts",
    re.IGNORECASE,
)
_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}([T ]\d\d?:\d\d.*)?|\d\d?:\d\d(:\d\d)?")
_ATTRIBUTES = re.compile(r"\{\}|\{['\"].*")
# A pattern in the numbers of fewer rows than this may be chance.
_CONVINCING_ROWS = 10


def measures(names: Iterable[str]) -> list[str]:
    """What the columns or attributes with these names hold, of that which must not be left out in silence."""
    names = list(map(str, names))
    return [
        what for what, kind in (("weights", _WEIGHT), ("times", _TIME)) if any(map(kind.fullmatch, names))
    ]


def is_measure(name: str) -> bool:
    return bool(_MEASURE.fullmatch(name))


def is_value(cell: str) -> bool:
    """Whether a cell is a number of any kind, or a date."""
    return cell.isascii() and bool(DECIMAL.fullmatch(cell) or _DATE.fullmatch(cell))


def leaving_out(others: Sequence[int], width: int) -> str:
    """The option that reads all columns but ``others``."""
    return argument("columns", [c + 1 for c in range(width) if c not in others])


def require_member_columns(names: Sequence[str], where: str) -> None:
    """Refuse a table whose header shows that its rows are more than the members of an edge."""
    others = [c for c, name in enumerate(names) if NO_MEMBER.fullmatch(name)]
    if not others:
        return
    way_out = f"pass {leaving_out(others + [c for c, name in enumerate(names) if not name], len(names))}"
    if len(names) - len(others) < 2:
        way_out = (
            f"if each row is an incidence, pass {argument('format', 'incidences')} for text, or load it with "
            f"pandas and use from_pandas; otherwise choose with {argument('columns')}"
        )
    raise InputError(
        f"{place(where)} has the column {given(names[others[0]])}, which does not hold vertices; {way_out}"
    )


def _unlike_numbered_members(table: list[list[str]]) -> list[int]:
    """In a table of whole numbers: weights, times or the numbers of the rows."""
    columns = list(zip(*table, strict=True))
    pointed = [c for c, column in enumerate(columns) if all("." in cell for cell in column)]
    if pointed and not any("." in "".join(column) for column in columns[:2]):
        return pointed
    rows = [[int(float(cell)) for cell in cells] for cells in table]
    first, largest = rows[0][0], max(max(row[:2]) for row in rows)
    late = range(2, len(columns))
    if times := [c for c in late if all(row[c] >= max(10**8, 100 * largest) for row in rows)]:
        return list(late) if len(columns) == 4 and times == [3] and len(set(columns[2])) < 3 else times
    if all(row == sorted(set(row)) for row in rows) or len(rows) < 3:
        return []
    if len(set(columns[-1])) == 1 and rows[0][-1] == 1:
        return [late[-1]]
    if len(rows) < _CONVINCING_ROWS:
        return []
    if first < 2 and [row[0] for row in rows] == list(range(first, first + len(rows))):
        return [0]
    in_order = all(row[:-1] == sorted(set(row[:-1])) for row in rows)
    is_small = 10 * max(row[-1] for row in rows) <= largest
    return [late[-1]] if is_small or (in_order and any(row[-1] < row[0] for row in rows)) else []


def _has_fractions(column: Sequence[str]) -> bool:
    """Whether numbers are signed, broken or dates. 007 is a name, and 1,200 among whole numbers a slip."""
    odd = [cell for cell in column if not NUMBER.fullmatch(cell) and not cell.isdecimal()]
    return len(odd) == len(column) or not all(map(GROUPED.fullmatch, odd))


def unlike_members(table: list[list[str]]) -> list[int]:
    """The columns whose cells are of another kind than those of two or more columns of members."""
    if table and all(len(cells) > 2 and _ATTRIBUTES.fullmatch(cells[2]) for cells in table):  # NetworkX's
        return list(range(2, max(map(len, table))))
    if len(set(map(len, table))) != 1 or len(table[0]) < 3:
        return []
    columns = list(zip(*table, strict=True))
    whole = [c for c, column in enumerate(columns) if all(map(NUMBER.fullmatch, column))]
    values = [c for c, column in enumerate(columns) if all(map(is_value, column))]
    if len(whole) == len(columns):
        return _unlike_numbered_members(table)
    others = [c for c in values if _has_fractions(columns[c])]
    if len(table) > 1 and not any(
        is_value(cell) for c, column in enumerate(columns) if c not in values for cell in column
    ):
        others = values if len(columns) - len(values) >= 2 else others
    return others if len(columns) - len(others) >= 2 else []
