"""The first rows of an edge list, and what they show of its delimiter."""

import re
from itertools import islice
from typing import NamedTuple

NUMBER = re.compile(r"(0|[1-9][0-9]{0,17})(\.0*)?|[0-9](\.[0-9]+[eE]\+?|[eE]\+)[0-9]+")
# More likely a weight, a gap or a slip than a label.
BROKEN_NUMBER = re.compile(
    r"[-+−]\d+|[-+]?\d*\.\d+([eE][-+]?\d+)?|[\d.]*[\s,;|][\d\s.,;|]*|[0-9]*[^\D0-9]\d*"
    r"|(?i:na|nan|n/a|#n/a|null|none)|\.\.\.|-"
)
MOST_TITLES = 5
_ROWS, _ROW_BYTES = 200, 1 << 12
_DELIMITERS = "\t;,|"
_COMMENT = re.compile(r"\s#(?:\s|$)")
_DIVIDER = re.compile(r"[\s;,|]")


class Row(NamedTuple):
    line: int
    text: str

    @property
    def bare(self) -> str:
        """The text with no comment, and with each quoted field as its digits or else one letter."""
        text = re.sub(r'"([^"]*)("|$)', lambda field: field[1] if field[1].isdecimal() else "x", self.text)
        return _COMMENT.split(text)[0].strip()

    def cells(self, delimiter: str | None) -> list[str]:
        """The fields, near enough to tell a header from an edge."""
        text = _COMMENT.split(self.text)[0].rstrip(" \t" + (delimiter or ""))
        return [cell.strip(' \t"') for cell in text.split(delimiter)]


def _row(number: int, line: bytes) -> Row | None:
    # A long line is cut between two numbers.
    cut = line if len(line) <= _ROW_BYTES else line[:_ROW_BYTES].rstrip(b"0123456789.eE+") or b"x"
    text = cut.decode(errors="replace")
    is_edge = text.strip(' "' + _DELIMITERS) and not text.lstrip().startswith(("#", "%", "```"))
    return Row(number, text) if is_edge else None


def first_rows(head: bytes) -> list[Row]:
    """The first lines that are neither empty nor comments."""
    lines = head.splitlines()
    return list(islice(filter(None, map(_row, range(1, len(lines) + 1), lines)), _ROWS))


def guess_delimiter(rows: list[Row], head: bytes, default: str | None) -> str | None:
    """None stands for any run of spaces and tabs. ``default`` is what the file's name suggests."""
    lines = [row.bare for row in rows]
    if len(rows) == _ROWS and not any(map(_DIVIDER.search, lines)):
        # Edges sorted by size may start with many single vertices.
        unquoted = re.sub(rb'"[^"\r\n]*"', b"x", head).replace(b"\r", b"\n")
        divided_lines = re.findall(rb"(?m)^[^\s;,|#%]+[ \t;,|]+\S.*", unquoted)[:_ROWS]
        lines += [row.bare for row in first_rows(b"\n".join(divided_lines))]
    numeric = [line for line in lines if re.fullmatch(r"[-+.eE\d\s;,|]+", line)]
    all_numeric = bool(numeric) and numeric[-1] == lines[-1] and len(numeric) + MOST_TITLES >= len(lines)
    divided = list(filter(_DIVIDER.search, numeric if all_numeric else lines))
    # Between numbers, a tab is only space; between labels, it lets them hold spaces.
    counts = {c: sum(c in line for line in divided) for c in _DELIMITERS if c != "\t" or not all_numeric}
    best = max(counts, key=lambda c: (counts[c], c == default))
    if counts[best] and (default or 2 * counts[best] >= len(divided)):
        return best
    if all_numeric and divided:
        return "\t" if all(" " not in line for line in divided) else None
    return default
