"""A table with one incidence a row: a vertex, and an edge that holds it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby

from ..._core.formats import Shape
from ..._model.checks import show
from ..._model.errors import InputError
from ..._model.job import Job
from ..cells import MOST_TITLES, look_alikes
from ..text import InputFile
from .batch import Batch, ReadOptions, warn_left_out
from .columns import EDGE, VERTEX, chosen_columns, is_value, is_weight
from .dialect import Dialect, outline, scan_table
from .edge_list import HOLDS, write_table
from .format import DELIMITER_OF, Format, Likeness, Start
from .header import Header, find_header
from .outgoing import Outgoing
from .printing import Record, pairs
from .sample import Row
from .sink import Sink
from .sniffing import settle_ids

_MARK_END = " by incidence"
_CONVINCING_ROWS = 10


def _by_names(names: Sequence[str]) -> list[int]:
    """The columns of the vertex and of the edge, if the header tells both; else nothing."""
    found = [[c for c, name in enumerate(names) if role.fullmatch(name)] for role in (VERTEX, EDGE)]
    return [found[0][0], found[1][0]] if list(map(len, found)) == [1, 1] else []


def _named_header(rows: list[Row], delimiter: str | None) -> Row | None:
    """The row that calls one column the vertex and one the edge, below nothing that recurs further down."""
    table = [row.cells(delimiter) for row in rows]
    for at, cells in enumerate(table[:MOST_TITLES]):
        if _by_names(cells):
            above = chain.from_iterable(row.cells(delimiter) for row in _like_rows(rows, rows[at], delimiter))
            return rows[at] if set(above).isdisjoint(chain(*table[at + 1 :])) else None
    return None


def _like_rows(rows: list[Row], header: Row, delimiter: str | None) -> list[Row]:
    """The rows above the header that could be rows of the table, as a title of one cell could not."""
    width = len(rows[-1].cells(delimiter))
    above = [(row, len(row.cells(delimiter))) for row in rows if row.line < header.line]
    return [row for row, count in above if count > 1 and (delimiter or count == width)]


def _doubt_about_edges(rows: list[Row], dialect: Dialect) -> str | None:
    """Edges may have any names, so a slip in one makes an edge of its own."""
    body = [row for row in rows if row.line > dialect.skip_lines and row.text.strip() != dialect.header]
    named = [("".join(row.cells(dialect.delimiter)[dialect.columns[1] :][:1]), row.line) for row in body]
    line_of = {name: line for name, line in reversed(named) if name}
    odd = [name for name in line_of if not is_value(name) or "inf" in name.lower()]
    way_out = 'correct it or, if it is meant, pass ids="text"'
    if odd and 4 * len(odd) <= len(line_of):
        return f"line {line_of[odd[-1]]}: {show(odd[-1])} was read as an edge among numbered ones; {way_out}"
    if pair := look_alikes(line_of):
        return f"the edges {pair} look alike, but were read as two; {way_out}"
    return None


def _counts_up(cells: Sequence[str]) -> bool:
    """Whether cells number runs of rows from 0 or 1."""
    runs = [cell for cell, _ in groupby(cells)]
    first = int(runs[0] == "1")
    return 2 < len(runs) < len(cells) and runs == list(map(str, range(first, first + len(runs))))


def _is_unlike_a_graph(table: list[list[str]]) -> bool:
    """Whether one of two columns counts up, and the other holds words, or numbers that would make loops."""
    if len(table) < _CONVINCING_ROWS or set(map(len, table)) != {2}:
        return False
    columns = list(zip(*table, strict=True))
    has_words = any(not any(map(is_value, column)) for column in columns)
    return any(map(_counts_up, columns)) and (has_words or any(a == b for a, b in table))


def likeness(start: Start) -> Likeness:
    dialect, rows = outline(start)
    row = None if start.options.header is False else _named_header(rows, dialect.delimiter)
    if row is None:
        table = [row.cells(dialect.delimiter) for row in rows]
        return Likeness.POSSIBLE if not start.options.ids and _is_unlike_a_graph(table) else Likeness.NONE
    names, body = (
        row.cells(dialect.delimiter),
        [below.cells(dialect.delimiter) for below in rows if below.line > row.line],
    )
    roles = _by_names(names)
    # "edge,members" heads a list of members, and "edge,node,node2" a row of them.
    is_pair = all(len(cells) <= len(names) for cells in body) and not names[roles[0]].lower().endswith("s")
    is_pair = is_pair and not any(VERTEX.match(name) for c, name in enumerate(names) if c != roles[0])
    wanted = start.options.columns
    if not is_pair or (wanted and sorted(chosen_columns(wanted, names, start.name)) != sorted(roles)):
        return Likeness.NONE
    return Likeness.LIKELY if _like_rows(rows, row, dialect.delimiter) else Likeness.CERTAIN


def _sniff(start: Start) -> Dialect:
    name, _, _, options = start
    dialect, rows = outline(start)
    row = None if options.header is False else _named_header(rows, dialect.delimiter)
    if row:
        header = Header(row, tuple(row.cells(dialect.delimiter)))
    else:
        header = find_header(
            rows, dialect.delimiter, replace(options, columns=options.columns or [1, 2]), name
        )
    width = max((len(row.cells(dialect.delimiter)) for row in rows[-1:]), default=2)
    names = [*header.names, *[""] * (width - len(header.names))]
    dialect, columns = (
        replace(dialect, shape=Shape.INCIDENCES).below(header.row).doubting(header.doubt),
        _by_names(names),
    )
    if options.columns:
        chosen = chosen_columns(options.columns, names, name)
        columns = columns if sorted(chosen) == sorted(columns) else chosen
    else:
        warn_left_out(name, any(map(is_weight, names)))
    if not columns and len(names) - header.has_index == 2:
        first = int(header.has_index)
        columns = [first, first + 1]
        dialect = dialect.doubting(
            f"column {first + 1} was read as the vertices and column {first + 2} as the edges; pass "
            f"columns={[first + 1, first + 2]} if that is right, or columns={[first + 2, first + 1]} if not"
            if rows
            else None
        )
    if len(columns) != 2:
        raise InputError(
            f"{name} needs two columns, the vertex's and then the edge's; give them with columns="
        )
    # R writes a bare NA where a value is missing, and quotes the rest.
    dialect = replace(dialect, columns=columns, missing_is_empty=bool(row and row.text.startswith('"')))
    return dialect if dialect.ids else settle_ids(dialect, start).doubting(_doubt_about_edges(rows, dialect))


def scan(file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    return scan_table(_sniff(Start(file.name, *file.head(), options)), file, options)


def write(edges: Outgoing, sink: Sink, job: Job) -> None:
    sign = DELIMITER_OF.get(sink.suffix, ",")
    header, record = f"node{sign}edge\n".encode(), Record("", sign, "\n")
    write_table(
        edges,
        sink,
        sign,
        lambda formatter: chain([header], pairs(edges, formatter, record, 0, job)),
        _sniff,
        _MARK_END,
    )


FORMAT = Format(
    "incidences",
    "a list of incidences",
    ("csv",),
    scan,
    write,
    HOLDS,
    signature=rb'"?# hyperdeg: \w+ \w+' + _MARK_END.encode(),
    likeness=likeness,
    known_by="the columns `node` and `edge`",
    has_columns=True,
    least_bytes=lambda edges: edges.least_text_bytes() + 2 * edges.incidences,
)
