"""The JSON of hypergraphx's ``save_hypergraph``: a record for each node and each edge. Read only."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

from ..text import InputFile
from .batch import Batch, ReadOptions, warn_left_out
from .format import Format
from .json_lists import from_lists, load_records
from .labels import load_json

# The first releases wrote each record as a string of JSON.
_QUOTED = rb'\[\s*"\{\\"type\\"'
_PLAIN = rb'\[\s*\{\s*(?:"hypergraph_(?:type|metadata)"|"type"\s*:\s*"node"\s*,\s*"(?:idx|name)")\s*:'


def _weight(record: dict[str, Any]) -> Any:
    about = record.get("metadata")
    return (about if isinstance(about, dict) else record).get("weight", 1)


def _is_directed(edge: Any) -> bool:
    return isinstance(edge, list) and list(map(type, edge)) == [list, list]


def scan(file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    text = file.read_all(overhead=40)
    if re.match(_QUOTED, text.lstrip()):
        text = f"[{','.join(map(str, load_json(text, file.name)))}]".encode(errors="replace")
    records = load_records(text, file.name)
    # Early releases call both "name".
    nodes = [record.get("idx", record.get("name")) for record in records if record.get("type") == "node"]
    listed = [record for record in records if record.get("type") == "edge"]
    edges: list[Any] = [record.get("interaction", record.get("name")) for record in listed]
    directed = bool(records) and records[0].get("hypergraph_type") == "DirectedHypergraph"
    warn_left_out(file.name, any(_weight(record) != 1 for record in listed), directed)
    if directed:
        edges = [list(chain(*edge)) if _is_directed(edge) else edge for edge in edges]
    yield from_lists(edges, file.name, options, nodes)


FORMAT = Format(
    "hypergraphx",
    "hypergraphx's JSON",
    (),
    scan,
    signature=b"|".join([_PLAIN, _QUOTED]),
    known_by="`hypergraph_type`",
)
