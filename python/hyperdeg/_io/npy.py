"""The header of NumPy's .npy, for edges and degrees alike. Pickled objects are never loaded."""

import io
import warnings
from typing import Any

import numpy as np
from numpy.lib import format as npy_format

from .._model.errors import FileError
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
            f"{file.name}: the .npy header is damaged ({reason}); save or copy it again"
        ) from None
    file.read(head.tell())
    return header
