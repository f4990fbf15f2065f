"""A table with one incidence a row: a vertex, and an edge that holds it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby

from ..._core.formats import Shape
from ..._model.checks import show
from ..._model.errors import InputError, warn
from ..._model.job import Job
from ..._model.messages import argument, place
from ..attributes import DIRECTED, SIGNED, ordered_roles, warn_left_out
from ..tables.cells import chosen_columns, look_alikes, unescaped
from ..tables.table import Table
from ..text import InputFile
from .batch import Batch, ReadOptions
from .columns import EDGE, VERTEX, is_value, measures
from .dialect import Dialect, outline, scan_table
from .edge_list import HOLDS, write_table
from .format import DELIMITER_OF, Format, Likeness, Start
from .header import Header, find_header
from .labels import AS_LABELS, to_cells
from .outgoing import Outgoing
from .printing import Record, pairs
from .sink import Sink
from .sniffing import settle_ids

_MARK_END = " by incidence"
_CONVINCING_ROWS = 10


def _by_names(names: Sequence[str]) -> list[int]:
    """The columns of the vertex and of the edge, if the header tells both; else nothing."""
    found = [[c for c, name in enumerate(names) if role.fullmatch(name)] for role in (VERTEX, EDGE)]
    return [found[0][0], found[1][0]] if list(map(len, found)) == [1, 1] else []


def _doubt_about_edges(table: Table, column: int) -> str | None:
    """Edges may have any names, so a slip in one makes an edge of its own."""
    cells = table.column(column)
    names = list(filter(None, dict.fromkeys(cells)))
    odd = [name for name in names if not is_value(name) or "inf" in name.lower()]
    way_out = f"correct it or, if it is meant, pass {AS_LABELS}"
    if odd and 4 * len(odd) <= len(names):
        return (
            f"{table.quote(cells.index(odd[0]), odd[0])} was read as an edge among numbered ones; {way_out}"
        )
    if pair := look_alikes(names):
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
    table = outline(start)[1]
    if (at := None if start.options.header is False else table.named_header(_by_names)) is None:
        return (
            Likeness.POSSIBLE if not start.options.ids and _is_unlike_a_graph(table.sample) else Likeness.NONE
        )
    names, *body = table.sample[at:]
    roles = _by_names(names)
    # "edge,members" heads a list of members, and "edge,node,node2" a row of them.
    is_pair = all(len(cells) <= len(names) for cells in body) and not names[roles[0]].lower().endswith("s")
    is_pair = is_pair and not any(VERTEX.match(name) for c, name in enumerate(names) if c != roles[0])
    wanted = start.options.columns
    if not is_pair or (wanted and sorted(chosen_columns(wanted[:2], names, start.name)) != sorted(roles)):
        return Likeness.NONE
    return Likeness.LIKELY if table.rivals(at) else Likeness.CERTAIN


def _sniff(start: Start) -> Dialect:
    name, _, _, options = start
    dialect, table = outline(start)
    if (at := None if options.header is False else table.named_header(_by_names)) is not None:
        header = Header(at, tuple(table.sample[at]))
    else:
        header = find_header(table, replace(options, columns=options.columns or [1, 2]), name)
    names = [*header.names, *[""] * ((len(table.sample[-1]) if table.rows else 2) - len(header.names))]
    dialect = replace(dialect, shape=Shape.INCIDENCES).below(table, header.at).doubting(header.doubt)
    columns = _by_names(names)
    of_role = [c for c, column in enumerate(names) if column.lower() in ("role", "direction")][:1]
    if options.columns:
        chosen = chosen_columns(options.columns, names, name)
        columns, of_role = columns if sorted(chosen[:2]) == sorted(columns) else chosen[:2], chosen[2:]
    else:
        warn_left_out(name, *measures(names))
    if not columns and len(names) - header.has_index == 2:
        columns, pair = ([1, 2], [2, 3]) if header.has_index else ([0, 1], [1, 2])
        doubt = (
            f"column {pair[0]} was read as the vertices and column {pair[1]} as the edges; pass "
            f"{argument('columns', pair)} if that is right, or {argument('columns', pair[::-1])} if not"
        )
        dialect = dialect.doubting(doubt if table.rows else None)
    if len(columns) != 2 or len(of_role) > 1:
        raise InputError(
            f"{place(name)} needs two columns, the vertex's and the edge's, and perhaps the role's; "
            f"give {argument('columns')}"
        )
    # R writes a bare NA where a value is missing, and quotes the rest.
    dialect = replace(
        dialect, columns=columns + of_role, missing_is_empty=at is not None and table.text(at)[0] == '"'
    )
    if dialect.ids:
        return dialect
    return settle_ids(dialect, start).doubting(_doubt_about_edges(table.below(header.at), columns[1]))


def scan(file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    for batch in scan_table(_sniff(Start.of(file, options)), file, options):
        if batch.role_names:
            names, places = ordered_roles(unescaped(list(batch.role_names), {}, file.name))
            batch = replace(batch, role_names=names, roles=places[batch.roles])
            if pair := not options.ids and look_alikes(names):
                warn(f"{place(file.name)}: the roles {pair} look alike, but were read as two; pick one")
        yield batch


def write(edges: Outgoing, sink: Sink, job: Job) -> None:
    sign, names = DELIMITER_OF.get(sink.suffix, ","), list(edges.role_names or ())
    header = sign.join(["node", "edge", *["role"][: len(names)]]).encode() + b"\n"
    record = Record("", sign, [f"{sign}{cell}\n" for cell in to_cells(names, sign)] or ["\n"])
    unused = set(range(len(names)))
    for batch in edges.batches(job.quiet()) if unused else ():
        if not (unused := {role for role in unused if role not in batch.roles}):  # type: ignore[operator]
            break
    if unused and not (edges.incidences and tuple(names) in (DIRECTED, SIGNED)):
        warn(f"a list of incidences cannot hold a role with no members, such as {show(names[min(unused)])}")
    write_table(
        edges,
        sink,
        sign,
        lambda spell: chain([header], pairs(edges, spell, record, 0, job)),
        _sniff,
        _MARK_END,
    )


FORMAT: Format = Format(
    "incidences",
    "a list of incidences",
    ("csv",),
    scan,
    write,
    HOLDS._replace(roles="yes"),
    signature=rb'"?# hyperdeg: \w+ \w+' + _MARK_END.encode(),
    likeness=likeness,
    known_by="the columns `node` and `edge`",
    has_columns=True,
    least_bytes=lambda edges: edges.least_text_bytes() + 2 * edges.incidences,
)
