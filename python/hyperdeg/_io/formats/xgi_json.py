"""The JSON of xgi-data and of XGI's ``to_hypergraph_dict``: ``edge-dict`` has the members. Read only."""

from collections.abc import Iterator

from ..._model.errors import InputError
from ..text import InputFile
from .batch import Batch, ReadOptions, warn_left_out
from .format import Format
from .json_lists import from_lists
from .labels import load_json


def scan(file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    # The keys of node-data are text, so the members must be too.
    document = load_json(file.read_all(overhead=40), file.name, parse_int=str)
    parts = document if isinstance(document, dict) else {}
    edges, nodes, attributes = parts.get("edge-dict"), parts.get("node-data", {}), parts.get("edge-data", {})
    if not (isinstance(edges, dict) and isinstance(nodes, dict) and isinstance(attributes, dict)):
        raise InputError(f"{file.name} is not XGI's JSON: it needs the object edge-dict; write it again")
    weights = (about.get("weight", 1) for about in attributes.values() if isinstance(about, dict))
    warn_left_out(file.name, any(weight not in (1, "1") for weight in weights))
    yield from_lists(list(edges.values()), file.name, options, list(nodes))


FORMAT = Format(
    "xgi",
    "XGI's JSON",
    (),
    scan,
    signature=rb'\{\s*(?:"type"\s*:\s*"\w+"\s*,\s*)?"(?:hypergraph-data|node-data|edge-data|edge-dict)"\s*:',
    known_by="`hypergraph-data` or `edge-dict`",
)
