"""METIS graphs: the header ``n m``, then the neighbours of each vertex, counted from 1."""

from functools import partial

from ..._core.formats import Headed
from ..._model.errors import InputError
from ..._model.job import Job
from .format import Format, Holds
from .labels import warn_if_dropped
from .outgoing import Outgoing
from .parsing import header_likeness, scan_headed
from .printing import transposed, write_lists
from .sink import Sink


def write(edges: Outgoing, sink: Sink, job: Job) -> None:
    if edges.num_edges and edges.k != 2:
        raise InputError("METIS holds only graphs, whose edges all have size 2; write hMETIS")
    neighbours = transposed(edges, "METIS", job, neighbours=True)[1]
    warn_if_dropped(edges, "METIS", 1)
    sink.write(b"%d %d\n" % (edges.num_vertices, edges.num_edges))
    write_lists(neighbours, 1, 0, sink, job)


FORMAT = Format(
    "metis",
    "a METIS graph",
    ("graph", "metis"),
    partial(scan_headed, Headed.METIS),
    write,
    Holds(mixed_sizes="k = 2 only", labels="warning", empty_edges="refused", loops="refused"),
    # Every edge must stand at both its ends, so fewer edges are convincing.
    likeness=partial(header_likeness, Headed.METIS, convincing=4),
    known_by="a METIS header that fits",
)
