"""The first rows of a table, and what they show of its delimiter."""

import re
from itertools import islice
from typing import NamedTuple

from ..cells import ERROR_CELL, MOST_TITLES, SAMPLE
from ..delimiters import DELIMITERS

NUMBER = re.compile(r"(0|[1-9][0-9]{0,17})(\.0*)?|[0-9](\.[0-9]+[eE]\+?|[eE]\+)[0-9]+")
# More likely a weight, a gap or a slip than a label.
BROKEN_NUMBER = re.compile(
    r"[-+−]\d+|[-+]?\d*\.\d+([eE][-+]?\d+)?|[\d.]*[\s,;|][\d\s.,;|]*|[0-9]*[^\D0-9]\d*"
    r"|(?i:na|nan|n/a|#n/a|null|none)|\.\.\.|-"
)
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


def divided_lines(rows: list[Row], head: bytes) -> tuple[list[str], bool]:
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
