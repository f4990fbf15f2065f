"""NumPy's .npy files."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._model.checks import whole_numbers
from ..._model.memory import require_memory
from ..npy import read_header
from ..text import InputFile
from .contents import Contents, from_table
from .request import Request
from .table import Table


def _load(file: InputFile, request: Request) -> NDArray[Any]:
    shape, fortran_order, dtype = read_header(file)
    data = file.read_all(text=False)
    kinds = {dtype[name].kind for name in dtype.names} if dtype.names else {dtype.kind}
    if not kinds <= set("iufUS") or not dtype.itemsize:
        raise request.error("", f"the array has the type {str(dtype)[:100]}", "save an array of integers")
    count, stored = math.prod(shape), len(data)
    if min(shape, default=0) < 0 or count * dtype.itemsize != stored:
        problem = f"the header promises the shape {shape}, but {stored:,} bytes follow"
        raise request.error("", problem, "save or copy the file again")
    lengths = [length for length in shape if length != 1] if count else [0]
    if len(lengths) > (1 if dtype.names else 2):
        raise request.error("", f"the array has the shape {shape}", "save a flat array")
    array = np.frombuffer(data, dtype, count)
    return array.reshape(lengths or [1], order="F" if fortran_order else "C")


def _text(column: NDArray[Any], request: Request) -> list[str]:
    try:
        return list(map(str, column.astype(str).tolist()))
    except (ValueError, SystemError):  # NumPy does not check the characters of an array that it is given
        raise request.error("", "the array holds invalid text", "save its labels as str") from None


def read_array(file: InputFile, request: Request) -> Contents:
    array = _load(file, request)
    if array.ndim == 1 and array.dtype.kind in "iuf" and request.missing is None:
        require_memory(24 * array.size, f"reading {request.name}", "use a Degrees histogram")
        values = whole_numbers(
            array, request.noun, lambda i: f"{request.name}, index {i}: the {request.noun}"
        )
        return values if values.flags.writeable else values.copy()
    names = list(array.dtype.names or [])
    require_memory(300 * array.size * max(1, len(names)), f"reading {request.name}", "save a flat array")
    columns = [array[name] for name in names] or (list(array.T) if array.ndim == 2 else [array])
    rows = zip(*(_text(column, request) for column in columns), strict=True)
    return from_table(Table(list(rows), lambda i: f"index {i}", names or None), request)
