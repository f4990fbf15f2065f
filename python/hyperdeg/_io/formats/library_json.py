"""The JSON of xgi-data, XGI's ``to_hypergraph_dict`` and hypergraphx's ``save_hypergraph``. Read only."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from ..._model.errors import InputError
from ..attributes import DIRECTED, Attributes, column, modelled, warn_left_out
from ..text import InputFile
from .batch import Batch, ReadOptions, layout_of
from .format import Format, Holds
from .json_lists import from_lists, load_records
from .labels import load_json

# The first releases of hypergraphx wrote each record as a string of JSON.
_QUOTED = rb'\[\s*"\{\\"type\\"'
_PLAIN = rb'\[\s*\{\s*(?:"hypergraph_(?:type|metadata)"|"type"\s*:\s*"node"\s*,\s*"(?:idx|name)")\s*:'


def _described(batch: Batch, about: Attributes, name: str, *left_out: str) -> Batch:
    """With the communities and weights among the attributes."""
    keys = {"time": "times", "timestamp": "times", "layer": "layers"}
    found = {
        what: 0 for key, what in keys.items() if any(v is not None for v in column(about.edges.values(), key))
    }
    warn_left_out(name, *left_out, *found)
    return replace(batch, **modelled(about, batch.labels or range(batch.num_vertices), name))


def _scan_xgi(file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    # The keys of node-data are text, so the members must be too.
    document = load_json(text := file.read_all(overhead=40), file.name, parse_int=str)
    parts = document if isinstance(document, dict) else {}
    edges, nodes, records = parts.get("edge-dict"), parts.get("node-data", {}), parts.get("edge-data", {})
    if not (isinstance(edges, dict) and isinstance(nodes, dict) and isinstance(records, dict)):
        raise InputError(f"{file.name} is not XGI's JSON: it needs the object edge-dict; write it again")
    if b'"weight"' in text or b'"community"' in text:
        nodes, records = (load_json(text, file.name).get(key, {}) for key in ("node-data", "edge-data"))
    batch = from_lists(list(edges.values()), file.name, options, list(nodes))
    # XGI merges the tail and the head in this layout.
    lost = "directions (which its HIF would keep)" * (parts.get("type") == "dihypergraph")
    yield _described(batch, Attributes(nodes, {edge: records.get(edge) for edge in edges}), file.name, lost)


def _scan_hypergraphx(file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    text = file.read_all(overhead=40)
    if re.match(_QUOTED, text.lstrip()):
        text = f"[{','.join(map(str, load_json(text, file.name)))}]".encode(errors="replace")
    records = load_records(text, file.name)
    nodes, listed = (
        [record for record in records if record.get("type") == kind] for kind in ("node", "edge")
    )
    # Early releases call both "name".
    names = [record.get("idx", record.get("name")) for record in nodes]
    edges: list[Any] = [record.get("interaction", record.get("name")) for record in listed]
    directed = bool(records) and records[0].get("hypergraph_type") == "DirectedHypergraph"
    if directed and not all(isinstance(edge, list) and len(edge) == 2 for edge in edges):
        raise InputError(f"{file.name} has a directed edge that is not two lists; write it again")
    batch = from_lists(list(chain(*edges)) if directed else edges, file.name, options, names)
    if directed:
        roles = np.resize(np.arange(2, dtype=np.uint8), batch.num_edges).repeat(np.diff(batch.offsets))
        batch = replace(batch, layout=layout_of(batch.offsets[::2].copy()), roles=roles, role_names=DIRECTED)
    of_nodes, of_edges = ([record.get("metadata", record) for record in each] for each in (nodes, listed))
    yield _described(
        batch, Attributes(dict(zip(names, of_nodes, strict=True)), dict(enumerate(of_edges))), file.name
    )


XGI = Format(
    "xgi",
    "XGI's JSON",
    (),
    _scan_xgi,
    holds=Holds(weights="yes"),
    signature=rb'\{\s*(?:"type"\s*:\s*"\w+"\s*,\s*)?"(?:hypergraph-data|node-data|edge-data|edge-dict)"\s*:',
    known_by="`hypergraph-data` or `edge-dict`",
)
HYPERGRAPHX = Format(
    "hypergraphx",
    "hypergraphx's JSON",
    (),
    _scan_hypergraphx,
    holds=Holds(weights="yes", roles="directions"),
    signature=b"|".join([_PLAIN, _QUOTED]),
    known_by="`hypergraph_type`",
)
FORMATS: list[Format] = [XGI, HYPERGRAPHX]
