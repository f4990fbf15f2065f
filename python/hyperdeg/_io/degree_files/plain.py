"""The fast path: one number a line. Anything else, mistakes included, is left to the general reader."""

import re
from collections.abc import Iterator
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from .request import Request

_PIECE = 1 << 18
_MAX_DIGITS = 15
_TOP = re.compile(rb'(?:[ \t]*(?:#[^\r\n]*)?[\r\n]){0,100}(?:"?([A-Za-z]+)"?[\r\n])?')
# What numpy.savetxt and pandas write. 1.000 is absent, since it may mean a thousand.
_FLOAT = re.compile(rb"\d\.\d{1,18}e\+\d\d|\d{1,15}(\.0|\.00|\.0000+)?")
_SCIENTIFIC = re.compile(rb"\d\.(\d{1,18})e\+\d\d\r?\n")
_ZEROED = bytes.maketrans(b"123456789", b"0" * 9)
_POWERS = 10 ** np.arange(19, dtype=np.uint64)


def _pieces(text: bytes, start: int) -> Iterator[bytes]:
    line_end = re.compile(rb"\r\n?|\n")
    while start < len(text):
        end = line_end.search(text, start + _PIECE)
        stop = end.end() if end else len(text)
        yield text[start:stop]
        start = stop


def _integers(piece: bytes) -> NDArray[np.int64] | None:
    digits = np.frombuffer(b"\n" + piece + b"\n", np.uint8) - np.uint8(ord("0"))
    is_digit = digits < 10
    last = np.flatnonzero(is_digit[:-1] & ~is_digit[1:])
    values = digits[last].astype(np.int64)
    longer = np.flatnonzero(is_digit[last - 1])
    for place in range(1, _MAX_DIGITS):
        at = last[longer] - place
        values[longer] += digits[at].astype(np.int64) * 10**place
        longer = longer[is_digit[at - 1]]
        if not len(longer):
            return values
    return None


def _floats(piece: bytes) -> NDArray[np.int64] | None:
    cells, value_of = piece.split(), {}
    for cell in set(cells):
        if not (_FLOAT.fullmatch(cell) and float(cell) < 10**_MAX_DIGITS):
            return None
        value_of[cell] = int(float(cell))
        if value_of[cell] != Decimal(cell.decode()):  # A float would round the last digits away.
            return None
    return np.fromiter(map(value_of.__getitem__, cells), np.int64, len(cells))


def _aligned(piece: bytes) -> NDArray[np.int64] | None:
    """Whole numbers in scientific notation whose lines are all of one shape, as numpy.savetxt's are."""
    first = _SCIENTIFIC.match(piece)
    if not first or piece.translate(_ZEROED) != first[0].translate(_ZEROED) * (len(piece) // first.end()):
        return None
    table = np.frombuffer(piece, np.uint8).reshape(-1, first.end()) - np.uint8(ord("0"))
    places = len(first[1])
    exponents = 10 * table[:, places + 4] + table[:, places + 5]
    if exponents.max() > min(places, _MAX_DIGITS - 1):
        return None
    mantissas = table[:, 0] * _POWERS[[places]] + table[:, 2 : places + 2] @ _POWERS[places - 1 :: -1]
    values, fractions = np.divmod(mantissas, _POWERS[places - exponents])
    return None if fractions.any() else np.asarray(values, np.int64)


def _numbers(piece: bytes) -> NDArray[np.int64] | None:
    if (values := _aligned(piece)) is not None:
        return values
    rest = piece.translate(None, b"0123456789\r\n")
    if not rest:
        return _integers(piece)
    return None if rest.translate(None, b".e+") else _floats(piece)


def read_plain(text: bytes, request: Request) -> NDArray[np.int64] | None:
    """The numbers, or None unless the text is one a line, below any comments and the usual heading."""
    top = _TOP.match(text)
    if top is None or (top[1] and not request.is_values(top[1].decode())):
        return None
    parts = []
    for piece in _pieces(text, top.end()):
        if (part := _numbers(piece)) is None:
            return None
        parts.append(part)
    return np.concatenate(parts) if any(map(len, parts)) else None
