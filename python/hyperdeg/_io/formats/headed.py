"""Formats whose header counts the vertices, from 1, and the edges. The core's parsers describe each."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ..._core.formats import Formatter, Headed, spell_columns
from ..._model.errors import InputError, warn
from ..._model.job import Job
from ..._model.messages import argument, place
from ..attributes import SIGNED
from ..text import InputFile
from .batch import Batch, ReadOptions
from .format import Format, Holds
from .outgoing import Outgoing
from .parsing import header_likeness, is_transposed, scan_headed
from .printing import each, gathered, list_lines, transposed
from .sink import Sink

# One hub makes a padded file as large as the dense matrix.
_MOST_PADDING = 1 << 31
_NETS = Holds(labels="warning", empty_edges="refused", weights="yes")
_NO_EDGES = b"% hyperdeg: hMETIS with no edges"
_USUAL_WEIGHTS = "whole weights from 0 to 2**31 - 1"


def _are_usual(weights: Any) -> bool:
    return weights is None or bool(((weights >= 0) & (weights < 2**31) & (weights == weights // 1)).all())


def _write_nets(header: str, codes: tuple[str, ...], edges: Outgoing, sink: Sink, job: Job) -> None:
    """``codes`` end the header: for weights of edges, of vertices, and of both."""
    code = ("", *codes)[(edges.weight_type is not None) + 2 * edges.has("vertex_weights")]
    sink.write(
        f"{header.format(n=edges.num_vertices, m=edges.num_edges, pins=edges.incidences)}{code}\n".encode()
    )
    formatter, are_usual = Formatter(None, 1), True
    for batch in edges.batches(job):
        sink.writelines(formatter.weighted(batch, job.quiet()))
        are_usual = are_usual and _are_usual(batch.edge_weights)
    for weights in edges.per_vertex("vertex_weights"):
        sink.write(spell_columns(weights, "\n"))
        are_usual = are_usual and _are_usual(weights)
    if not are_usual:
        warn(f"the weights were written as they are, but most partitioners read only {_USUAL_WEIGHTS}")


def _write_hmetis(edges: Outgoing, sink: Sink, job: Job) -> None:
    if not edges.num_edges and sink.suffix not in HMETIS.suffixes:  # The header alone would pass for an edge.
        sink.write(_NO_EDGES + b"\n")
    _write_nets("{m} {n}", (" 1", " 10", " 11"), edges, sink, job)


def _write_pace(edges: Outgoing, sink: Sink, job: Job) -> None:
    sink.write(b"p hs %d %d\n" % (edges.num_vertices, edges.num_edges))
    sink.writelines(each(edges, job, Formatter(None, 1).lines, " ", 0))


def _write_cnf(edges: Outgoing, sink: Sink, job: Job) -> None:
    negative = edges.role_number("negative", "a DIMACS formula", SIGNED)
    sink.write(b"p cnf %d %d\n" % (edges.num_vertices, edges.num_edges))
    sink.writelines(each(edges, job, Formatter(None, 1).clauses, negative))


def _write_metis(edges: Outgoing, sink: Sink, job: Job) -> None:
    if edges.num_edges and edges.k != 2:
        raise InputError("METIS holds only graphs, whose edges all have size 2; write hMETIS")
    whole, n = gathered(edges, "METIS", job), edges.num_vertices
    lists, of_edges = transposed(whole, n, "METIS", job, neighbours=True), whole.edge_weights
    of_vertices = np.concatenate(pieces) if (pieces := list(edges.per_vertex("vertex_weights"))) else None
    if not (_are_usual(of_edges) and _are_usual(of_vertices)):
        warn(f"METIS holds only {_USUAL_WEIGHTS}, so all weights were left out; hMETIS and HIF keep them")
        of_edges = of_vertices = None
    numbers, offsets = lists.members + np.uint32(1), lists.offsets
    if of_edges is not None:
        beside = of_edges.astype(np.uint32)[transposed(whole, n, "METIS", job).members]
        numbers, offsets = np.column_stack([numbers, beside]).reshape(-1), 2 * offsets
    if of_vertices is not None:
        numbers, offsets = np.insert(numbers, offsets[:-1], of_vertices), offsets + np.arange(n + 1)
    code = ("", " 1", " 10", " 11")[(of_edges is not None) + 2 * (of_vertices is not None)]
    sink.write(f"{n} {edges.num_edges}{code}\n".encode())
    sink.writelines(list_lines(Batch(numbers, offsets), 0, 0, job))


def _write_alist(edges: Outgoing, sink: Sink, job: Job) -> None:
    whole, n, m = gathered(edges, "alist", job), edges.num_vertices, edges.num_edges
    halves = transposed(whole, n, "alist", job), whole
    lengths = [np.diff(half.offsets).astype(np.uint32) for half in halves]
    largest = [int(counts.max(initial=0)) for counts in lengths]
    # The format has no comments, so a tab tells `_scan_alist` that the fewer things are the vertices.
    sink.write(b"%d %d%s\n%d %d\n" % (n, m, b"\t" * (n < m), largest[0], largest[1]))
    if not (pads := n * largest[0] + m * largest[1] <= _MOST_PADDING + 2 * edges.incidences):
        warn("the alist was written without the padding that many readers expect, which would take over 4 GB")
    for counts in lengths:
        sink.writelines(list_lines(Batch(counts, np.array([0, len(counts)], np.int64)), 0, 0, job))
    for half, most in zip(halves, largest, strict=True):
        sink.writelines(list_lines(half, 1, max(1, most * pads), job))


def _scan_alist(file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    shape = re.search(rb"(?m)^[ \t]*(\d{1,10})[ \t]+(\d{1,10})(\t?)", file.head()[0])
    yield from scan_headed(Headed.ALIST_TRANSPOSED if is_transposed(options) else Headed.ALIST, file, options)
    if shape and int(shape[1]) < int(shape[2]) and not (shape[3] or options.columns):
        warn(
            f"{place(file.name)} was read with more checks (edges) than bits (vertices); pass "
            f"{argument('columns', [2, 1])} if it has the checks first, as Neal's programs write it, or "
            f"{argument('columns', [1, 2])} if not"
        )


PATOH = Format(
    "patoh",
    "PaToH",
    ("patoh", "u"),
    partial(scan_headed, Headed.PATOH),
    partial(_write_nets, "1 {n} {m} {pins}", (" 2", " 1", " 3")),
    _NETS,
    # Both the edges and the pins must add up, so fewer edges are convincing.
    likeness=partial(header_likeness, Headed.PATOH, convincing=4),
    known_by="a PaToH header that fits",
)
METIS = Format(
    "metis",
    "a METIS graph",
    ("graph", "metis"),
    partial(scan_headed, Headed.METIS),
    _write_metis,
    _NETS._replace(mixed_sizes="k = 2 only", loops="refused"),
    # Every edge must stand at both its ends, so fewer edges are convincing.
    likeness=partial(header_likeness, Headed.METIS, convincing=4),
    known_by="a METIS header that fits",
)
ALIST = Format(
    "alist",
    "an alist",
    ("alist",),
    _scan_alist,
    _write_alist,
    Holds(labels="warning", loops="refused"),
    likeness=partial(header_likeness, Headed.ALIST, convincing=2),
    known_by="an alist header that fits",
    has_columns=True,
)
HMETIS = Format(
    "hmetis",
    "hMETIS",
    ("hgr", "hmetis"),
    partial(scan_headed, Headed.HMETIS),
    _write_hmetis,
    _NETS,
    signature=_NO_EDGES,
    likeness=partial(header_likeness, Headed.HMETIS),
    known_by="an hMETIS header that fits",
)
PACE = Format(
    "pace",
    "PACE",
    ("hgr", "pace"),
    partial(scan_headed, Headed.PACE),
    _write_pace,
    _NETS._replace(weights="warning"),
    signature=rb"(?:[c#%][^\r\n]*[\r\n]\s*)*p[ \t]+(?:(?:hs|ds|tw|tdp?|cep)[ \t]+\d+[ \t]+\d|\d+ \d+ hs)",
    known_by="`p hs`",
)
HGF = Format(
    "hgf",
    "HGF",
    ("hgf",),
    partial(scan_headed, Headed.HGF),
    holds=Holds(labels="no", roles="no"),
    signature=rb'(?:"""[^"]*"""\s*)?\d+[ \t]+\d+[ \t]*[\r\n]\s*\d+=(?:[-\d]|true)',
    known_by="`1=1` below a header",
)
CNF = Format(
    "cnf",
    "a DIMACS formula",
    ("cnf", "dimacs"),
    partial(scan_headed, Headed.CNF),
    _write_cnf,
    Holds(labels="warning", roles="signs"),
    signature=rb"(?:[c#%][^\r\n]*[\r\n]\s*)*p[ \t]+cnf[ \t]+\d+[ \t]+\d",
    known_by="`p cnf`",
)
FORMATS: list[Format] = [PATOH, METIS, ALIST, HMETIS, PACE, HGF, CNF]
