"""Excel workbooks, through openpyxl."""

import datetime
import io
import warnings
import zipfile
from itertools import islice
from typing import Any

from ..._model.checks import show
from ..._model.errors import HyperdegError, InputError
from ..._model.extras import require
from ..._model.memory import require_memory
from ..._model.messages import argument
from ..tables.cells import SAMPLE, is_number, trim
from ..tables.table import Row, Table
from ..text import bomb_error, is_bomb
from .request import Request

# Excel's own limit; a damaged file can claim any row number.
_MAX_ROWS = 1 << 20
_MAX_CELLS = 1 << 26


def _text(value: Any) -> str:
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, float):
        # Excel shows 15 digits, and sums of decimals are off in the 16th.
        return str(int(value)) if value.is_integer() else f"{value:.15g}"
    return "" if value is None else trim(str(value))


def _rows(sheet: Any, request: Request, limit: int = _MAX_ROWS) -> list[Row]:
    sheet.reset_dimensions()  # some writers store wrong ones
    rows: list[Row] = []
    cells = 0
    for row in islice(sheet.iter_rows(values_only=True), limit + 1):
        rows.append(tuple(map(_text, row)))
        cells += len(row)
        if cells > _MAX_CELLS or len(rows) > _MAX_ROWS:
            raise request.error(f"sheet {show(sheet.title)}", "the sheet is too large", "save it as CSV")
    return rows


def _choose(sheets: list[Any], request: Request) -> int:
    titles = [sheet.title for sheet in sheets]
    if request.sheet is None:
        visible = [i for i, sheet in enumerate(sheets) if sheet.sheet_state == "visible"]
        tops = {
            i: [cell for row in _rows(sheets[i], request, SAMPLE) for cell in row if cell] for i in visible
        }
        found = [i for i in visible if any(is_number(cell) or cell[0] == "=" for cell in tops[i])]
        if not found:
            raise request.empty()
        found = [i for i in found if any(map(request.names_values, [titles[i], *tops[i]]))] or found
        problem = f"the {request.noun}s could be on any of the sheets {show([titles[i] for i in found])}"
    else:
        wanted = request.sheet.casefold() if isinstance(request.sheet, str) else request.sheet
        found = [i for i, title in enumerate(titles) if wanted in (i + 1, title.casefold())]
        found = found or [i for i, title in enumerate(titles) if title == str(wanted)]
        problem = f"there is no sheet {show(request.sheet)} among {show(titles)}"
    if len(found) != 1:
        raise request.error("", problem, f"pass {argument('sheet')} with its name or number")
    return found[0]


def _read(data: bytes, request: Request) -> Table:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        if not any(name.startswith("xl/") and name.endswith(".xml") for name in archive.namelist()):
            raise InputError(
                f"{request.name} is a zip archive but no .xlsx workbook; unpack it, or save as CSV"
            )
    if is_bomb(len(data), unpacked):
        raise bomb_error(request.name, "save it as CSV")
    require_memory(4 * unpacked, f"reading {request.name}", "save it as CSV")
    openpyxl = require("openpyxl", "excel", "reading an Excel workbook")

    def sheets(data_only: bool) -> Any:
        return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only).worksheets

    written = sheets(data_only=False)
    index = _choose(written, request)
    rows = _rows(written[index], request)
    # A formula that was never calculated has no value. It stays as text, so that its row cannot vanish.
    if any(cell.startswith(("=", "<openpyxl")) for row in rows for cell in row):
        values = _rows(sheets(data_only=True)[index], request)
        rows = [
            tuple(value or cell for value, cell in zip(*pair, strict=True))
            for pair in zip(values, rows, strict=True)
        ]
    return Table.of(rows, f"sheet {show(written[index].title)}, row")


def read_workbook(data: bytes, request: Request) -> Table:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl remarks on styles, which do not matter here
            return _read(data, request)
    except HyperdegError:
        raise
    except Exception as error:  # openpyxl lets through whatever zipfile, the XML parser or its own code raise
        problem = f"the workbook is damaged ({type(error).__name__}: {str(error)[:100]})"
        raise request.error("", problem, "save it again, or as CSV") from None
