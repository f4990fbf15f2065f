"""The Hypergraph Interchange Format, version 0.1.0: JSON with one record an incidence."""

import json
from collections.abc import Hashable, Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._core import __version__, formats
from ..._model.checks import counted
from ..._model.communities import named_communities
from ..._model.errors import InputError, warn
from ..._model.job import Job
from ..text import InputFile
from .batch import BATCH_MEMBERS, Batch, ReadOptions, layout_of, warn_left_out
from .format import Format
from .labels import storable, warn_of_spelling
from .outgoing import Outgoing
from .partition import numbered
from .printing import Piece, Record, pairs
from .sink import Sink

_OPENING = b'{\n"network-type": "undirected",\n"metadata": {"hyperdeg": '
_INCIDENCE = Record(',\n{"edge": ', ', "node": ', "}", edge_first=True)
_encode = json.JSONEncoder(ensure_ascii=False).encode


def least_bytes(edges: Outgoing) -> int:
    return edges.least_text_bytes() + 22 * edges.incidences + 13 * (edges.num_vertices + edges.num_edges)


def _records(key: str, count: int, formatter: formats.Formatter, job: Job) -> Iterator[Piece]:
    """A record for each of ``count`` ids, each after a comma."""
    for start in range(0, count, BATCH_MEMBERS):
        ids = np.arange(start, min(start + BATCH_MEMBERS, count)).astype(np.uint32)
        for lines in formatter.lines(Batch(ids, 1), " ", 0, job.quiet()):
            opening = b',\n{"%s": ' % key.encode()
            yield opening + lines[:-1].tobytes().replace(b"\n", b"}" + opening) + b"}"


def _described_nodes(
    edges: Outgoing, communities: Any, nodes: formats.Formatter, job: Job
) -> Iterator[Piece]:
    """A record for each node with its community, each after a comma."""
    numbers, names = numbered(communities, edges.num_vertices)
    formatter = formats.Formatter(None if names is None else list(map(_encode, names)), 0)
    for start in range(0, len(numbers), BATCH_MEMBERS):
        part = numbers[start : start + BATCH_MEMBERS]
        columns = (
            b"".join(piece.data for piece in spelling.lines(Batch(ids, 1), " ", 0, job.quiet())).splitlines()
            for spelling, ids in (
                (nodes, np.arange(len(part), dtype=np.uint32) + np.uint32(start)),
                (formatter, part),
            )
        )
        yield b"".join(
            map(b',\n{"node": %s, "attrs": {"community": %s}}'.__mod__, zip(*columns, strict=True))
        )


def _write_list(sink: Sink, key: bytes, records: Iterable[Piece]) -> None:
    sink.write(b',\n"%s": [' % key)
    for index, piece in enumerate(filter(len, records)):
        sink.write(piece if index else piece[1:])
    sink.write(b"\n]")


def write(edges: Outgoing, sink: Sink, job: Job) -> None:
    nodes = formats.Formatter(None if edges.labels is None else list(map(_encode, storable(edges.labels))), 0)
    sink.write(_OPENING + json.dumps({"release": __version__, "seed": edges.seed}).encode() + b"}")
    if (communities := edges.communities()) is None:
        _write_list(sink, b"nodes", _records("node", edges.num_vertices, nodes, job))
    else:
        _write_list(sink, b"nodes", _described_nodes(edges, communities, nodes, job))
    _write_list(sink, b"edges", _records("edge", edges.num_edges, formats.Formatter(None, 0), job))
    _write_list(sink, b"incidences", pairs(edges, nodes, _INCIDENCE, 0, job))
    sink.write(b"\n}\n")


def _communities(numbers: NDArray[np.uint32], names: list[Any], file: str) -> NDArray[Any] | None:
    """``numbers`` count the names from 1, and are 0 for a node that has no community."""
    if without := int((numbers == 0).sum()):
        warn(f"{file} gives no community to {counted(without, 'node')}, so those of the others were left out")
    return named_communities(numbers - np.uint32(1), names) if names and not without else None


def scan(file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    # An edge's incidences may stand anywhere in the file, so none is complete before its end.
    text = file.read_all(overhead=8)
    try:
        hif = formats.parse_hif(text, options.job.quiet())
    except InputError as error:
        reason = str(error) if len(str(error)) < 300 else f"{str(error)[:150]}...{str(error)[-100:]}"
        raise InputError(f"{file.name} is not valid HIF: {reason}; correct it, or copy it again") from None
    members, names = hif.rows.members, hif.nodes
    communities = _communities(hif.community_numbers, hif.community_names, file.name)
    # XGI keeps our metadata but not our order of the nodes, so only our own layout vouches for that.
    ours = hif.ours or text.startswith(_OPENING)
    # We list every node, so one more is someone else's.
    if not ours or text.count(b'\n{"node": ') != len(names):
        warn_of_spelling(file.name, names, options.ids)
    del text
    warn_left_out(file.name, hif.weighted, hif.directed)
    if hif.simplicial:
        warn(f"{file.name} is a simplicial complex; only the faces that it lists were read, as edges")
    nodes: list[Any] = names
    if not ours and set(map(type, nodes)) == {int}:
        # Other tools list numbered nodes in any order.
        order = sorted(range(len(nodes)), key=nodes.__getitem__)
        members, nodes = np.argsort(order)[members], sorted(nodes)
        communities = None if communities is None else communities[order]
    labels: list[Hashable] | None = None if nodes == list(range(len(nodes))) else nodes
    yield Batch(
        members, layout_of(hif.rows.offsets), labels, num_vertices=len(nodes), communities=communities
    )


FORMAT = Format(
    "hif",
    "HIF",
    ("hif", "json"),
    scan,
    write,
    signature=rb'\{\s*"[^"]*"\s*:',
    known_by="any other JSON object",
    least_bytes=least_bytes,
)
