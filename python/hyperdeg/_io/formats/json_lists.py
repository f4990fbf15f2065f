"""Edges as lists, in JSON, JSON lines or Python's print, or as records that each hold one. Read only."""

import json
import re
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np

from ..._core import formats
from ..._core.guess import Heading, called
from ..._model.checks import show
from ..._model.errors import InputError, located, message_of
from ..._model.messages import argument, place
from ..attributes import warn_left_out
from ..tables.cells import chosen_columns
from ..text import InputFile
from .batch import Batch, ReadOptions, layout_of, warn_of_no_edges
from .columns import measures
from .format import Format, Holds
from .labels import load_json, warn_of_spelling

_NESTED = rb"\[\s*[\[\](]"
_STRINGS = rb"""(?:#(?! hyperdeg)[^\r\n]*[\r\n]\s*)*[\[({]\s*(?:'[^']*'|"[^"]*")\s*[,\])}]"""
_RECORDS = rb'\[\s*\{|\{\s*"[^"]*"\s*:[^\r\n]*\}[ \t]*[\r\n]\s*\{[ \t]*"'


def from_text(text: bytes, name: str, options: ReadOptions, starts_with_vertices: bool = False) -> Batch:
    """The edges in brackets. Where the first list holds the vertices, it gives their order and is no edge."""
    try:
        lists = formats.parse_lists(text, options.job.quiet())
    except InputError as error:
        raise located(error, name) from None
    members, offsets, names = lists.rows.members, lists.rows.offsets, lists.names
    if starts_with_vertices:
        members, offsets = members[offsets[1] :], offsets[1:] - offsets[1]
    numbers: list[Any] = names
    if set(map(type, names)) <= {int} and min(numbers, default=0) >= 0 and max(numbers, default=0) < 2**63:
        if not starts_with_vertices:
            return Batch(np.array(numbers, np.int64)[members], layout_of(offsets), ids=None)
        members, numbers = np.argsort(np.argsort(numbers))[members], sorted(numbers)
    warn_of_spelling(name, numbers, options.ids)
    labels: list[Hashable] | None = None if numbers == list(range(len(numbers))) else numbers
    return Batch(members, layout_of(offsets), labels, num_vertices=len(numbers))


def from_lists(edges: list[Any], name: str, options: ReadOptions, vertices: list[Any] | None = None) -> Batch:
    """`from_text`, for lists out of a larger document."""
    if set(map(type, edges)) - {list}:
        odd = next(edge for edge in edges if type(edge) is not list)
        raise InputError(f"{name} has the edge {show(odd)}; give each edge as a list of vertices")
    text = json.dumps(edges if vertices is None else [vertices, *edges]).encode()
    try:
        return from_text(text, name, options, vertices is not None)
    except InputError as error:
        raise InputError(message_of(error).template.replace(f", {place('line 1')}", "", 1)) from None


def load_records(text: bytes, name: str) -> list[dict[str, Any]]:
    """The objects in a JSON list, or in JSON lines."""
    if text.lstrip().startswith(b"{"):
        text = b"[" + re.sub(rb"\}(?=[ \t]*[\r\n]\s*\{)", b"},", text) + b"]"
    records = load_json(text, name)
    if not isinstance(records, list) or set(map(type, records)) - {dict}:
        raise InputError(
            f"{name} is not a list of JSON objects; correct it, or name its format with {argument('format')}"
        )
    return records


def _members(records: list[dict[str, Any]], wanted: Sequence[str | int] | None, name: str) -> list[Any]:
    first = records[0] if records else {}
    keys = [key for key, value in first.items() if isinstance(value, list)]
    stems = [re.sub(r"(?i)[ _]?(id|\d+)$|(?<=source|target)s$|[^ -~]", "", key) for key in first]
    named = [list(first)[c] for c in called(stems, Heading.MEMBER)]
    if wanted:
        keys = [list(first)[c] for c in chosen_columns(wanted, list(first), name)]
    elif len(named) > 1 and not (len(keys) == 1 and keys[0].isascii() and called(keys, Heading.VERTEX)):
        # A list beside source and target holds their tags or citations.
        raise InputError(
            f"{name} has the keys {show(list(first))}; pass {argument('columns', named[:20])}, or name other "
            "keys that hold the members"
        )
    elif records and len(keys) != 1:
        raise InputError(
            f"{name} has the keys {show(list(first))}; name those of the members with {argument('columns')}"
        )
    else:
        varied = [key for key in first if measures([key]) and any(each.get(key, 1) != 1 for each in records)]
        warn_left_out(name, *measures(varied))
    edges: list[list[Any]] = [[] for _ in records]
    for key in keys:
        for number, (edge, record) in enumerate(zip(edges, records, strict=True), 1):
            if key not in record:
                raise InputError(f"{name}, record {number} has no key {show(key)}; add it")
            edge += record[key] if isinstance(record[key], list) else [record[key]]
    return edges


def scan(file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    text = file.read_all(overhead=40)
    if re.match(rb'\s*(\[\s*)?\{\s*"[^"]*"\s*:', text):
        edges = _members(load_records(text, file.name), options.columns, file.name)
        yield from_lists(edges, file.name, options)
    elif options.columns:
        raise InputError(f"{file.name} holds lists, which have no columns; leave {argument('columns')} out")
    else:
        if not text.strip():
            warn_of_no_edges(file.name)
        yield from_text(text, file.name, options)


FORMAT: Format = Format(
    "lists",
    "JSON lists",
    ("jsonl", "ndjson"),
    scan,
    holds=Holds(isolated="no", roles="no"),
    signature=b"|".join([_NESTED, _STRINGS, _RECORDS]),
    known_by='`[[`, `["`, or one JSON object a line',
    has_columns=True,
)
