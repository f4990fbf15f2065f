"""MacKay's alist, for parity-check matrices: a bit is a vertex, and a check is an edge."""

from functools import partial

import numpy as np

from ..._core.formats import Headed
from ..._model.job import Job
from .batch import BATCH_MEMBERS, Batch
from .format import Format, Holds
from .labels import warn_if_dropped
from .outgoing import Outgoing
from .parsing import header_likeness, scan_headed
from .printing import transposed, write_lists
from .sink import Sink

# One hub would make a padded file as large as the dense matrix. Readers go by the degrees.
_MOST_PADDING = 4


def write(edges: Outgoing, sink: Sink, job: Job) -> None:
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


FORMAT = Format(
    "alist",
    "an alist",
    ("alist",),
    partial(scan_headed, Headed.ALIST),
    write,
    Holds(labels="warning", loops="refused"),
    likeness=partial(header_likeness, Headed.ALIST, convincing=2),
    known_by="an alist header that fits",
)
