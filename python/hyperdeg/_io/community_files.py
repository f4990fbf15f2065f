"""Files that give each vertex its community."""

import json
import re
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from itertools import compress
from operator import itemgetter
from typing import Any

import numpy as np

from .._model.checks import counted, show
from .._model.errors import InputError, warn
from .cells import ERROR_CELL, MOST_TITLES, SAMPLE, filled, is_missing, is_number, look_alikes, trimmed
from .delimiters import DECLARED_DELIMITER, DELIMITERS, ONE_COLUMN, split, split_line, table_delimiter
from .npy import MAGIC, read_header
from .text import InputFile, Source, opened

# A line of two bytes becomes a string, with a place in several lists.
_OVERHEAD = 60
_COMMENTS = re.compile(r"(?:(?:(?:[#%]|//)(?:[ \t].*)?|```\w*)\n)*")
_HEADING = re.compile(
    r"(?:communit(?:y|ies)|cluster|block|part(?:ition)?|class|group|label|membership|module)s?"
    r"(?:[ _.]?(?:id|label|name))?",
    re.IGNORECASE,
)
_VERTEX_HEADING = re.compile(r"|id|name|(?:vertex|node)(?:[ _.]?(?:id|label|name))?", re.IGNORECASE)
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
_DOTTED = re.compile(r"[0-9]+(?:\.[0-9]+)+")
_FLOAT = re.compile(r"-?(?:(?:0|[1-9][0-9]{0,17})\.0+|[0-9](?:\.[0-9]{1,20})?[eE]\+[01][0-9])")
# Spreadsheets are kept from taking a label for a formula by an apostrophe before it.
_ESCAPED = re.compile(r"(?m)(^|[,;\t])(\"?)'(?=['\s]*[-=+@])")
_LAYOUT = "give one community a line, or a vertex and its community"


def read_communities(source: Source, encoding: str | None = None) -> Any:
    """One community a vertex, or a dict from vertex to community, from text, JSON or ``.npy``.

    >>> import io
    >>> read_communities(io.StringIO("1\\n0\\n1\\n"))
    [1, 0, 1]
    >>> read_communities(io.StringIO("vertex,community\\nann,red\\nbo,blue\\n"))
    {'ann': 'red', 'bo': 'blue'}
    """
    with opened(source, encoding) as file:
        if file.peek(len(MAGIC)) == MAGIC:
            return _from_array(file)
        name, data = file.name, file.read_all(overhead=_OVERHEAD)
    text = data.decode().replace("\r\n", "\n").replace("\r", "\n").rstrip(" \n\x1a")
    body = _COMMENTS.sub("", text, count=1)
    above, body = text.count("\n", 0, len(text) - len(body)), body.removesuffix("\n```")
    if body.lstrip().startswith(("[", "{")):
        return _from_json("\n" * above + body, name)
    if not body:
        raise InputError(f"{name} holds no communities; {_LAYOUT}")
    return _from_text("\n" * above + body, name, above)


def _from_array(file: InputFile) -> Any:
    shape, _, dtype = read_header(file)
    try:
        return np.frombuffer(file.read_all(text=False), dtype).reshape(shape)
    except ValueError as error:
        raise InputError(f"{file.name} is no array of numbers or text ({error}); save it again") from None


def _from_json(text: str, name: str) -> Any:
    try:
        value = json.loads(text, object_pairs_hook=lambda pairs: _mapping(pairs, name))
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not valid JSON ({error}); mend it, or quote its first label") from None
    is_wrapped = isinstance(value, dict) and isinstance(value.get("communities"), (list, dict))
    return value["communities"] if is_wrapped else value


def _mapping(pairs: list[tuple[str, Any]], name: str) -> dict[str, Any]:
    if len(mapping := dict(pairs)) < len(pairs):
        ((twice, _),) = Counter(vertex for vertex, _ in pairs).most_common(1)
        raise InputError(f"{name} has the vertex {show(twice)} twice; give each vertex one community")
    return mapping


def _is_vertex_heading(cell: str) -> bool:
    return bool(cell and _VERTEX_HEADING.fullmatch(cell))


def _header_row(rows: list[Sequence[str]]) -> int | None:
    """The row near the top that names both columns. The rows above it are titles."""
    for at, cells in enumerate(map(filled, rows[: MOST_TITLES + 1])):
        if any(map(_HEADING.fullmatch, cells)) and any(map(_is_vertex_heading, cells)):
            later = {cell for row in rows[at + 1 : SAMPLE] for cell in filled(row)}
            return at if later.isdisjoint(cell for row in rows[:at] for cell in filled(row) if cell) else None
    return None


def _is_one_word(line: str) -> bool:
    return not re.search(f"[ {DELIMITERS}]", line.strip(" "))


def _rows(text: str, name: str) -> list[Sequence[str]]:
    """The first row tells one column from two, unless it is a title."""
    if declared := DECLARED_DELIMITER.match(text):
        return split(text[declared.end() :], declared[1], name, _LAYOUT)
    top = [line.strip(" ") for line in text.lstrip("\n").split("\n", SAMPLE)[:SAMPLE]]
    first = re.sub(r'"[^"]*"', "x", top[0])
    signs = "".join(sign for sign in "\t;," if sign in first)
    sign = table_delimiter(text, bool, _is_one_word, _is_vertex_heading, signs=signs or DELIMITERS)
    if signs:
        return split(text, sign if sign in signs else signs[0], name, _LAYOUT)
    if not _HEADING.fullmatch(first):
        if _header_row([split_line(line, sign) for line in top]) is not None:
            return split(text, sign, name, _LAYOUT)
        sign = " " if " " in first else "|"
        if sign in first:
            # These may also be part of a name, as in "class 2" or "New York".
            rows = split(text, sign, name, _LAYOUT)
            pairs = list(filter(None, map(filled, rows)))
            has_vertices = set(map(len, pairs)) == {2} and len({pair[0] for pair in pairs}) == len(pairs)
            if has_vertices or (pairs and all(map(_is_numeral, pairs[0]))):
                return rows
    return split(text, ONE_COLUMN, name, _LAYOUT)


def _columns(rows: list[Sequence[str]], name: str, above: int) -> tuple[list[list[str]], Sequence[int]]:
    """The one or two columns, and the row in which each of their cells stands."""
    while len(rows) > above + 1 and not filled(rows[-1]):
        rows.pop()
    while len(rows) > above + 1 and not filled(rows[above]):
        above += 1
    if not (body := rows[above:]):
        raise InputError(f"{name} holds no communities; {_LAYOUT}")
    places: Sequence[int] = range(above, len(rows))
    if len(body) == 1 and len(filled(body[0])) > 2:
        return [filled(body[0])], [above] * len(body[0])
    width = max(1, len(filled(body[0])))
    if width == 2:  # With the vertices named, an empty row shifts nothing.
        kept = list(map(bool, trimmed(map("".join, body))))
        body, places = list(compress(body, kept)), list(compress(places, kept))
    if width > 2 or set(map(len, body)) != {width}:
        for at, row in zip(places, body, strict=True):
            if width > 2 or len(row) < width or len(filled(row)) > width:
                count = counted(len(filled(row)), "field")
                raise InputError(f"{name}, line {at + 1} has {count}; {_LAYOUT}")
    return [list(trimmed(map(itemgetter(c), body))) for c in range(width)], places


def _from_text(text: str, name: str, comment_lines: int) -> list[Any] | dict[str, Any]:
    """``text`` has its comments blanked, so that rows keep their lines."""
    lines = text.split("\n")[comment_lines:]
    if all(map(_INTEGER.fullmatch, set(lines))):
        return list(map(int, lines))
    del lines
    rows = _rows(_ESCAPED.sub(r"\1\2", text) if "'" in text else text, name)
    header = _header_row(rows[comment_lines:])
    columns, places = _columns(rows, name, comment_lines + (header or 0))
    if (
        len(columns) == 2
        and _HEADING.fullmatch(columns[0][0])
        and columns[1][0].lower() in ("vertex", "node")
    ):
        columns.reverse()
    *vertices, values = columns
    below = set(values[1:])
    has_header = values[0] not in below and (
        _HEADING.fullmatch(values[0])
        or (vertices and _VERTEX_HEADING.fullmatch(vertices[0][0]))
        or (_are_numbers(below) and not _is_gap(values[0]) and not _is_numeral(values[0]))
    )
    start = 1 if has_header else 0
    names = set(values := values[start:])
    if not values:
        raise InputError(f"{name} holds no communities; {_LAYOUT}")
    # Among words, NA may be Namibia.
    is_numbered = _are_numbers(names)
    if gaps := {n for n in names if not n or re.fullmatch(ERROR_CELL, n) or (is_numbered and _is_gap(n))}:
        gap = next(i for i, value in enumerate(values) if value in gaps)
        raise InputError(
            f"{name}, line {places[start + gap] + 1}: the community is {show(values[gap])}; "
            "give every vertex one"
        )
    if pair := look_alikes(dict.fromkeys(values)):
        warn(
            f"{name}: {pair} look alike, but were read as two communities; if they are one, spell it one way"
        )
    labels = _numbered(values, names)
    return _mapping(list(zip(vertices[0][start:], labels, strict=True)), name) if vertices else labels


def _numbered(values: list[str], names: set[str]) -> list[Any]:
    """Integers if all ``names`` are, be it as 1.0 or 1e+00, and no two are the same one."""
    if not all(_INTEGER.fullmatch(name) or _FLOAT.fullmatch(name) for name in names):
        return values
    exact = {name: Decimal(name) for name in names}
    number_of = {name: int(value) for name, value in exact.items() if value == int(value)}
    return list(map(number_of.__getitem__, values)) if len(set(number_of.values())) == len(names) else values


def _is_numeral(cell: str) -> bool:
    """Whether a cell is a number, or a place in a hierarchy such as 1.2.3."""
    return is_number(cell) or bool(_DOTTED.fullmatch(cell))


def _is_gap(cell: str) -> bool:
    return is_missing(cell) or bool(re.fullmatch(ERROR_CELL, cell))


def _are_numbers(cells: set[str]) -> bool:
    """Whether some are numbers, and all others gaps."""
    return any(map(_is_numeral, cells)) and all(_is_numeral(c) or _is_gap(c) for c in cells)
