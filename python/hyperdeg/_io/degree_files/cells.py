"""From the text of cells to whole numbers.

A sequence has few distinct degrees, so each spelling is parsed once, exactly, and the rest is look-up.
"""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from ..._model.checks import MAX_INCIDENCES, show
from ..cells import DECIMAL, GROUPED, bare, interruptible, is_missing, is_number, trim
from .request import Request, option

EMPTY = -1


class _Refused(Exception):
    """A problem and its way out, still without a place."""


def _parse(cell: str, thousands: str | None, request: Request, noun: str) -> int:
    text, what = bare(cell), f"the {noun} {show(trim(cell))}"
    if is_missing(cell):
        if request.missing is None:
            raise _Refused(
                f"the {noun} is empty" + f" ({show(text)})" * bool(text),
                f"fill it in, or pass {option('missing', 'zero')} or {option('missing', 'skip')}",
            )
        return EMPTY if request.missing == "skip" else 0
    if not is_number(cell):
        raise _Refused(f"{what} is not a number", "correct it, or start the line with # if it is a remark")
    if grouped := GROUPED.fullmatch(text):
        mark = grouped[1]
        if mark == thousands or mark in "'_" or grouped[3]:
            text = text.replace(mark, "")
        elif thousands is None or not DECIMAL.fullmatch(text):
            others = [f"{option('thousands', 'none')} if it is a decimal mark"] * (mark != " ")
            others += [f"{option('delimiter', mark)} if it separates values"] * (mark != ".")
            raise _Refused(
                f"{what} is ambiguous",
                f"pass {option('thousands', mark)} if {mark!r} groups thousands, or {', or '.join(others)}",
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
    if thousands is None and len(cells) > 2 and all(re.fullmatch(r"\d+\.000", trim(c)) for c in value_of):
        thousands = "none"
        if all(GROUPED.fullmatch(trim(cell)) for cell in value_of):
            request.warn(
                place(0),
                f"every {noun} ends in .000, which was read as decimals; "
                f"if it means thousands, pass {option('thousands', '.')}",
            )
    for cell in value_of:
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
                f"{show(cells[at - 1])} and {cell!r} may be one number with its thousands set apart",
                f"write it in one piece, or pass {option('delimiter')} if they are two",
            )
    return without_skipped(numbers(cells, place, request))


def without_skipped(values: NDArray[np.int64]) -> NDArray[np.int64]:
    return np.compress(values != EMPTY, values)
