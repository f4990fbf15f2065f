"""Writing one file."""

from typing import Any

from ..._model.job import Job
from .format import Format, suffix_of
from .outgoing import Outgoing
from .sink import Sink, compressed, name_of, opened_sink


def write_file(
    edges: Outgoing, destination: Any, entry: Format, gzipped: bool, job: Job, checksum: bool = False
) -> Sink:
    """Write to a path, "-" or an open file. The result knows the size of what was stored."""
    assert entry.write is not None
    size = 0 if gzipped else entry.least_bytes(edges)
    with (
        opened_sink(destination, size, binary=entry.binary or gzipped, checksum=checksum) as stored,
        compressed(stored, gzipped) as sink,
    ):
        sink.suffix = suffix_of(name_of(destination))
        entry.write(edges, sink, job)
    return stored
