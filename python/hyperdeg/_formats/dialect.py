"""How an edge list is laid out, judged from its first piece. What is unsure is refused or warned of."""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

from .._checks import MAX_VERTICES, show
from .._core import formats
from .._errors import InputError
from .._job import Job
from .batch import Ids, ReadOptions, located

_SAMPLE_BYTES, _SAMPLE_ROWS, _MOST_TITLES = 1 << 16, 200, 5
_DELIMITERS = "\t;,|"
_NO_BRACKETS = bytes.maketrans(b"[](){}", b" " * 6)

# A stored format: every later release must read these three lines.
_MARK = re.compile(rb'"?# hyperdeg: (?:(\d{1,10}) vertices|(numeric|text) labels)\b')
NUMERIC_MARK, TEXT_MARK = "# hyperdeg: numeric labels", "# hyperdeg: text labels"
AS_TEXT = f'correct it or, if it is a label, pass ids="text" or make "{TEXT_MARK}" the first line'

_NUMBER = re.compile(r"(0|[1-9][0-9]{0,17})(\.0*)?|[0-9]\.[0-9]+[eE]\+?[0-9]+")
# More likely a weight, a gap or a slip than a label.
_BROKEN_NUMBER = re.compile(
    r"[-+−]\d+|[-+]?\d*\.\d+([eE][-+]?\d+)?|[\d.]*[\s,;|][\d\s.,;|]*|(?i:na|nan|n/a|#n/a|null|none)|\.\.\.|-"
)
_MEMBER_COLUMN = re.compile(
    r"(?i:source|target|src|dst|from|to|(?:node|vertex|member)[ _]?[a-z]?|members|nodes|vertices)"
)
_NUMBERED_COLUMN = re.compile(r"(?i:(v|x|node|vertex|member|col|column)[ _.]?\d+)")
_OTHER_COLUMN = re.compile(
    r"(?i:(hyper)?edges?([ _]?(id|index))?|id|index|weights?|time(stamp)?|date|size|count|degree|unnamed: 0)"
)


def vertices_mark(count: int) -> str:
    return f"# hyperdeg: {count} vertices"


def is_marked(head: bytes) -> bool:
    return _MARK.match(head) is not None


@dataclass(frozen=True)
class Dialect:
    delimiter: str | None = None
    """None for any run of spaces and tabs."""
    skip_lines: int = 0
    skip_columns: int = 0
    brackets: bool = False
    ids: Ids | None = None
    num_vertices: int = 0
    doubt: str | None = None
    """A guess that the user must hear of."""

    def parser(self) -> formats.EdgeListParser:
        delimiter = None if self.delimiter is None else ord(self.delimiter)
        return formats.EdgeListParser(delimiter, self.skip_lines, self.skip_columns, self.ids == "text")

    def prepare(self, piece: bytes) -> bytes:
        return piece.translate(_NO_BRACKETS) if self.brackets else piece


class _Row(NamedTuple):
    line: int
    text: str

    @property
    def bare(self) -> str:
        """The text with no comment, and with each quoted field as one letter or digit."""
        text = re.sub(r'"([^"]*)"', lambda field: "0" if field[1].isdecimal() else "x", self.text)
        return re.split(r"\s#(?:\s|$)", text)[0].strip()

    def cells(self, delimiter: str | None) -> list[str]:
        """The fields, near enough to tell a header from an edge."""
        text = re.split(r"\s#(?:\s|$)", self.text)[0]
        return [cell.strip(' \t"') for cell in text.rstrip(" \t" + (delimiter or "")).split(delimiter)]


def _sample(head: bytes) -> list[_Row]:
    rows: list[_Row] = []
    for number, line in enumerate(head.splitlines(), 1):
        text = line[:_SAMPLE_BYTES].decode(errors="replace")
        if text.strip(' "' + _DELIMITERS) and not text.lstrip().startswith(("#", "%")):
            rows.append(_Row(number, text[:1024] if rows[_MOST_TITLES:] else text))
            if len(rows) == _SAMPLE_ROWS:
                break
    return rows


def _delimiter(rows: list[_Row], default: str | None) -> str | None:
    lines = [row.bare for row in rows]
    numeric = [line for line in lines if re.fullmatch(r"[-+.e\d\s;,|]+", line)]
    all_numeric = bool(numeric) and numeric[-1] == lines[-1] and len(numeric) + _MOST_TITLES >= len(lines)
    divided = [line for line in (numeric if all_numeric else lines) if re.search(r"[\s;,|]", line)]
    # Between numbers, a tab is only space; between labels, it lets them hold spaces.
    counts = {c: sum(c in line for line in divided) for c in _DELIMITERS if c != "\t" or not all_numeric}
    best = max(counts, key=lambda c: (counts[c], c == default))
    if counts[best] and (default or 2 * counts[best] >= len(divided)):
        return best
    if all_numeric and divided:
        return "\t" if all(" " not in line for line in divided) else None
    return default


def _given_delimiter(delimiter: str) -> str | None:
    delimiter = {"tab": "\t", "\\t": "\t", "space": " "}.get(delimiter, delimiter)
    if not isinstance(delimiter, str) or not re.fullmatch(r"[\t !$&-/:-@\[-`{-~]", delimiter):
        raise InputError(
            f'the delimiter is {show(delimiter)}; use one ASCII sign such as ",", "tab" or "space"'
        )
    return None if delimiter == " " else delimiter


def require_member_columns(names: list[str], place: str) -> None:
    """Refuse a table whose header shows that its rows are more than the members of an edge."""
    for name in filter(_OTHER_COLUMN.fullmatch, names):
        raise InputError(
            f"{place} has the column {show(name)}, which does not hold vertices; remove it or, for a table "
            "with one row an incidence, load it with pandas and use from_pandas"
        )


def _names_columns(cells: list[str], below: list[list[str]]) -> bool:
    """Whether ``cells`` are such as headers have, and unlike the members below them."""
    if len(cells) > 1 and cells[0] == "":
        return True
    patterns = (_MEMBER_COLUMN, _NUMBERED_COLUMN, _OTHER_COLUMN)
    if not below or not all(any(pattern.fullmatch(cell) for pattern in patterns) for cell in cells):
        return False
    return not any(pattern.fullmatch(cell) for row in below for cell in row for pattern in patterns)


def _skip_header(dialect: Dialect, rows: list[_Row], forced: bool, name: str) -> Dialect:
    table = [row.cells(dialect.delimiter) for row in rows]
    starts = range(min(_MOST_TITLES, len(rows)))
    last = next((i for i in starts if _names_columns(table[i], table[i + 1 :])), None)
    doubt = None
    if last is None:
        wordy = [i for i, cells in enumerate(table) if not all(map(_NUMBER.fullmatch, cells))]
        # Text above numbers is a title or a header, unless it could be an edge with a slip in it.
        if (
            wordy
            and wordy == list(starts[: len(wordy)])
            and len(table) > len(wordy)
            and _are_words(table, wordy)
        ):
            last = wordy[-1]
            doubt = (
                f"line {rows[last].line}: {show(rows[last].text)} was taken for a header and left out; if it "
                f'is an edge, pass header=False or make "{TEXT_MARK}" the first line'
            )
        elif forced and rows:
            last = 0
        elif _is_numbered_header(dialect, table):
            doubt = (
                f"line {rows[0].line}: {show(rows[0].text)} was read as an edge; if it is the header "
                "that pandas writes, pass header=True or put # before it"
            )
    if last is None:
        return replace(dialect, doubt=doubt)
    require_member_columns(table[last], f"{name}, line {rows[last].line}")
    # pandas and R leave the name of the index column empty.
    indexed = len(table[last]) > 1 and table[last][0] == ""
    if indexed and not _has_index(table[last:]):
        return dialect
    return replace(
        dialect, skip_lines=rows[last].line, skip_columns=int(indexed), doubt=None if forced else doubt
    )


def _are_words(table: list[list[str]], indices: list[int]) -> bool:
    def is_word(cell: str) -> bool:
        return re.search(r"[^\W\d]|[-=`*]{3}", cell) is not None and not _BROKEN_NUMBER.fullmatch(cell)

    return all(2 * sum(map(is_word, table[i])) >= len(table[i]) for i in indices)


def _has_index(table: list[list[str]]) -> bool:
    """Whether the rows below the header ``table[0]`` have distinct first cells and are no wider than it."""
    names, firsts = table[0][1:], [cells[0] for cells in table[1:]]
    plausible = names == [str(i) for i in range(len(names))] or not any(map(_NUMBER.fullmatch, names))
    return plausible and len(set(firsts)) == len(firsts) and max(map(len, table)) == len(table[0])


def _is_numbered_header(dialect: Dialect, table: list[list[str]]) -> bool:
    if dialect.delimiter is None or len(table) < 10 or table[1][0] == "0":
        return False
    return table[0] == [str(i) for i in range(max(2, *map(len, table)))]


def _settle_ids(dialect: Dialect, head: bytes, name: str) -> Dialect:
    """Numbers if every field is one, and text if some field is clearly a label."""
    parser = dialect.parser()
    try:
        with located(name):
            parser.feed(dialect.prepare(head), Job())
        return dialect
    except InputError as error:
        if not parser.met_label():
            raise
        first_label = str(error).removeprefix(f"{name}, ")
    as_text = replace(dialect, ids="text")
    parser = as_text.parser()
    with located(name):
        parser.feed(dialect.prepare(head), Job())
    labels = parser.take_labels()
    others = [label for label in labels if not _NUMBER.fullmatch(label)]
    if dialect.brackets or all(map(_BROKEN_NUMBER.fullmatch, others)):
        raise InputError(f"{name}, {first_label}; {AS_TEXT}")
    if any(label.startswith("#") for label in labels) and re.search(rb"(?m)^#\w", head):
        raise InputError(f"{name} has labels that start with #, as comments do; put them in double quotes")
    if 2 * len(others) < len(labels) and not all(map(str.isdecimal, others)):
        return replace(as_text, doubt=f"{first_label}, so all members were read as text labels")
    return as_text


def sniff(head: bytes, name: str, default_delimiter: str | None, options: ReadOptions) -> Dialect:
    """The dialect of the file whose first whole lines are ``head``."""
    rows, dialect = _sample(head), Dialect(ids=options.ids)
    if mark := _MARK.match(head):
        marked: Ids = "vertices" if mark[1] else "text" if mark[2] == b"text" else "numbers"
        count = min(int(mark[1] or 0), MAX_VERTICES)
        dialect = Dialect(skip_lines=1, ids=options.ids or marked, num_vertices=count)
        rows = [row for row in rows if row.line > 1]
    elif not rows and re.search(rb"(?m)^#\w", head):
        return replace(dialect, doubt="all lines are comments; put labels that start with # in double quotes")
    if dialect.ids != "text" and rows and re.fullmatch(r"[\[({].*[\])}],?", rows[0].bare):
        dialect = replace(dialect, brackets=True)
        rows = _sample(dialect.prepare(head))
    if options.delimiter is not None:
        delimiter = _given_delimiter(options.delimiter)
    elif rows and (declared := re.fullmatch(r'"?sep=([\t;,|])"?', rows[0].text)):  # Excel's
        delimiter, dialect, rows = declared[1], replace(dialect, skip_lines=rows[0].line), rows[1:]
    else:
        delimiter = _delimiter(rows, default_delimiter)
    dialect = replace(dialect, delimiter=delimiter)
    if options.header or (options.header is None and not mark):
        dialect = _skip_header(dialect, rows, bool(options.header), name)
    return dialect if dialect.ids else _settle_ids(dialect, head, name)
