"""What divides the cells of a text file, and cutting it there.

A sign is the delimiter if it divides most rows, and of two such signs the one that is rarer within labels.
In a table a row counts only if it has the usual width and a value; the rows of a list have any length.
"""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

from .._model.errors import InputError
from .._model.memory import require_memory
from .cells import SAMPLE, filled, interruptible

DELIMITERS = "\t;,|"
"""The one that is rarer within labels comes first."""
ONE_COLUMN = "\0"
"""NUL never occurs in text, so it divides nothing."""
SPELLED = {"tab": "\t", "\\t": "\t", "space": " "}
DECLARED_DELIMITER = re.compile(r'"?sep=([^\w"\r\n])"?(?![^\r\n])', re.IGNORECASE)
"""Excel's first line."""

_SAMPLE_CHARACTERS = 1 << 16
_BYTES_PER_CELL = 150


def _reader(text: str, delimiter: str, strict: bool = False) -> Any:
    if delimiter == " ":
        text = text.replace("\t", " ").replace("\xa0", " ")
    # Before Python 3.11, csv refuses NUL; the unit separator is as good as absent.
    delimiter = "\x1f" if delimiter == ONE_COLUMN else delimiter
    return csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=strict
    )


def split_line(line: str, delimiter: str) -> Sequence[str]:
    with suppress(csv.Error):
        return next(_reader(line, delimiter), [])
    return []


def split(text: str, delimiter: str, name: str, way_out: str) -> list[Sequence[str]]:
    """The cells of each row. ``way_out`` is for a field so long that the delimiter may be wrong."""
    cells = sum(map(text.count, {"\n", "\r", delimiter}))
    require_memory(_BYTES_PER_CELL * cells + 4 * len(text), f"reading {name}", "save it as .npy")
    if delimiter != " " and ('" ' in text or '"\t' in text):
        padding = " " if delimiter == "\t" else " \t"
        text = re.sub(rf'(?<!")"[{padding}]+(?=[{re.escape(delimiter)}\r\n]|\Z)', '"', text)
    try:
        return list(interruptible(map(tuple, _reader(text, delimiter, strict=True))))
    except csv.Error as error:
        reader, line = _reader(text, delimiter, strict=True), 1
        with suppress(csv.Error):
            for _ in reader:
                line = reader.line_num + 1
        problem = (
            f"a field has over {csv.field_size_limit():,} characters; {way_out}"
            if "limit" in str(error)
            else "a quoted field does not end where it should; "
            'close the quote, and write a quote within a label as ""'
        )
        raise InputError(f"{name}, line {line}: {problem}") from None


def _dividing_most(counts: Mapping[str, int], rows: int) -> list[str]:
    return [sign for sign in DELIMITERS if 2 * counts.get(sign, 0) > rows]


def table_delimiter(
    text: str,
    is_value: Callable[[str], bool],
    is_whole: Callable[[str], bool],
    is_heading: Callable[[str], bool],
    *,
    signs: str = DELIMITERS,
    grouping: str | None = None,
) -> str:
    """One of ``signs``, a space or ONE_COLUMN, for rows that each hold a value.

    ``is_whole`` tells a line that is one value, whatever signs are in it. ``grouping`` divides thousands.
    """
    sample = text.lstrip("\r\n")[:_SAMPLE_CHARACTERS]

    def fit(sign: str) -> int:
        """The most rows of one width that hold a value, or a heading above one."""
        valued: Counter[int] = Counter()
        headed = set()
        with suppress(csv.Error):
            for cells in islice(filter(None, _reader(sample, sign)), SAMPLE):
                row = filled(cells) if sign == " " else cells
                if len(row) > 1 or sign == ONE_COLUMN:
                    valued[len(row)] += any(map(is_whole if sign == ONE_COLUMN else is_value, row[:SAMPLE]))
                    if any(map(is_heading, row[:SAMPLE])):
                        headed.add(len(row))
        return max((count + (width in headed) for width, count in valued.items() if count), default=0)

    counts = {sign: fit(sign) for sign in (ONE_COLUMN, *filter(sample.__contains__, signs), " ")}
    best = max(counts.values())
    if grouping in counts and 2 * counts[ONE_COLUMN] > best:
        return ONE_COLUMN
    # Tabs may only align the columns, and one column may be two whose second has three digits.
    likely = set(_dividing_most(counts, best)) - {"\t"}
    return next(sign for sign, count in counts.items() if count == best or sign in likely)


def list_delimiter(lines: list[str], all_numeric: bool, default: str | None) -> tuple[str | None, str | None]:
    """The delimiter of rows of any length, and another that fits as well. None is any run of spaces and tabs.

    ``lines`` have no quoted text. ``default`` is what the file's name suggests.
    """
    # Between numbers, a tab is only space; between labels, it lets them hold spaces.
    counts = {c: sum(c in line for line in lines) for c in DELIMITERS if c != "\t" or not all_numeric}
    best = max(counts, key=lambda c: (counts[c], c == default))
    if all_numeric and lines:
        # With numbers side by side in more lines than have the sign, that sign is within a number.
        side_by_side = sum(bool(re.search(r"\d\s+[-\d]", line)) for line in lines)
        tabbed = all(re.search(r"\d\t+[-\d]", line) for line in lines)
        decimal = best == "," and all(re.fullmatch(r"\d+\s[\d\s]*\s-?\d+(,\d+)?", line) for line in lines)
        if not counts[best] or side_by_side > counts[best] or tabbed or decimal:
            return "\t" if all(" " not in line for line in lines) else None, None
    if not counts[best] or not (default or 2 * counts[best] >= len(lines)):
        return default, None
    rivals = _dividing_most(counts, len(lines))
    if len(rivals) < 2:
        return best, None
    # As in "Lee, Ann;Chan, Bo" and "1;2;0,5", a sign is within cells if a space or decimals follow it.
    tight = [c for c in rivals if any(re.search(re.escape(c) + "(?! )", line) for line in lines)]
    if all_numeric or len(tight) == 1:
        return (rivals if all_numeric else tight)[0], None
    return best, None if best == "\t" else next(c for c in rivals if c != best)
