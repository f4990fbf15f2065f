"""Lists and mappings as JSON, Python, NumPy and R print them, and what they say about degrees."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from operator import itemgetter
from typing import Any, TypeAlias

import numpy as np

from ..._core import tables
from ..._model.checks import MAX_INCIDENCES, show
from ..._model.errors import InputError, located
from ..._model.job import Job
from ..._model.memory import require_memory
from ..._model.messages import argument
from ..tables.cells import interruptible, is_number
from ..tables.table import Row, Table
from .contents import Contents, by_label, from_table, histogram, numbers, row_of_numbers, without_skipped
from .request import SIZE, Request, names_counts, names_labels

Pairs: TypeAlias = tuple[Any, ...]
"""A mapping as it was written, repeated keys included. No other value is a tuple."""

_MAX_DEPTH = 32
_BYTES_PER_CHARACTER = 80
# Each remark can match in only one way, or a failed match would take exponential time.
_REMARKS = r"(?:\s|(?:#|//|```)[^\r\n]*(?![^\r\n])|/\*(?:[^*]|\*(?!/)){0,2000}\*/)"
_START = re.compile(
    rf"{_REMARKS}{{0,5000}}(?P<title>[^\d\[({{\r\n#/`\s][^\d\[({{\r\n]{{0,200}}[\r\n]\s{{0,200}})?"
    r"(?:\w{1,80} ?(?:=|<-|:) ?)?(?P<value>[\[{]|[\w.]{0,80}\()"
)
_END = re.compile(r"[\])}][;,]?\s*((#|//|```)[^\r\n]*(?![^\r\n])\s*){0,20}\Z")
_UNCLOSED = re.compile(r"""\{["']|\[[\[{(]|(\[[^\]\r\n]*|\{[^}\r\n]*)(?![^\r\n])""")
_R_PRINT = re.compile(r"(?<![^\r\n]) {0,20}\[\d+\] ")


def parse_literal(text: str, request: Request) -> Any:
    """Nested lists and `Pairs` of scalars, or None if the text is not in brackets."""
    if request.delimiter is not None:
        return None
    if _R_PRINT.match(text) and re.fullmatch(r"[\d\s.]+", flat := _R_PRINT.sub("", text)):
        return flat.split()
    if not (start := _START.match(text)):
        return None
    at = start.start("value")
    # A table may start with a label such as [a] or f(x), but then it does not also end with a bracket.
    cut_off = not start["title"] and _UNCLOSED.match(text, at)
    if not (cut_off or _END.search(text[-2000:])):
        return None
    require_memory(_BYTES_PER_CHARACTER * len(text), f"reading {request.name}", "save it as .npy")
    # The strict parser is many times faster; it cannot tell [1,200, 5] from three numbers.
    if not (", " in text and re.search(r",\d{3}", text)):
        with suppress(ValueError, RecursionError):
            return json.loads(text[at:], object_pairs_hook=tuple)
    try:
        return tables.parse_literal(text, len(text[:at].encode()), Job())
    except InputError as error:
        raise located(error, request.name) from None


def _item(i: int) -> str:
    return f"item {i + 1}"


def _is_nested(value: Any) -> bool:
    return isinstance(value, (list, tuple))


def _is_flat(values: Iterable[Any]) -> bool:
    return {list, tuple}.isdisjoint(map(type, values))


def _text(values: Any) -> list[str]:
    kinds = set(map(type, values))
    if kinds == {str}:
        return list(values)
    if kinds.isdisjoint({list, tuple, type(None)}):
        return list(interruptible(map(str, values)))
    return ["" if value is None else "[...]" if _is_nested(value) else str(value) for value in values]


def _key(key: Any) -> str:
    return f"({', '.join(_text(key))})" if _is_nested(key) else str(key)


def _from_mapping(pairs: Pairs, request: Request) -> Contents:
    keys = list(map(itemgetter(0), pairs))
    labels = _text(keys) if _is_flat(keys) else list(map(_key, keys))

    def place(i: int) -> str:
        return f"{_item(i)} ({show(labels[i])})"

    values = numbers(_text(list(map(itemgetter(1), pairs))), place, request)
    if request.quantity is SIZE and all(map(is_number, labels)):
        return histogram(numbers(labels, place, request), values)
    if request.label_column == 0 or request.quantity is SIZE:
        return without_skipped(values)
    return by_label(labels, values, _item, request)


def _from_records(records: list[Any], request: Request, index: list[Any] | None = None) -> Contents:
    header = list(dict.fromkeys(_key(key) for record in records[:100] for key, _ in record))[:1000]
    rows: list[Row] = []
    for i, record in enumerate(records):
        fields = {_key(key): value for key, value in record}
        if len(fields) < len(record):
            raise request.error(_item(i), "a key occurs twice", "remove one")
        rows.append(_text([*(index[i : i + 1] if index else []), *map(fields.get, header)]))
    return from_table(Table.of(rows, "item", header=[""] * bool(index) + header), request)


def _from_fields(pairs: Pairs, request: Request, depth: int) -> Contents:
    """A mapping that holds lists or mappings: named columns, a record a vertex, or a wrapper."""
    fields = {_key(key): value for key, value in pairs if _is_nested(value)}
    if len(fields) < sum(_is_nested(value) for _, value in pairs):
        raise request.error("", "a key occurs twice", "remove one")
    if {"data", "index"} <= fields.keys() and len(fields["data"]) == len(fields["index"]):  # pandas' "split"
        data = [row if type(row) is list else [row] for row in fields["data"]]
        rows: list[Row] = [_text([label, *row]) for label, row in zip(fields["index"], data, strict=True)]
        return from_table(
            Table.of(rows, "item", header=["", *_text(fields.get("columns", [request.noun]))]), request
        )
    if request.roles is not None and set(map(type, fields.values())) == {list}:
        return _from_columns(fields, request)
    named = [key for key in fields if request.is_values(key) and request.column is None]
    named = named or [key for key in fields if request.names_values(key)]
    if not named and all(type(value) is tuple for _, value in pairs):
        records = list(fields.values())
        if any(request.names_values(_key(key)) for key, _ in records[0]):
            return _from_records(records, request, list(fields))
    named = named or [key for key in fields if key in ("data", "values")]
    if not named and len(fields) < len(pairs):
        return _from_mapping(pairs, request)  # which refuses the list among the numbers
    named = named or list(fields)
    if len(named) > 1:
        problem = f"the {request.noun}s could be under any of the keys {show(named)}"
        raise request.error("", problem, f"pass {argument('column')} with the key")
    values = fields[named[0]]
    beside = {
        key: other
        for key, other in fields.items()
        if key != named[0] and (names_labels(key) or names_counts(key) or key == request.label_column)
    }
    if not beside or request.label_column == 0 or (request.quantity is SIZE and type(values) is tuple):
        return from_literal(values, request, depth + 1)
    return _from_columns({**beside, named[0]: values}, request)


def _from_columns(columns: dict[str, Any], request: Request) -> Contents:
    *_, values = columns.values()
    cells = []
    for key, column in columns.items():
        if len(column) != len(values) or type(column) is not type(values):
            problem = f"{show(key)} has {len(column)} items for {len(values)} {request.noun}s"
            raise request.error("", problem, f"correct it, or pass {argument('label_column', 0)}")
        if type(column) is tuple:
            by_key = {_key(row): cell for row, cell in column}
            column = [by_key.get(_key(row)) for row, _ in values]
        cells.append(_text(column))
    return from_table(Table.of(list(zip(*cells, strict=True)), "item", header=list(columns)), request)


def from_literal(value: Any, request: Request, depth: int = 0) -> Contents:
    if depth > _MAX_DEPTH:
        raise request.error("", f"brackets are nested over {_MAX_DEPTH} deep", "use a flat list")
    if isinstance(value, tuple) and value:
        if _is_flat(map(itemgetter(1), value)):
            return _from_mapping(value, request)
        return _from_fields(value, request, depth)
    if _is_flat(value):
        if set(map(type, value)) == {int} and min(value) >= 0 and max(value) <= MAX_INCIDENCES:
            return np.array(value, np.int64)
        cells = _text(value)
        if "..." in cells:
            problem = "'...' shows that the list was shortened for printing"
            raise request.error(_item(cells.index("...")), problem, "save all of it, as with numpy.savetxt")
        return row_of_numbers(cells, _item, request)
    kinds = set(map(type, value))
    if kinds == {tuple}:
        return _from_records(value, request)
    if kinds == {list}:
        return from_table(Table.of([_text(row) for row in value], "item"), request)
    odd = next(i for i, item in enumerate(value) if type(item) is not type(value[0]))
    raise request.error(_item(odd), "lists, mappings and single values are mixed", "use a flat list")
