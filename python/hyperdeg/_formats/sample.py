"""The first rows of a table, and what they show of its delimiter."""

import re
from itertools import islice
from typing import NamedTuple

from .._cells import DELIMITERS, ERROR_CELL, SAMPLE

NUMBER = re.compile(r"(0|[1-9][0-9]{0,17})(\.0*)?|[0-9](\.[0-9]+[eE]\+?|[eE]\+)[0-9]+")
# More likely a weight, a gap or a slip than a label.
BROKEN_NUMBER = re.compile(
    r"[-+−]\d+|[-+]?\d*\.\d+([eE][-+]?\d+)?|[\d.]*[\s,;|][\d\s.,;|]*|[0-9]*[^\D0-9]\d*"
    r"|(?i:na|nan|n/a|#n/a|null|none)|\.\.\.|-"
)
MOST_TITLES = 5
_ROW_BYTES = 1 << 12
_LINE = re.compile(rb"([^\r\n]*)(?:\r\n?|\n|\Z)")
_COMMENT_LINE = re.compile(rf"\s*(?!{ERROR_CELL})(#|%|```)")
_COMMENT = re.compile(r"\s#(?:\s|$)")
_DIVIDER = re.compile(r"[\s;,|]")


class Row(NamedTuple):
    line: int
    text: str
    """The start of the line, if it is long."""
    whole: bytes = b""

    @property
    def bare(self) -> str:
        """The text with no comment, and with each quoted field as its digits or else one letter."""
        text = re.sub(r'"([^"]*)("|$)', lambda field: field[1] if field[1].isdecimal() else "x", self.text)
        return _COMMENT.split(text)[0].strip()

    @property
    def is_cut(self) -> bool:
        return len(self.whole) > _ROW_BYTES

    def uncut(self) -> "Row":
        return self._replace(text=self.whole.decode(errors="replace"))

    def fields(self, delimiter: str | None) -> list[str]:
        """The fields with their quotes, empty ones too."""
        text = self.text if '"' in self.text else _COMMENT.split(self.text)[0]
        if '"' not in text:
            return list(map(str.strip, text.split(delimiter)))
        if delimiter is None:
            return re.findall(r'(?:"[^"]*")+|\S+', text)
        sign = re.escape(delimiter)
        return list(map(str.strip, re.findall(rf'( *(?:"[^"]*")*[^{sign}]*){sign}', text + delimiter)))

    def cells(self, delimiter: str | None) -> list[str]:
        """The fields as the parser sees them, near enough to tell a header from an edge."""
        cells = [field.strip('"').strip() for field in self.fields(delimiter)]
        while cells and not cells[-1]:
            cells.pop()
        return cells


def _row(number: int, line: bytes, comments: bool) -> Row | None:
    # A long line is cut between two numbers.
    cut = line if len(line) <= _ROW_BYTES else line[:_ROW_BYTES].rstrip(b"0123456789.eE+") or b"x"
    text = cut.decode(errors="replace")
    is_row = text.strip(' "' + DELIMITERS) and not (comments and _COMMENT_LINE.match(text))
    return Row(number, text, line) if is_row else None


def first_rows(head: bytes, comments: bool = True, count: int = SAMPLE) -> list[Row]:
    """The first lines that are neither empty nor comments."""
    rows = (_row(number, line[1], comments) for number, line in enumerate(_LINE.finditer(head), 1))
    return list(islice(filter(None, rows), count))


def _divided_lines(rows: list[Row], head: bytes) -> tuple[list[str], bool]:
    """The lines that show a delimiter, and whether all but a few titles are numbers."""
    lines = [row.bare for row in rows]
    if len(rows) == SAMPLE and not any(map(_DIVIDER.search, lines)):
        # Edges sorted by size may start with many single vertices.
        unquoted = re.sub(rb'"[^"\r\n]*"', b"x", head).replace(b"\r", b"\n")
        later = re.findall(rb"(?m)^[^\s;,|#%]+[ \t;,|]+\S.*", unquoted)[:SAMPLE]
        lines += [row.bare for row in first_rows(b"\n".join(later))]
    numeric = [line for line in lines if re.fullmatch(r"[-+.eE\d\s;,|]+", line)]
    all_numeric = bool(numeric) and numeric[-1] == lines[-1] and len(numeric) + MOST_TITLES >= len(lines)
    return list(filter(_DIVIDER.search, numeric if all_numeric else lines)), all_numeric


def guess_delimiter(rows: list[Row], head: bytes, default: str | None) -> tuple[str | None, str | None]:
    """The delimiter, and another that fits as well. None stands for any run of spaces and tabs.

    ``default`` is what the file's name suggests.
    """
    lines, all_numeric = _divided_lines(rows, head)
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
    rivals = [c for c in counts if 2 * counts[c] > len(lines)]
    if len(rivals) < 2:
        return best, None
    # As in "Lee, Ann;Chan, Bo" and "1;2;0,5", a sign is within cells if a space or decimals follow it.
    tight = [c for c in rivals if any(re.search(re.escape(c) + "(?! )", line) for line in lines)]
    if all_numeric or len(tight) == 1:
        return (rivals if all_numeric else tight)[0], None
    return best, None if best == "\t" else next(c for c in rivals if c != best)
