"""A JSON list of edges, each a list of members, as ``json.dump`` or ``print`` leaves it. Read only."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from .._checks import show
from .._errors import InputError
from .._text import InputFile
from .batch import Batch, ReadOptions, layout_of
from .labels import load_json
from .npy import as_members


def scan(file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    edges = load_json(file.read_all(overhead=40), file.name)
    if not isinstance(edges, list) or set(map(type, edges)) - {list}:
        raise InputError(f"{file.name} is not a list of lists; give each edge as a list of vertices")
    flat = list(chain.from_iterable(edges))
    kinds = set(map(type, flat))
    if kinds - {str, int}:
        odd = next(member for member in flat if type(member) not in (str, int))
        raise InputError(f"{file.name} holds the vertex {show(odd)}; use whole numbers or strings")
    if str in kinds or max(map(abs, flat), default=0) >= 2**63:
        labels = list(dict.fromkeys(flat))
        vertex_of = dict(zip(labels, range(len(labels)), strict=True))
        members = np.fromiter(map(vertex_of.__getitem__, flat), np.int64, len(flat))
    else:
        labels, members = None, as_members(np.array(flat, np.int64), file.name)
    yield Batch(members, layout_of(np.cumsum([0, *map(len, edges)], dtype=np.int64)), labels, ids=None)
