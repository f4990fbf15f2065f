"""NumPy's .npy files."""

from typing import Any

from numpy.typing import NDArray

from ..._model.checks import whole_numbers
from ..._model.memory import require_memory
from ..tables.cells import trim
from ..tables.table import Table
from .contents import Contents, from_table
from .request import Request


def _text(column: NDArray[Any], request: Request) -> list[str]:
    try:
        return list(map(trim, column.astype(str).tolist()))
    except (ValueError, SystemError):  # NumPy does not check the characters of an array that it is given
        raise request.error("", "the array holds invalid text", "save its labels as str") from None


def from_array(array: NDArray[Any], request: Request) -> Contents:
    array = array.reshape([length for length in array.shape if length != 1] or [1])
    if array.ndim > (1 if array.dtype.names else 2):
        raise request.error("", f"the array has the shape {array.shape}", "save a flat array")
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
    return from_table(Table.of(list(rows), "index", 0, names), request)
