"""Files that give each vertex its community."""

import json
import re
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from .._model.checks import counted
from .._model.errors import InputError, warn
from .._model.messages import given, place
from .npy import MAGIC, read_array
from .tables.cells import ERROR_CELL, REMARKS, filled, is_missing, is_number, is_total, look_alikes, unescaped
from .tables.delimiters import DELIMITERS, bare_lines, declared, table_delimiter
from .tables.table import ONE_COLUMN, Row, Syntax, Table, all_rows, first_rows, plain_numbers
from .text import Source, opened

# With no space after it, # may start a name, as in #ff0000.
_SYNTAX = Syntax(("# ", "% ", "// ", "```"), has_values=True)
_HEADING = re.compile(
    r"#?(?:communit(?:y|ies)|cluster|block|part(?:ition)?|class|group|label|membership|module)s?"
    r"(?:[ _.]?(?:id|label|name))?",
    re.IGNORECASE,
)
_VERTEX_HEADING = re.compile(r"#?(?:(vertex|node)(?:[ _.]?(?:id|label|name))?|id|name)", re.IGNORECASE)
_WHOLE = re.compile(r"0|-?(?:[1-9][0-9]{0,17}(?:\.0+)?|0\.0+|[0-9](?:\.[0-9]{1,20})?[eE]\+[01][0-9])")
_LAYOUT = "give one community a line, or the columns vertex and community under those headings"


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
            return read_array(file, "biufUS")
        name, text = file.name, file.read_all(overhead=24).rstrip(b" \r\n\x1a")
    if (numbers := plain_numbers(text)) is not None and len(numbers) == text.count(b"\n") + 1:
        return numbers.tolist()
    if "".join(bare_lines(text, _SYNTAX)).startswith(("[", "{")):
        return _from_json(re.sub(rb"(?m)^(?:[#%]|//|```).*", b"", text), name)
    syntax = declared(text, _SYNTAX)
    if not syntax.skip_lines:
        syntax = syntax._replace(delimiter=_delimiter(text, name))
    return _from_table(all_rows(text, syntax, name), text, name)


def _from_json(text: bytes, name: str) -> Any:
    try:
        value = json.loads(text, object_pairs_hook=lambda pairs: _mapping(pairs, name))
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{place(name)} is not valid JSON ({error}); mend it, or quote its first label"
        ) from None
    is_wrapped = isinstance(value, dict) and isinstance(value.get("communities"), (list, dict))
    return value["communities"] if is_wrapped else value


def _mapping(pairs: list[tuple[str, Any]], name: str) -> dict[str, Any]:
    if len(mapping := dict(pairs)) < len(pairs):
        ((twice, _),) = Counter(vertex for vertex, _ in pairs).most_common(1)
        raise InputError(
            f"{place(name)} has the vertex {given(twice)} twice; {_LAYOUT}, and each vertex once"
        )
    return mapping


def _named_columns(row: Row) -> list[int]:
    """The columns of the vertex and of its community, if a row names both. "label" may name either."""
    vertices = [c for c, cell in enumerate(row) if _VERTEX_HEADING.fullmatch(cell)]
    values = [c for c, cell in enumerate(row) if _HEADING.fullmatch(cell)]
    values = [c for c in values if "label" not in row[c].lower()] or values
    return vertices + values if len(vertices) == len(values) == 1 else []


def _delimiter(text: bytes, name: str) -> str | None:
    """The first row tells one column from two, unless it is a title."""
    first, *rest = bare_lines(text, _SYNTAX) or [""]
    signs = "".join(sign for sign in "\t;," if sign in first)
    is_word = re.compile(f"[^ {DELIMITERS}]*").fullmatch
    sign = table_delimiter(text, _SYNTAX, bool, is_word, _VERTEX_HEADING.fullmatch, signs=signs or DELIMITERS)
    if _HEADING.fullmatch(first):
        return ONE_COLUMN
    if first_rows(text, _SYNTAX._replace(delimiter=sign)).named_header(_named_columns) is not None:
        return sign
    if signs:
        return sign if sign in set(signs) else signs[0]
    if any(2 * sum(sign in line for line in rest) > len(rest) > 1 for sign in "\t;,"):
        warn(f'{place(name)}: {given(first)} has fewer columns than the rest; put "# " before a title')
    # These may also be part of a name, as in "class 2" or "New York".
    sign = None if " " in first else "|"
    rows = first_rows(text, _SYNTAX._replace(delimiter=sign)).sample
    has_vertices = set(map(len, rows)) == {2} and len({row[0] for row in rows}) == len(rows)
    return (
        sign if has_vertices or (rows and len(rows[0]) > 1 and all(map(_is_numeral, rows[0]))) else ONE_COLUMN
    )


def _layout(table: Table) -> tuple[Table, list[int]]:
    """The rows below any header, and their columns: the vertex's, if there is one, and the community's."""
    if (at := table.named_header(_named_columns)) is not None:
        return table.below(at), _named_columns(table.rows[at])
    first, *body = table.sample
    if len(table.rows) == 1 and len(first) > 2:
        return Table([[cell] for cell in filled(table.rows[0])], [table.lines[0]] * len(table.rows[0])), [0]
    # "community,remarks" heads no column of vertices.
    has_remarks = _HEADING.fullmatch(first[0]) and REMARKS.fullmatch(first[-1])
    last = 0 if has_remarks else min(len(first), 2) - 1
    below = {cell for row in body for cell in row[last : last + 1]}
    has_header = first[last] not in below and (
        _HEADING.fullmatch(first[last])
        or (last and (not first[0] or _VERTEX_HEADING.fullmatch(first[0])))
        or (
            _are_numbers(below)
            and not _are_numbers([first[last], "0"])
            and not re.search(r" \d", first[last])
        )
    )
    return table.below(0 if has_header else None), list(range(last + 1))


def _refuse_other_cells(table: Table, last: int, name: str) -> None:
    """With no heading to tell, only text beside numbers, or beside few names, passes for a remark."""
    is_named = _named_columns(table.header) or (not last and len(table.header) > 1)
    if is_named or max(map(len, table.rows)) <= last + 1:
        return
    values = table.column(last)
    allows_remarks = last and (_are_numbers(set(values)) or len(set(values)) < len(values))
    for i, row in enumerate(table.rows):
        if any(row[last + 1 :]) and (not allows_remarks or any(map(is_number, row[last + 1 :]))):
            count = counted(len(filled(row)), "field")
            raise InputError(f"{place(name)}, {place(table.place(i))} has {count}; {_LAYOUT}")


def _from_table(table: Table, text: bytes, name: str) -> list[Any] | dict[str, Any]:
    table, columns = _layout(table) if table.rows else (table, [])
    if not table.rows:
        raise InputError(f"{place(name)} holds no communities; {_LAYOUT}")
    _refuse_other_cells(table, columns[-1], name)
    *vertices, values = (unescaped(table.column(c), {}, name) for c in columns)
    names = dict.fromkeys(values)

    def is_bare(cell: str) -> bool:
        """Quotes make a name of anything, unless numbers have them too."""
        return f'"{cell}"'.encode() not in text or bool(re.search(rb'"\d+"\s*$', text[:4096], re.MULTILINE))

    # Among words, NA may be Namibia.
    is_numbered = _are_numbers(names)
    gaps = {n for n in names if (_is_gap(n) if is_numbered else ERROR_CELL.fullmatch(n)) and is_bare(n)}
    gaps |= names.keys() & {""}
    lines = [table.lines[values.index(gap)] for gap in gaps]
    # Where the vertices are not named, an empty row would shift them.
    lines += [line for line in table.blanks if not vertices and table.lines[0] < line < table.lines[-1]]
    if lines:
        where = place(f"line {min(lines)}")
        cell = values[table.lines.index(min(lines))] if min(lines) in table.lines else ""
        raise InputError(f"{place(name)}, {where}: the community is {given(cell)}; give every vertex one")
    table.doubt_notes(name)
    if vertices and is_total(vertices[0][-1]):
        warn(f"{place(name)}, {table.quote(-1, vertices[0][-1])} was read as a vertex; remove it if a sum")
    words = [n for n in names if not _is_numeral(n)]
    if words and 2 * len(words) <= len(names) and values.count(words[0]) == 1 and is_bare(words[0]):
        said = table.quote(values.index(words[0]), words[0])
        warn(
            f"{place(name)}, {said} was read as a community among numbered ones; put "
            '"# " before it if it is a note, or else quotes around it'
        )
    if pair := look_alikes(names):
        warn(
            f"{place(name)}: {pair} look alike, but were read as two communities; if they are one, "
            "spell it one way"
        )
    labels = _numbered(values, names)
    return _mapping(list(zip(vertices[0], labels, strict=True)), name) if vertices else labels


def _numbered(values: list[str], names: dict[str, None]) -> list[Any]:
    """Integers if all ``names`` are, be it as 1.0 or 1e+00, and no two are the same one."""
    exact = {name: Decimal(name) for name in filter(_WHOLE.fullmatch, names)}
    number_of = {name: int(value) for name, value in exact.items() if value == int(value)}
    return list(map(number_of.__getitem__, values)) if len(set(number_of.values())) == len(names) else values


def _is_numeral(cell: str) -> bool:
    """Whether a cell is a number, or a place in a hierarchy such as 1.2.3."""
    return is_number(cell) or bool(re.fullmatch(r"[0-9]+(?:\.[0-9]+)+", cell))


def _is_gap(cell: str) -> bool:
    return is_missing(cell) or bool(ERROR_CELL.fullmatch(cell)) or cell.lower() == "inf"


def _are_numbers(cells: Iterable[str]) -> bool:
    """Whether some are numbers, and all others gaps."""
    others = [cell for cell in cells if not _is_gap(cell)]
    return bool(others) and all(map(_is_numeral, others))
