"""NumPy's .npy: one (m, k) array."""

import os
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.lib import format as npy_format
from numpy.typing import NDArray

from ..._model.checks import show
from ..._model.errors import FileError, InputError, warn
from ..._model.job import Job
from ..._model.memory import require_memory
from ..npy import MAGIC, read_header
from ..tables.cells import chosen_columns
from ..text import InputFile
from .batch import BATCH_MEMBERS, Batch, ReadOptions
from .format import Format, Holds
from .outgoing import Outgoing
from .sink import Sink


def least_bytes(edges: Outgoing) -> int:
    return 128 + 4 * edges.incidences


def write(edges: Outgoing, sink: Sink, job: Job) -> None:
    if edges.k is None and edges.num_edges:
        raise InputError(
            "the edges have no common size, which .npy needs; write text, hMETIS, HIF or Parquet"
        )
    if edges.is_whole and (lost := edges.num_vertices - edges.whole.span()[1]):
        warn(
            f".npy cannot record isolated vertices after the last one in an edge (here {lost}); "
            "to keep them, write hMETIS, HIF, Parquet, .txt or a folder"
        )
    header = {"descr": "<u4", "fortran_order": False, "shape": (edges.num_edges, edges.k or 0)}
    npy_format.write_array_header_1_0(sink, header)
    for batch in edges.batches(job):
        sink.write(batch.members.astype("<u4", copy=False))


def _shape(file: InputFile) -> tuple[int, int, bool, np.dtype[Any]]:
    shape, by_column, dtype = read_header(file)
    if dtype.kind not in "iuf":
        raise InputError(f"{file.name} holds values of type {dtype.name}; save the edges as integers")
    if shape == (0,):
        return 0, 0, False, dtype
    if len(shape) != 2 or min(shape) < 0 or shape[1] >= 2**32 or (shape[0] and not shape[1]):
        raise InputError(f"{file.name} has the shape {show(shape)}; save the edges as an (m, k) array")
    return int(shape[0]), int(shape[1]), by_column and min(shape) > 1, dtype


def as_members(values: NDArray[Any], name: str) -> NDArray[Any]:
    """Numbers from a binary file as native integers, checked to be whole and from 0 up."""
    if values.dtype.kind == "f":
        with np.errstate(all="ignore"):
            wide = values.astype(np.float64)
            wrong = ~((wide >= 0) & (wide < 2.0**53) & (wide == np.floor(wide)))
        native: Any = np.int64
    else:
        wrong = values < 0 if values.dtype.kind == "i" else np.zeros(0, bool)
        native = values.dtype.newbyteorder("=")
    if wrong.any():
        raise InputError(
            f"{name} holds the vertex {show(values[wrong.argmax()])}; use whole numbers from 0 up"
        )
    return values.astype(native, copy=False)


def _wrong_size(file: InputFile, m: int, k: int, short: bool) -> FileError:
    fault = "is truncated" if short else "goes on after its array"
    return FileError(
        f"{file.name} {fault}: its header promises {show(m)} edges of size {k}; write or copy it again"
    )


def _column_major(file: InputFile, m: int, k: int, dtype: np.dtype[Any]) -> Iterator[NDArray[Any]]:
    if file.size is not None and not file.gzipped:
        array: NDArray[Any] = np.memmap(os.path.expanduser(file.name), dtype, "r", file.position, (m, k), "F")
    else:
        data = file.read_all(text=False)
        if len(data) != m * k * dtype.itemsize:
            raise _wrong_size(file, m, k, len(data) < m * k * dtype.itemsize)
        array = np.frombuffer(data, dtype).reshape((m, k), order="F")
    step = max(1, BATCH_MEMBERS // k)
    return (np.array(array[start : start + step], order="C").reshape(-1) for start in range(0, m, step))


def _row_major(file: InputFile, m: int, k: int, dtype: np.dtype[Any]) -> Iterator[NDArray[Any]]:
    step = max(1, BATCH_MEMBERS // k)
    for start in range(0, m, step):
        size = min(step, m - start) * k * dtype.itemsize
        require_memory(2 * size, f"an edge of {file.name}", "use smaller edges")
        data = file.read(size)
        if len(data) < size:
            raise _wrong_size(file, m, k, True)
        yield np.frombuffer(data, dtype)
    if file.peek(1):
        raise _wrong_size(file, m, k, False)


def scan(file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    m, k, by_column, dtype = _shape(file)
    promised = file.position + m * k * dtype.itemsize
    if file.size is not None and not file.gzipped and file.size != promised:
        raise _wrong_size(file, m, k, file.size < promised)
    if not m:
        yield Batch(np.zeros(0, np.uint32), k or np.zeros(1, np.int64))
        return
    chosen = chosen_columns(options.columns or [], [""] * min(k, 1 << 16), file.name)
    for values in (_column_major if by_column else _row_major)(file, m, k, dtype):
        members = values.reshape(-1, k)[:, chosen].reshape(-1) if chosen else values
        yield Batch(as_members(members, file.name), len(chosen) if chosen else k)


FORMAT: Format = Format(
    "npy",
    "NumPy",
    ("npy",),
    scan,
    write,
    Holds(mixed_sizes="refused", labels="warning", isolated="warning if last", empty_edges="refused"),
    signature=MAGIC,
    known_by="its first bytes",
    has_columns=True,
    binary=True,
    least_bytes=least_bytes,
)
