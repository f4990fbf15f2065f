"""What divides the cells of a text file.

A sign is the delimiter if it divides most rows, and of two such signs the one that is rarer within labels.
In a table a row counts only if it has the usual width and a value; the rows of a list have any length.
"""

import re
from collections import Counter
from collections.abc import Callable, Mapping

from ..._model.checks import bad_value
from .cells import MOST_TITLES, SAMPLE
from .table import ONE_COLUMN, Syntax, first_rows

DELIMITERS = "\t;,|"
"""The one that is rarer within labels comes first."""
SPELLED = {"tab": "\t", "\\t": "\t", "space": " "}

_DECLARED = re.compile(r'"?sep=([^\w"\r\n])"?', re.IGNORECASE)
_DIVIDER = re.compile(r"[\s;,|]")
_SAMPLE_BYTES = 1 << 16


def spelled(delimiter: object) -> str | None:
    """The delimiter that the user names."""
    sign = SPELLED.get(str(delimiter), delimiter)
    if not isinstance(sign, str) or not re.fullmatch(r'[^\w"\r\n\0\ud800-\udfff]|_', sign):
        raise bad_value("delimiter", delimiter, 'use one sign such as ",", "tab" or "space"')
    return None if sign == " " else sign


def declared(text: bytes, syntax: Syntax, given: str | None = None) -> Syntax:
    """With the delimiter that the user gives, or else that of Excel's first line. Or as it was."""
    top = first_rows(text, syntax, 1)
    if top.rows and not syntax.skip_lines and (line := _DECLARED.fullmatch(top.text(0))):
        syntax = syntax._replace(skip_lines=top.lines[0], delimiter=None if line[1] == " " else line[1])
    return syntax if given is None else syntax._replace(delimiter=spelled(given))


def bare_lines(text: bytes, syntax: Syntax) -> list[str]:
    """The first rows, uncut, with no note, and with each quoted field as its digits or else one letter."""

    def bare(line: str) -> str:
        line = re.sub(r'"([^"]*)("|$)', lambda field: field[1] if field[1].isdecimal() else "x", line)
        return re.split(r"\s#(?:\s|$)", line)[0].strip()

    lines = first_rows(text, syntax).texts.values()
    return [bare(line[:4096]) for line in lines if line.strip(' "' + DELIMITERS)]


def _dividing_most(counts: Mapping[str, int], rows: int) -> list[str]:
    return [sign for sign in DELIMITERS if 2 * counts.get(sign, 0) > rows]


def table_delimiter(
    text: bytes,
    syntax: Syntax,
    is_value: Callable[[str], bool],
    is_whole: Callable[[str], object],
    is_heading: Callable[[str], object],
    *,
    signs: str,
    grouping: str | None = None,
) -> str | None:
    """One of ``signs``, None or ONE_COLUMN, for rows that each hold a value.

    ``is_whole`` tells a line that is one value, whatever signs are in it. ``grouping`` divides thousands.
    """
    start = sum(map(len, first_rows(text, syntax, 1).comments.values()))
    text = text.lstrip(b"\r\n")[: 2 * start + _SAMPLE_BYTES]

    def fit(sign: str) -> int:
        """The most rows of one width that hold a value, or a heading above one."""
        valued: Counter[int] = Counter()
        headed = set()
        for row in first_rows(text, syntax._replace(delimiter=None if sign == " " else sign)).rows:
            if len(row) > 1 or sign == ONE_COLUMN:
                valued[len(row)] += any(map(is_whole if sign == ONE_COLUMN else is_value, row[:SAMPLE]))
                if any(map(is_heading, row[:SAMPLE])):
                    headed.add(len(row))
        return max((count + (width in headed) for width, count in valued.items() if count), default=0)

    counts = {sign: fit(sign) for sign in (ONE_COLUMN, *signs, " ")}
    best = max(counts.values())
    if grouping in counts and 2 * counts[ONE_COLUMN] > best:
        return ONE_COLUMN
    # Tabs may only align the columns, and one column may be two whose second has three digits.
    likely = set(_dividing_most(counts, best)) - {"\t"}
    return next(sign for sign, count in counts.items() if count == best or sign in likely).strip(" ") or None


def _divided_lines(text: bytes, syntax: Syntax) -> tuple[list[str], bool]:
    """The lines that show a delimiter, and whether all but a few titles are numbers."""
    lines = bare_lines(text, syntax)
    if len(lines) > SAMPLE // 2 and not any(map(_DIVIDER.search, lines)):
        # Edges sorted by size may start with many single vertices.
        unquoted = re.sub(rb'"[^"\r\n]*"', b"x", text).replace(b"\r", b"\n")
        later = re.findall(rb"(?m)^[^\s;,|#%]+[ \t;,|]+\S.*", unquoted)[:SAMPLE]
        lines += bare_lines(b"\n".join(later), Syntax(()))
    numeric = [line for line in lines if re.fullmatch(r"[-+.eE\d\s;,|]+", line)]
    all_numeric = bool(numeric) and numeric[-1] == lines[-1] and len(numeric) + MOST_TITLES >= len(lines)
    return list(filter(_DIVIDER.search, numeric if all_numeric else lines)), all_numeric


def list_delimiter(text: bytes, syntax: Syntax, default: str | None) -> tuple[str | None, str | None]:
    """The delimiter of rows of any length, and another that fits as well. A name suggests the ``default``."""
    lines, all_numeric = _divided_lines(text, syntax)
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
