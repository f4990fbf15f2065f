"""What tables of degrees, edges and communities have in common: kinds of cells and names of columns."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, repeat
from typing import TypeVar

T = TypeVar("T")

ERROR_CELL = r"#(?:N/A|DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|CALC!)"
"""What a spreadsheet shows for a formula that failed. It starts no comment."""
SAMPLE = 200
"""The delimiter, the header and the kind of each column are judged from so many rows."""
MOST_TITLES = 5
"""A header is sought in so many rows."""
_COMPARED_LABELS = 1 << 16

PADDING = " \t\r\n\v\f\xa0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\ufeff"
GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([,.' _])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")
DECIMAL = re.compile(r"[-+]?(\d+([.,]\d*)?|\.\d+)([eE][-+]?\d{1,4})?|-?[Ii]nf(inity)?")
_MISSING = re.compile(r"|[-–—?.]+|#?n/?a|<na>|nan|null|none|nil|missing|unknown|\\n", re.IGNORECASE)


def trim(cell: str) -> str:
    return cell.strip(PADDING)


def batches(items: Iterable[T]) -> Iterator[list[T]]:
    """Pieces short enough that Ctrl-C gets through between two calls into C."""
    iterator = iter(items)
    while batch := list(islice(iterator, 1 << 16)):
        yield batch


def interruptible(items: Iterable[T]) -> Iterator[T]:
    return chain.from_iterable(batches(items))


def trimmed(cells: Iterable[str]) -> Iterator[str]:
    return interruptible(map(str.strip, cells, repeat(PADDING)))


def filled(row: Sequence[str]) -> list[str]:
    """A row's cells, trimmed, without the empty ones at its end."""
    cells = list(trimmed(row))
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


def is_total(label: str) -> bool:
    return words(label) in (["total"], ["sum"], ["grand", "total"], ["totals"])
