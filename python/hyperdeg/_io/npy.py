"""NumPy's .npy, for edges, degrees and communities alike. Pickled objects are never loaded."""

import io
import math
import warnings
from typing import Any

import numpy as np
from numpy.lib import format as npy_format
from numpy.typing import NDArray

from .._model.errors import FileError, InputError
from .._model.messages import place
from .text import InputFile

MAGIC = b"\x93NUMPY"


def read_header(file: InputFile) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    """The shape, whether the array is stored column by column, and the type. Leaves ``file`` at the data."""
    head = io.BytesIO(file.peek(1 << 14))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            old = npy_format.read_magic(head) == (1, 0)
            header = (npy_format.read_array_header_1_0 if old else npy_format.read_array_header_2_0)(head)
    except Exception as error:  # NumPy passes on whatever Python's own parser raises.
        reason = str(error).partition("\n")[0][:200]
        raise FileError(
            f"{place(file.name)}: the .npy header is damaged ({reason}); save or copy it again"
        ) from None
    file.read(head.tell())
    return header


def read_array(file: InputFile, kinds: str) -> NDArray[Any]:
    """The whole array, whose values or fields must be of these kinds of NumPy."""
    shape, by_column, dtype = read_header(file)
    data, name = file.read_all(text=False), place(file.name)
    if not dtype.itemsize or any(
        each[0].kind not in kinds for each in (dtype.fields or {"": (dtype,)}).values()
    ):
        raise InputError(f"{name}: the array has the type {str(dtype)[:100]}; save an array of integers")
    if min(shape, default=0) < 0 or math.prod(shape) * dtype.itemsize != len(data) or len(shape) > 32:
        raise InputError(
            f"{name}: the header promises the shape {shape}, but {len(data):,} bytes follow; "
            "save or copy it again"
        )
    return np.frombuffer(data, dtype).reshape(shape if data else 0, order="F" if by_column else "C")
