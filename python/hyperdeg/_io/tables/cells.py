"""What tables of degrees, edges and communities have in common: kinds of cells and names of columns."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import TypeVar

from ..._core.guess import is_total as is_total
from ..._model.checks import show
from ..._model.errors import InputError
from ..._model.messages import argument, given, place

T = TypeVar("T")

ERROR_CELL = re.compile(r"#(?:N/A|DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|CALC!)")
"""What a spreadsheet shows for a formula that failed. It starts no comment."""
SAMPLE = 200
"""The delimiter, the header and the kind of each column are judged from so many rows."""
WIDEST = 1024
"""And from so many cells of each."""
MOST_TITLES = 5
"""A header is sought in so many rows."""
_COMPARED_LABELS = 1 << 16

_PADDING = " \t\r\n\v\f\xa0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\ufeff"
GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([,.' _])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")
DECIMAL = re.compile(r"[-+]?(\d+([.,]\d*)?|\.\d+)([eE][-+]?\d{1,4})?|-?[Ii]nf(inity)?")
FORMULA = re.compile(r"['\s]*[-=+@]")
"""A spreadsheet takes such a cell for a formula, unless an apostrophe stands before it."""
REMARKS = re.compile(r"(note|comment|remark|description)s?|status", re.IGNORECASE)
_MISSING = re.compile(r"|[-–—?.]+|#?n/?a|<na>|nan|null|none|nil|missing|unknown|\\n", re.IGNORECASE)


def trim(cell: str) -> str:
    return cell.strip(_PADDING)


def interruptible(items: Iterable[T]) -> Iterator[T]:
    """The items, in pieces short enough that Ctrl-C gets through between two calls into C."""
    rest = iter(items)
    return chain.from_iterable(iter(lambda: list(islice(rest, 1 << 16)), []))


def filled(row: Sequence[str]) -> list[str]:
    """A row's cells without the empty ones at its end."""
    cells = list(row)
    while cells and not cells[-1]:
        cells.pop()
    return cells


def bare(cell: str) -> str:
    """A number without the quotes and type marks that programs put around it."""
    text = unicodedata.normalize("NFKC", trim(cell)[:200]).replace("\u2212", "-").replace("\u2019", "'")
    return re.sub(r"(?<=\d)L$", "", text.rstrip(",;").removeprefix('="').strip("\"'“”‘ "))


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(bare(cell)))


def is_number(cell: str) -> bool:
    """Whether a cell is meant as a number, be it a valid degree or vertex or not."""
    text = bare(cell)
    return len(text) < 100 and bool(DECIMAL.fullmatch(text) or GROUPED.fullmatch(text))


def words(name: str) -> list[str]:
    """The words of a heading in lower case, without accents: "nodeDegré" gives node and degre."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name[:200]))
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold())


def columns_called(wanted: str | int, names: Sequence[str]) -> list[int]:
    """The columns, from 0, with a number counted from 1 or a name: as it is spelled, or else in its words."""
    if isinstance(wanted, int):
        return [wanted - 1] * (wanted <= len(names))
    found = [c for c, name in enumerate(names) if name == wanted]
    return found or [c for c, name in enumerate(names) if name and words(name) == words(wanted)]


def chosen_columns(
    wanted: Sequence[str | int], names: Sequence[str], name: str, option: str = "columns"
) -> list[int]:
    """The columns, from 0, that the user asked for. ``names`` has "" for a column with no name."""
    chosen: list[int] = []
    for column in wanted:
        if len(found := columns_called(column, names)) != 1:
            known = f"the names {show(list(filter(None, names)))} or " * any(names)
            raise InputError(
                f"{place(name)} has {'more than one' if found else 'no'} column {given(column)}; "
                f"give {argument(option)} {known}numbers from 1 to {len(names)}"
            )
        if found[0] in chosen:
            raise InputError(f"{argument(option)} has the column {given(column)} twice; give it once")
        chosen += found
    return chosen


def unescaped(cells: list[str], spelled: dict[str, str], name: str) -> list[str]:
    """Labels without the apostrophe before a `FORMULA`. ``spelled`` keeps the cells of such labels."""

    def label(cell: str) -> str:
        return cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell

    for cell in filter(FORMULA.match, dict.fromkeys(cells)):
        if spelled.setdefault(label(cell), cell) != cell:
            raise InputError(
                f"{place(name)} has {given(label(cell))} with and without an apostrophe; spell it one way"
            )
    return list(map(label, cells)) if spelled else cells


def look_alikes(labels: Iterable[object]) -> str | None:
    """Two labels, quoted, that differ only in Unicode form, space around them, a last point or capitals.

    Only the first so many are compared. Codes such as aB3 and Ab3 differ in their case on purpose.
    """
    texts = [label for label in islice(labels, _COMPARED_LABELS) if isinstance(label, str)]
    spelling: dict[str, str] = {}
    for text in texts:
        key = trim(text if text.isascii() else unicodedata.normalize("NFKC", text))
        if len(key) > 1 and key[0].isalpha() and key[-2:].rstrip(".").isalpha():
            key = key.removesuffix(".")
            if len(key) > 1 and (key.istitle() or key.isupper()):
                key = key.lower()
        if (other := spelling.setdefault(key, text)) != text:
            return f"{other[:80]!a} and {text[:80]!a}"
    return None
