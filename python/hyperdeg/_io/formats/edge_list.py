"""Edge lists: one edge a line, its members divided by spaces, commas or tabs."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import compress
from typing import Any

from ..._core import formats
from ..._core.formats import BothWays
from ..._model.errors import InputError, warn
from ..._model.job import Job
from ..text import PIECE, InputFile, without_last_line
from .batch import Batch, ReadOptions
from .dialect import Dialect, scan_table
from .format import TEXT_SUFFIXES, Format, Holds, Start
from .labels import storable, to_cells
from .outgoing import Outgoing
from .printing import Piece, each
from .sink import Sink
from .sniffing import sniff

_DIGITS = re.compile(r"0|[1-9][0-9]{0,17}")
HOLDS = Holds(labels="yes, renumbered", isolated="yes; warning if labelled", empty_edges="refused")


def counts_from_zero(first: int, end: int, incidences: int) -> bool:
    """Whether unexplained numbers from ``first`` to before ``end`` are vertices, rather than labels."""
    return first == 0 and end <= max(1 << 16, incidences)


def _intended(edges: Outgoing, labels: list[Any] | None) -> tuple[str, bool]:
    """What the members are, in the words of the mark, and whether even a file of plain numbers needs it."""
    if labels is None:
        first, end = edges.whole.span()
        if edges.shard and edges.joins_others:
            plain = (first, end) == (0, edges.num_vertices)
        else:
            plain = (
                edges.is_whole
                and end == edges.num_vertices
                and counts_from_zero(first, end, edges.incidences)
            )
        return f"{edges.num_vertices} vertices", not plain or not edges.num_vertices
    used = list(compress(labels, edges.whole.used().tolist()))
    if len(used) < len(labels):
        warn(
            f"a text table cannot hold isolated vertices that have labels (here {len(labels) - len(used)}); "
            "to keep them, write HIF, Parquet or a folder"
        )
    if set(map(type, used)) - {int}:
        return "text labels", False
    if min(used, default=0) < 0 or max(used, default=0) >= 2**63:
        return "integer labels", True
    # Counted from 0, the numbers in the gaps would come back as vertices.
    return "numeric labels", not used or (min(used) == 0 and (max(used) >= len(used) or not edges.is_whole))


def write_table(
    edges: Outgoing,
    sink: Sink,
    delimiter: str,
    pieces_of: Callable[[formats.Formatter], Iterator[Piece]],
    seen_as: Callable[[Start], Dialect | None],
    mark_end: str = "",
    own_labels: list[Any] | None = None,
) -> None:
    """Write the pieces, below a mark if a reader would otherwise be unsure or wrong about them.

    ``seen_as`` gives the dialect that a reader would find, or None if it would take them for something else.
    ``own_labels`` stand for the labels where each column has its own, so they may repeat.
    """
    labels = None if edges.labels is None else storable(own_labels or edges.labels)
    if (
        labels
        and delimiter != " "
        and all(type(label) is str and _DIGITS.fullmatch(label) for label in labels)
    ):
        # A table has no types, and a comment to say that these are text would trip its other readers.
        labels = list(map(int, labels))
    pieces = pieces_of(
        formats.Formatter(None if labels is None else to_cells(labels, delimiter, not own_labels), 0)
    )
    if not edges.is_bare:
        mark, needs_mark = _intended(edges, labels)
        head = bytearray()
        while len(head) <= PIECE and (piece := next(pieces, None)) is not None:
            head += memoryview(piece)  # type: ignore[arg-type]
        if not edges.follows and (needs_mark or (head and not _reads_back(bytes(head), mark, seen_as))):
            sink.write(f"# hyperdeg: {mark}{mark_end}\n".encode())
        sink.write(head)
    sink.writelines(pieces)


def _reads_back(head: bytes, mark: str, seen_as: Callable[[Start], Dialect | None]) -> bool:
    is_all = len(head) <= PIECE
    try:
        seen = seen_as(
            Start("", head if is_all else without_last_line(head[:PIECE]), is_all, ReadOptions(Job()))
        )
    except InputError:
        return False
    return seen is not None and not seen.doubts and seen.labelled == (mark == "text labels")


def _write(delimiter: str, edges: Outgoing, sink: Sink, job: Job) -> None:
    from .registry import is_plain_edge_list  # It imports every format.

    def seen_as(start: Start) -> Dialect | None:
        seen = sniff(start, delimiter.strip(" ") or None)
        return (
            seen if not seen.skip_lines and not seen.missing_is_empty and is_plain_edge_list(start) else None
        )

    write_table(edges, sink, delimiter, lambda spell: each(edges, job, spell.lines, delimiter, 0), seen_as)


def _scan(
    default_delimiter: str | None, file: InputFile, options: ReadOptions, merges: bool = False
) -> Iterator[Batch]:
    dialect = sniff(Start.of(file, options), default_delimiter)
    both_ways = BothWays.KEEP if options.format or dialect.marked else BothWays.DOUBT
    return scan_table(replace(dialect, both_ways=BothWays.MERGE if merges else both_ways), file, options)


LFR: Format = Format(
    "lfr",
    "a graph with each edge in both directions",
    (),
    partial(_scan, None, merges=True),
    holds=Holds("no", isolated="no", empty_edges="no", roles="no"),
    has_columns=True,
)
FORMATS: list[Format] = [
    Format(
        suffixes[0],
        "an edge list",
        suffixes,
        partial(_scan, delimiter.strip(" ") or None),
        partial(_write, delimiter),
        HOLDS,
        known_by="any other text" if delimiter == " " else "",
        has_columns=True,
    )
    for suffixes, delimiter in [(TEXT_SUFFIXES, " "), (("csv",), ","), (("tsv", "tab"), "\t")]
]
