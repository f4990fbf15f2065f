"""A table with one incidence a row: a vertex, and an edge that holds it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

from ..._core.formats import Shape
from ..._core.guess import Heading, Rival, called, odd_edge
from ..._model.checks import show
from ..._model.errors import InputError, warn
from ..._model.job import Job
from ..._model.messages import argument, place
from ..attributes import DIRECTED, SIGNED, ordered_roles, warn_left_out
from ..tables.cells import chosen_columns, look_alikes, unescaped
from ..tables.table import Table
from ..text import InputFile
from .batch import Batch, ReadOptions
from .columns import by_names, find_header, measures
from .dialect import Dialect, outline, scan_table
from .edge_list import HOLDS, write_table
from .format import DELIMITER_OF, Format, Likeness, Start
from .labels import AS_LABELS, to_cells
from .outgoing import Outgoing
from .printing import Record, pairs
from .sink import Sink
from .sniffing import settle_ids

_MARK_END = " by incidence"
_PAIR = Heading.VERTEX, Heading.EDGE


def _doubt_about_edges(table: Table, column: int) -> str | None:
    """Edges may have any names, so a slip in one makes an edge of its own."""
    cells = table.column(column)
    names = list(filter(None, dict.fromkeys(cells)))
    way_out = f"correct it or, if it is meant, pass {AS_LABELS}"
    if odd := odd_edge(names):
        return f"{table.quote(cells.index(odd), odd)} was read as an edge among numbered ones; {way_out}"
    if pair := look_alikes(names):
        return f"the edges {pair} look alike, but were read as two; {way_out}"
    return None


def likeness(start: Start) -> Likeness:
    table = outline(start)[1]
    if start.options.header is False or (at := table.named_header(lambda row: by_names(row, *_PAIR))) is None:
        return Likeness.NONE if start.options.ids else start.likeness(Rival.INCIDENCES, table)
    names, *body = table.sample[at:]
    pair, wanted = by_names(names, *_PAIR), start.options.columns
    # "edge,members" heads a list of members, and "edge,node,node2" a row of them.
    is_pair = all(len(cells) <= len(names) for cells in body) and not names[pair[0]].lower().endswith("s")
    is_chosen = not wanted or sorted(chosen_columns(wanted[:2], names, start.name)) == sorted(pair)
    if not (is_pair and called(names, Heading.LIKE_VERTEX) == pair[:1] and is_chosen):
        return Likeness.NONE
    return Likeness.LIKELY if table.rivals(at) else Likeness.CERTAIN


def _sniff(start: Start) -> Dialect:
    name, _, _, options = start
    dialect, table = outline(start)
    header = find_header(table, options, name, *_PAIR)
    names = header.padded(len(table.sample[-1]) if table.rows else 2)
    dialect = replace(dialect, shape=Shape.INCIDENCES).below(table, header.at).doubting(header.doubt)
    columns, of_role = by_names(names, *_PAIR), called(names, Heading.ROLE)[:1]
    # R writes a bare NA where a value is missing, and quotes the rest.
    dialect = replace(dialect, missing_is_empty=bool(columns) and dialect.header.startswith('"'))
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
    dialect = replace(dialect, columns=columns + of_role)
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
    header = b"" if edges.follows else header
    record = Record("", sign, [f"{sign}{cell}\n" for cell in to_cells(names, sign)] or ["\n"])
    unused = set(range(len(names) if edges.is_whole else 0))
    for batch in edges.batches(job.quiet()) if unused else ():
        if not (unused := {role for role in unused if role not in batch.roles}):  # type: ignore[operator]
            break
    if unused and not (edges.incidences and tuple(names) in (DIRECTED, SIGNED)):
        warn(f"a list of incidences cannot hold a role with no members, such as {show(names[min(unused)])}")
    pieces = partial(pairs, edges, record=record, first=edges.edges_before(), job=job)
    write_table(edges, sink, sign, lambda spell: chain([header], pieces(spell)), _sniff, _MARK_END)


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
