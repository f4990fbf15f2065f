"""A column for each role: tables of parts, and FROSTT's sparse tensors."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice, takewhile
from operator import methodcaller
from typing import Any

from ..._core.formats import Formatter, Headed, Shape
from ..._core.guess import Heading, called, count_words, leaving_out, parts_header
from ..._model.errors import InputError
from ..._model.job import Job
from ..tables.cells import chosen_columns, unescaped
from ..tables.table import Table
from ..text import InputFile
from .batch import Batch, ReadOptions
from .dialect import outline, scan_table
from .edge_list import HOLDS, write_table
from .format import DELIMITER_OF, Format, Holds, Start
from .labels import AS_LABELS, to_cells
from .outgoing import KEEP_ROLES, Outgoing
from .parsing import scan_headed
from .printing import Piece
from .sink import Sink
from .sniffing import settle_ids

_MARK = rb'"?# hyperdeg: \w+ \w+ in (?=parts|roles)'
_INDEX = re.compile(r"[1-9][0-9]{0,17}")


def _doubt_about_numbers(table: Table, columns: Iterable[int]) -> str | None:
    """Beside a part of words, 1,400 or NA in a part of numbers would pass for a label."""
    for cells in map(table.column, columns):
        slips = [cell for cell in cells if cell and count_words([cell])[:2] == (1, True)]
        if slips and len(slips) == count_words(cells)[0] <= len(cells) // 2:
            said = table.quote(cells.index(slips[0]), slips[0])
            return f"{said} was read as a label among numbers; correct it or, if it is one, pass {AS_LABELS}"
    return None


def scan(file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    start = Start.of(file, options)
    dialect, table = outline(start)
    at, doubt = parts_header(table) if table.rows and options.header is not False else (None, None)
    is_named = any(isinstance(column, str) for column in options.columns or ())
    if table.rows and (options.header or is_named or re.match(_MARK, start.head)):
        at, doubt = at or 0, None
    top = table.sample[at or 0] if table.rows else []
    names = [""] * len(top) if at is None else unescaped(top, {}, file.name)
    unnamed = [c for c, name in enumerate(names) if not name]  # pandas and R give the index no name.
    columns = chosen_columns(options.columns or [], names, file.name)
    columns = columns or [c for c, name in enumerate(names) if name and unnamed]
    if (others := called(names, Heading.MEASURE) + called(names, Heading.NO_MEMBER)) and not (
        options.columns or dialect.marked
    ):
        doubt = (
            f"{table.quote(at or 0, names[others[0]])} was read as a part; if it is none, pass "
            f"{leaving_out(others + unnamed, len(names))}, and if it is, {leaving_out(unnamed, len(names))}"
        )
    roles = [names[c] or f"part{place}" for place, c in enumerate(columns or range(len(names)), 1)]
    dialect = replace(dialect.below(table, at), shape=Shape.ROLES, columns=columns, roles=roles).doubting(
        doubt
    )
    # In our own files, an edge may equal the header. R quotes all but the NA of a missing value.
    header = "" if dialect.marked else dialect.header
    dialect = replace(dialect, header=header, missing_is_empty=header.startswith('"'))
    if not dialect.ids:
        dialect = settle_ids(dialect, start).doubting(
            _doubt_about_numbers(table.below(at), columns or range(len(names)))
        )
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
    if not (labels and (starts := edges.whole.part_starts()) and set(map(type, labels)) == {str}):
        return None
    own: list[str] = []
    for name, start in zip(edges.role_names or (), starts, strict=True):
        part = list(takewhile(methodcaller("startswith", f"{name}:"), islice(labels, len(own), None)))
        # Only isolated vertices may stand between a role's last member and the next role's labels.
        if len(own) < start or not part or edges.whole.used()[start : len(own)].any():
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
    if not (own and all(map(_INDEX.fullmatch, own)) and edges.whole.used().all()):
        edges.warn_of_labels("a sparse tensor", 1)
        own, firsts = None, edges.whole.part_starts() or [0] * len(names)
        starts = [firsts[role] for role in kind]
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
