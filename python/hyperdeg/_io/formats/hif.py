"""The Hypergraph Interchange Format, version 0.1.0: JSON with one record an incidence."""

import json
import re
from collections.abc import Hashable, Iterable, Iterator
from itertools import repeat
from typing import Any

import numpy as np

from ..._core import __version__
from ..._core.formats import Formatter, parse_hif, spell_columns
from ..._model.checks import counted
from ..._model.communities import named_communities
from ..._model.errors import InputError, warn
from ..._model.job import Job
from ..attributes import DIRECTED, Attributes, warn_left_out
from ..text import InputFile
from .batch import BATCH_MEMBERS, Batch, ReadOptions
from .format import Format, Holds
from .labels import load_json, storable, warn_of_spelling
from .outgoing import Outgoing
from .partition import spelled_communities
from .printing import Piece, Record, pairs
from .sink import Sink

_encode = json.JSONEncoder(ensure_ascii=False).encode


def least_bytes(edges: Outgoing) -> int:
    return edges.least_text_bytes() + 22 * edges.incidences + 13 * (edges.num_vertices + edges.num_edges)


def _records(key: str, ids: Any, weights: Any, communities: Any = None) -> Piece:
    """Each after a comma. XGI looks for a weight only among the attributes."""
    columns = [] if weights is None else [', "weight": ', weights, ', "attrs": {"weight": ', weights]
    if communities is not None:
        columns += [', "community": ' if columns else ', "attrs": {"community": ', communities]
    return spell_columns(f',\n{{"{key}": ', ids, *columns, "}}" if columns else "}")


def _nodes(edges: Outgoing, labels: list[str] | None) -> Iterator[Piece]:
    weights = edges.per_vertex("vertex_weights")
    communities = spelled_communities(edges, lambda names: list(map(_encode, names)))
    for start, stop in edges.ranges():
        ids = np.arange(start, stop, dtype=np.int64) if labels is None else labels[start:stop]
        yield _records("node", ids, next(weights, None), next(communities, None))


def _edges(edges: Outgoing, job: Job) -> Iterator[Piece]:
    first, m = 0, edges.num_edges
    weighted = (batch.edge_weights for batch in edges.batches(job.quiet()))
    for weights in repeat(None, -(-m // BATCH_MEMBERS)) if edges.weight_type is None else weighted:
        stop = min(m, first + (BATCH_MEMBERS if weights is None else len(weights)))
        yield _records("edge", np.arange(first, stop, dtype=np.int64), weights)
        first = stop


def _ascii(values: Iterable[Any]) -> list[str]:
    """As JSON. Another tool's text may hold half a surrogate pair, which only an escape can spell."""
    return list(map(json.dumps, values))


def write(edges: Outgoing, sink: Sink, job: Job) -> None:
    labels = None if edges.labels is None else list(map(_encode, storable(edges.labels)))
    roles, like, names = edges.role_names or (), edges.like, None
    directed = sorted(roles) == sorted(DIRECTED)
    about: dict[str, Any] = {"release": __version__, "seed": edges.seed}
    about |= {"roles": roles} if roles and not directed else {}
    about |= {"composition": edges.composition} if edges.composition else {}
    metadata = {"hyperdeg": None, **(like.whole if like else {})} | {"hyperdeg": about}
    sink.write(
        f'{{\n"network-type": "{"un" * (not directed)}directed",\n"metadata": {json.dumps(metadata)}'.encode()
    )
    lists: dict[str, Iterable[Piece]] = {"nodes": _nodes(edges, labels), "edges": _edges(edges, job)}
    if like:
        nodes = (like.nodes.get(node, {"node": node}) for node in edges.labels or range(edges.num_vertices))
        lists["nodes"] = [spell_columns(",\n", _ascii(nodes))]
        lists["edges"], names = [spell_columns(",\n", _ascii(like.edges.values()))], _ascii(like.edges)
    after = ', "direction": %s}' if directed else ', "attrs": {"role": %s}}'
    record = Record(',\n{"edge": ', ', "node": ', [after % _encode(role) for role in roles] or ["}"], True)
    lists["incidences"] = pairs(edges, Formatter(labels, 0), record, 0, job, names)
    for key, records in lists.items():
        sink.write(f',\n"{key}": ['.encode())
        sink.writelines(piece if index else piece[1:] for index, piece in enumerate(filter(len, records)))
        sink.write(b"\n]")
    sink.write(b"\n}\n")


def hif_records(text: bytes, name: str) -> Attributes:
    """The records of the nodes and edges of a file that was read, in that order of the edges."""
    document = load_json(text, name, parse_constant=lambda word: None)
    found: dict[str, dict[Any, Any]] = {"node": {}, "edge": {}}
    for key, records in found.items():
        for record in document.get(f"{key}s", ()):
            merged = records.setdefault(record[key], {})
            attributes = {**merged.get("attrs", {}), **record.get("attrs", {})}
            merged.update(
                {k: v for k, v in record.items() if v is not None}
                | ({"attrs": attributes} if attributes else {})
            )
    for record in document["incidences"]:
        found["edge"].setdefault(record["edge"], {"edge": record["edge"]})
    described = any(record.get("attrs", {}).keys() - {"role"} for record in document["incidences"])
    warn_left_out(name, "attributes of incidences" * described)
    return Attributes(found["node"], found["edge"], document.get("metadata", {}))


def scan(file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    # An edge's incidences may stand anywhere in the file, so none is complete before its end.
    text = file.read_all(overhead=8)
    try:
        hif = parse_hif(text, options.job.quiet())
    except InputError as error:
        reason = str(error) if len(str(error)) < 300 else f"{str(error)[:150]}...{str(error)[-100:]}"
        raise InputError(f"{file.name} is not valid HIF: {reason}; correct it, or copy it again") from None
    planted = re.search(rb'"hyperdeg":\s*\{[^{}]*"composition":\s*"(strict|majority)"', text[: 1 << 16])
    if options.keep_hif:
        options.keep_hif(text)
    del text
    nodes: list[Any] = hif.nodes
    if not hif.ours:
        warn_of_spelling(file.name, nodes, options.ids)
    warn_left_out(file.name, *(what for what in hif.left_out if what != "times" or not options.keep_hif))
    if hif.simplicial:
        warn(f"{file.name} is a simplicial complex; only the faces that it lists were read, as edges")
    numbers, communities = hif.community_numbers, None  # They count from 1, and 0 is no community.
    if without := int((numbers == 0).sum()):
        warn(f"{file.name} gives no community to {counted(without, 'node')}, so the others' were left out")
    elif len(numbers):
        communities = named_communities(numbers - np.uint32(1), hif.community_names)
    labels: list[Hashable] | None = None if nodes == list(range(len(nodes))) else nodes
    composition = planted[1].decode() if planted and communities is not None else None
    yield Batch.of(
        hif.rows, labels=labels, num_vertices=len(nodes), communities=communities, composition=composition
    )


FORMAT: Format = Format(
    "hif",
    "HIF",
    ("hif", "json"),
    scan,
    write,
    Holds(weights="yes", roles="yes"),
    signature=rb'\{\s*"[^"]*"\s*:',
    known_by="any other JSON object",
    least_bytes=least_bytes,
)
