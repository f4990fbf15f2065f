"""A column for each role: tables of parts, and FROSTT's sparse tensors."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice, takewhile
from operator import methodcaller
from typing import Any

from ..._core.formats import Formatter, Headed, Shape
from ..._model.errors import InputError
from ..._model.job import Job
from ..._model.messages import argument
from ..tables.cells import chosen_columns, unescaped
from ..tables.table import Table
from ..text import InputFile
from .batch import Batch, ReadOptions
from .columns import is_measure, is_value, leaving_out
from .dialect import outline, scan_table
from .edge_list import HOLDS, write_table
from .format import DELIMITER_OF, Format, Holds, Start
from .labels import to_cells
from .outgoing import KEEP_ROLES, Outgoing
from .parsing import scan_headed
from .printing import Piece
from .sink import Sink
from .sniffing import settle_ids

_MARK = rb'"?# hyperdeg: \w+ \w+ in (?=parts|roles)'
_INDEX = re.compile(r"[1-9][0-9]{0,17}")
_USUAL = re.compile(
    r"(user|item|film|movie|tag|subject|predicate|relation|object|head|tail|source|target"
    r"|part\d)s?([ _]?id)?",
    re.I,
)


def _header(table: Table) -> tuple[int | None, str | None]:
    """The row that names the roles, if any, and the doubt about it."""
    width = len(table.sample[-1])
    at = next(at for at, row in enumerate(table.sample) if len(row) >= width)
    names, body = table.sample[at], [row for row in table.sample[at + 1 :] if row != table.sample[at]]
    columns = list(zip(*body, strict=False))
    if any(map(is_value, names)) or any(map(tuple.__contains__, columns, names)):
        return None, None
    if (
        any(all(map(is_value, column)) for column in columns)
        or sum(bool(_USUAL.fullmatch(name)) for name in names) > 1
    ):
        return at, None
    is_header = bool(body) and any(2 * len(set(column)) <= len(column) for column in columns)
    return at if is_header else None, (
        f"{table.quote(at)} was read as {'the names of the roles' if is_header else 'an edge'}; pass "
        f"{argument('header', True)} if it is a header, and {argument('header', False)} if not"
    )


def scan(file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    start = Start.of(file, options)
    dialect, table = outline(start)
    at, doubt = _header(table) if table.rows and options.header is not False else (None, None)
    is_named = any(isinstance(column, str) for column in options.columns or ())
    if table.rows and (options.header or is_named or re.match(_MARK, start.head)):
        at, doubt = at or 0, None
    names = (
        [""] * sum(map(len, table.sample[:1])) if at is None else unescaped(table.sample[at], {}, file.name)
    )
    columns = chosen_columns(options.columns or [], names, file.name)
    if not columns and at is not None and not all(names):  # pandas and R give the index no name.
        columns = [c for c, name in enumerate(names) if name]
    if (others := [c for c, name in enumerate(names) if is_measure(name)]) and not (
        options.columns or dialect.marked
    ):
        unnamed = [c for c, name in enumerate(names) if not name]
        doubt = (
            f"{table.quote(at or 0, names[others[0]])} was read as a part; if it is none, pass "
            f"{leaving_out(others + unnamed, len(names))}, and if it is, {leaving_out(unnamed, len(names))}"
        )
    roles = [names[c] or f"part{place}" for place, c in enumerate(columns or range(len(names)), 1)]
    dialect = replace(
        dialect.below(table, at).doubting(doubt), shape=Shape.ROLES, columns=columns, roles=roles
    )
    # R writes a bare NA where a value is missing, and quotes the rest.
    dialect = (
        replace(dialect, header="")
        if dialect.marked
        else replace(dialect, missing_is_empty=dialect.header[:1] == '"')
    )
    dialect = dialect if dialect.ids else settle_ids(dialect, start)
    shares = dialect.ids == "vertices" or re.match(_MARK + b"roles", start.head)
    return scan_table(dialect if shares else replace(dialect, shape=Shape.PARTS), file, options)


def _columns(edges: Outgoing, title: str, job: Job) -> tuple[list[int], Iterator[Batch]]:
    """The role of each column, and the edges, which must all be of that kind."""
    roles, batches = list(range(len(edges.role_names or ()))), edges.batches(job)
    first: Any = next(batches, None)
    kind = first.roles[: edges.k].tolist() if first and roles and edges.k else roles

    def checked(batch: Any) -> Any:
        is_kind = roles and (
            not batch or (edges.k and batch.roles.tobytes() == bytes(kind) * batch.num_edges)
        )
        if not is_kind or set(kind) != set(roles):
            raise InputError(
                f"{title} needs edges of one kind, with members in every role; write {KEEP_ROLES}"
            )
        return batch

    return kind, map(checked, chain([first] if checked(first) else [], batches))


def _own_labels(edges: Outgoing) -> list[str] | None:
    """If each role has its own vertices, all labelled ``role:label``: the labels without their roles."""
    labels: Any = edges.labels
    if not (labels and (starts := edges.part_starts()) and set(map(type, labels)) == {str}):
        return None
    own: list[str] = []
    for name, start in zip(edges.role_names or (), starts, strict=True):
        part = list(takewhile(methodcaller("startswith", f"{name}:"), islice(labels, len(own), None)))
        # Only isolated vertices may stand between a role's last member and the next role's labels.
        if len(own) < start or not part or edges.used()[start : len(own)].any():
            return None
        own += map(methodcaller("removeprefix", f"{name}:"), part)
    return own if len(own) == len(labels) and all(own) else None


def _write_parts(edges: Outgoing, sink: Sink, job: Job) -> None:
    (kind, batches), own = _columns(edges, "a table of parts", job), _own_labels(edges)
    sign = DELIMITER_OF.get(sink.suffix, ",")
    names = to_cells(list(edges.role_names or ()), sign)

    def pieces(formatter: Formatter) -> Iterator[Piece]:
        yield b"" if edges.follows else sign.join(names[role] for role in kind).encode() + b"\n"
        for batch in batches:
            yield from formatter.lines(batch, sign, 0, job.quiet())

    write_table(edges, sink, sign, pieces, lambda start: None, " in parts" if own else " in roles", own)


def _write_tensor(edges: Outgoing, sink: Sink, job: Job) -> None:
    (kind, batches), own, names = (
        _columns(edges, "a sparse tensor", job),
        _own_labels(edges),
        edges.role_names or (),
    )
    mark: dict[str, Any] = {
        "modes": [names[role] for role in kind],
        "weighted": edges.weight_type is not None,
    }
    starts = [0] * len(kind)
    if not (own and all(map(_INDEX.fullmatch, own)) and edges.used().all()):
        edges.warn_of_labels("a sparse tensor", 1)
        own, starts = None, [(edges.part_starts() or [0] * len(names))[role] for role in kind]
        mark |= {"starts": starts, "vertices": edges.num_vertices}
    sink.write(b"" if edges.follows else f"# hyperdeg: {json.dumps(mark)}\n".encode())
    formatter = Formatter(own, 1)
    for batch in batches:
        sink.writelines(formatter.entries(batch, starts, job.quiet()))


PARTS = Format(
    "parts",
    "a table of parts",
    ("parts",),
    scan,
    _write_parts,
    HOLDS._replace(mixed_sizes="refused", roles="one kind"),
    signature=_MARK,
    has_columns=True,
    least_bytes=lambda edges: 2 * edges.incidences,
)
TENSOR = Format(
    "tns",
    "FROSTT's sparse tensor",
    ("tns",),
    partial(scan_headed, Headed.TENSOR),
    _write_tensor,
    Holds("refused", "indices; else warning", empty_edges="refused", weights="of edges", roles="one kind"),
    signature=rb'# hyperdeg: \{"modes"',
    least_bytes=lambda edges: 2 * edges.incidences,
)
FORMATS: list[Format] = [PARTS, TENSOR]
