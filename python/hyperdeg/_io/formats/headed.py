"""Formats whose header counts the vertices, from 1, and the edges. The core's parsers describe each."""

from functools import partial

import numpy as np

from ..._core.formats import Headed
from ..._model.errors import InputError
from ..._model.job import Job
from .batch import BATCH_MEMBERS, Batch
from .format import Format, Holds
from .labels import warn_if_dropped
from .outgoing import Outgoing
from .parsing import header_likeness, scan_headed
from .printing import transposed, write_headed, write_lists
from .sink import Sink

# One hub would make a padded file as large as the dense matrix. Readers go by the degrees.
_MOST_PADDING = 4
_NETS = Holds(labels="warning", empty_edges="refused")


def _write_metis(edges: Outgoing, sink: Sink, job: Job) -> None:
    if edges.num_edges and edges.k != 2:
        raise InputError("METIS holds only graphs, whose edges all have size 2; write hMETIS")
    neighbours = transposed(edges, "METIS", job, neighbours=True)[1]
    warn_if_dropped(edges, "METIS", 1)
    sink.write(b"%d %d\n" % (edges.num_vertices, edges.num_edges))
    write_lists(neighbours, 1, 0, sink, job)


def _write_alist(edges: Outgoing, sink: Sink, job: Job) -> None:
    halves = transposed(edges, "alist", job)[::-1]
    warn_if_dropped(edges, "alist", 1)
    lengths = [np.diff(half.offsets).astype(np.uint32) for half in halves]
    largest = [int(each.max(initial=0)) for each in lengths]
    sink.write(b"%d %d\n%d %d\n" % (edges.num_vertices, edges.num_edges, *largest))
    for each in lengths:
        write_lists(Batch(each, np.array([0, len(each)], np.int64)), 0, 0, sink, job)
    for half, most in zip(halves, largest, strict=True):
        pads = half.num_edges * most <= max(BATCH_MEMBERS, _MOST_PADDING * len(half.members))
        write_lists(half, 1, max(1, most * pads), sink, job)


PATOH = Format(
    "patoh",
    "PaToH",
    ("patoh", "u"),
    partial(scan_headed, Headed.PATOH),
    partial(write_headed, "PaToH", "1 {n} {m} {pins}\n"),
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
    partial(scan_headed, Headed.ALIST),
    _write_alist,
    Holds(labels="warning", loops="refused"),
    likeness=partial(header_likeness, Headed.ALIST, convincing=2),
    known_by="an alist header that fits",
)
HMETIS = Format(
    "hmetis",
    "hMETIS",
    ("hgr", "hmetis"),
    partial(scan_headed, Headed.HMETIS),
    partial(write_headed, "hMETIS", "{m} {n}\n"),
    _NETS,
    likeness=partial(header_likeness, Headed.HMETIS),
    known_by="an hMETIS header that fits",
)
PACE = Format(
    "pace",
    "PACE",
    ("hgr", "pace"),
    partial(scan_headed, Headed.PACE),
    partial(write_headed, "PACE", "p hs {n} {m}\n"),
    _NETS,
    signature=rb"(?:[c#%][^\r\n]*[\r\n]\s*)*p[ \t]+(?:(?:hs|ds|tw|tdp?|cep)[ \t]+\d+[ \t]+\d|\d+ \d+ hs)",
    known_by="`p hs`",
)
HGF = Format(
    "hgf",
    "HGF",
    ("hgf",),
    partial(scan_headed, Headed.HGF),
    holds=Holds(labels="no"),
    signature=rb'(?:"""[^"]*"""\s*)?\d+[ \t]+\d+[ \t]*[\r\n]\s*\d+=(?:[-\d]|true)',
    known_by="`1=1` below a header",
)
FORMATS: list[Format] = [PATOH, METIS, ALIST, HMETIS, PACE, HGF]
