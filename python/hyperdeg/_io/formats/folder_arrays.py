"""The communities and the weights of the vertices in a folder of parts, written piece by piece."""

import hashlib
import os
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.lib import format as npy_format
from numpy.typing import NDArray

from ..text import opened
from .atomic import atomic_file
from .labels import to_json
from .outgoing import Outgoing, little_endian
from .partition import numbered

# Their keys stand among the manifest's parameters, where releases that do not know them pass over them.
OF_VERTICES = {name: f"stored_{name}_sha256" for name in ("communities", "vertex_weights")}


class Values(NamedTuple):
    """A number a vertex in ``_NAME.npy``. Unless they stand for themselves, they index ``_NAME.json``."""

    pieces: Callable[[], Iterable[NDArray[Any]]]
    names: bytes = b""

    @classmethod
    def of(cls, edges: Outgoing) -> dict[str, "Values"]:
        found = (
            {"vertex_weights": cls(lambda: edges.per_vertex("vertex_weights"))}
            if edges.has("vertex_weights")
            else {}
        )
        if edges.has("communities"):
            pieces, names = numbered(edges)
            found["communities"] = cls(pieces, b"" if names is None else to_json(names))
        return found

    def digest(self) -> str:
        digest, kind = hashlib.sha256(), "u"
        for piece in self.pieces():
            digest.update(little_endian(piece).data)
            kind = piece.dtype.kind
        digest.update(self.names + kind.encode() * (kind != "u"))
        return digest.hexdigest()

    def save(self, folder: str, name: str, n: int) -> None:
        if self.names:
            with atomic_file(os.path.join(folder, f"_{name}.json"), len(self.names)) as file:
                file.write(self.names)
        dtype = little_endian(next(iter(self.pieces()), np.zeros(0, np.uint32))).dtype
        with atomic_file(os.path.join(folder, f"_{name}.npy"), n * dtype.itemsize) as file:
            npy_format.write_array_header_1_0(
                file, {"descr": dtype.str, "fortran_order": False, "shape": (n,)}
            )
            file.writelines(little_endian(piece).data for piece in self.pieces())


def load(folder: str, name: str, digest: object, n: int) -> tuple[NDArray[Any], bytes] | None:
    """The numbers, which stay on the disk, and the names; None if they are missing or damaged."""
    names = b""
    if os.path.isfile(path := os.path.join(folder, f"_{name}.json")):
        with opened(path) as file:
            names = file.read_all(text=False)
    try:
        numbers = np.asarray(npy_format.open_memmap(os.path.join(folder, f"_{name}.npy"), "r"))  # type: ignore[no-untyped-call, unused-ignore]
    except Exception:  # NumPy has no one error for a damaged header.
        return None
    fits = numbers.dtype.str in ("<u4", "<i8", "<f8") and numbers.shape == (n,)
    return (numbers, names) if fits and Values(lambda: [numbers], names).digest() == digest else None
