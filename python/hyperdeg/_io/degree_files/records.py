"""What a parsed list or mapping says about degrees."""

from collections.abc import Iterable
from operator import itemgetter
from typing import Any

import numpy as np

from ..._model.checks import MAX_INCIDENCES, show
from ..cells import interruptible, is_number
from .cells import numbers, row_of_numbers, without_skipped
from .contents import Contents, by_label, from_table, histogram
from .literals import MAX_DEPTH, Pairs
from .request import SIZE, Request, names_counts, names_labels, option
from .table import Row, Table


def _item(i: int) -> str:
    return f"item {i + 1}"


def _is_flat(values: Iterable[Any]) -> bool:
    return {list, Pairs}.isdisjoint(map(type, values))


def _text(values: list[Any]) -> list[str]:
    kinds = set(map(type, values))
    if kinds == {str}:
        return values
    if kinds.isdisjoint({list, Pairs, type(None)}):
        return list(interruptible(map(str, values)))
    return ["" if value is None else "[...]" if isinstance(value, list) else str(value) for value in values]


def _key(key: Any) -> str:
    return f"({', '.join(_text(key))})" if isinstance(key, list) else str(key)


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
    return from_table(Table(rows, _item, [""] * bool(index) + header), request)


def _from_fields(pairs: Pairs, request: Request, depth: int) -> Contents:
    """A mapping that holds lists or mappings: named columns, a record a vertex, or a wrapper."""
    fields = {_key(key): value for key, value in pairs if isinstance(value, list)}
    if len(fields) < sum(isinstance(value, list) for _, value in pairs):
        raise request.error("", "a key occurs twice", "remove one")
    if {"data", "index"} <= fields.keys() and len(fields["data"]) == len(fields["index"]):  # pandas' "split"
        data = [row if type(row) is list else [row] for row in fields["data"]]
        rows: list[Row] = [_text([label, *row]) for label, row in zip(fields["index"], data, strict=True)]
        return from_table(Table(rows, _item, ["", *_text(fields.get("columns", [request.noun]))]), request)
    named = [key for key in fields if request.is_values(key) and request.column is None]
    named = named or [key for key in fields if request.names_values(key)]
    if not named and all(type(value) is Pairs for _, value in pairs):
        records = list(fields.values())
        if any(request.names_values(_key(key)) for key, _ in records[0]):
            return _from_records(records, request, list(fields))
    named = named or [key for key in fields if key in ("data", "values")]
    if not named and len(fields) < len(pairs):
        return _from_mapping(pairs, request)  # which refuses the list among the numbers
    named = named or list(fields)
    if len(named) > 1:
        problem = f"the {request.noun}s could be under any of the keys {show(named)}"
        raise request.error("", problem, f"pass {option('column')} with the key")
    values = fields[named[0]]
    beside = {
        key: other
        for key, other in fields.items()
        if key != named[0] and (names_labels(key) or names_counts(key) or key == request.label_column)
    }
    if not beside or request.label_column == 0 or (request.quantity is SIZE and type(values) is Pairs):
        return from_literal(values, request, depth + 1)
    return _from_columns({**beside, named[0]: values}, request)


def _from_columns(columns: dict[str, Any], request: Request) -> Contents:
    *_, values = columns.values()
    cells = []
    for key, column in columns.items():
        if len(column) != len(values) or type(column) is not type(values):
            problem = f"{show(key)} has {len(column)} items for {len(values)} {request.noun}s"
            raise request.error("", problem, f"correct it, or pass {option('label_column', 0)}")
        if type(column) is Pairs:
            by_key = {_key(row): cell for row, cell in column}
            column = [by_key.get(_key(row)) for row, _ in values]
        cells.append(_text(column))
    return from_table(Table(list(zip(*cells, strict=True)), _item, list(columns)), request)


def from_literal(value: Any, request: Request, depth: int = 0) -> Contents:
    if depth > MAX_DEPTH:
        raise request.error("", f"brackets are nested over {MAX_DEPTH} deep", "use a flat list")
    if isinstance(value, Pairs) and value:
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
    if kinds == {Pairs}:
        return _from_records(value, request)
    if kinds == {list}:
        return from_table(Table([_text(list(row)) for row in value], _item), request)
    odd = next(i for i, item in enumerate(value) if type(item) is not type(value[0]))
    raise request.error(_item(odd), "lists, mappings and single values are mixed", "use a flat list")
