"""Text with a row a line."""

import re
from dataclasses import replace

from ..._model.messages import argument, given
from ..tables.cells import is_number
from ..tables.delimiters import DELIMITERS, SPELLED, declared, table_delimiter
from ..tables.table import ONE_COLUMN, Syntax, Table, all_rows, first_rows
from .request import Request

_MARKS = ("#", "%", "//", "```")


def _is_one_number(line: str) -> bool:
    """1,000 and 3,0 are likely one degree, but 1,5 and 100,100,100,100 are not."""
    return is_number(line) and not re.search(r"\d,(?!0+\s*$|\d{3})\d|(\d[, ]\d+.*){3}", line[:100])


def _refuse_hidden_rows(table: Table, request: Request) -> None:
    """#python,3 may be a hashtag and its degree as well as a row that was switched off."""

    def widths(rows: Table) -> set[int]:
        return {len(row) for row in rows.sample if any(map(is_number, row))}

    usual, warned = widths(replace(table, rows=table.rows[::-1])) if table.comments else set(), False
    for line, text in table.comments.items():
        mark = next(filter(text.startswith, _MARKS))
        own = widths(first_rows(text.encode(), Syntax((), table.delimiter)))
        spaced = text.lstrip(mark).startswith(" ")
        if not own or (not own & usual and (usual or spaced)) or (spaced and table.delimiter in (None, ":")):
            continue
        problem = f"{given(text)} may be a comment or a label and its {request.noun}"
        way_out = f"pass {argument('comment', 'none')} to read it, or {argument('comment', mark)} to skip it"
        if not spaced:
            raise request.error(f"line {line}", problem, way_out)
        if not warned:
            request.warn(f"line {line}", f"{problem}, and was skipped; {way_out}")
        warned = True


def read_table(text: bytes, request: Request) -> Table:
    marks = {None: _MARKS, "none": ()}.get(request.comment, [str(request.comment)])
    syntax = declared(text, Syntax(marks, has_values=True), request.delimiter)
    top, spaced = first_rows(text, syntax), text.replace("\xa0".encode(), b" ")
    if syntax.delimiter == ONE_COLUMN:
        # Where every line starts with #, they may all be hashtags.
        seen = syntax if re.search(r"\d", "".join(top.texts.values())) else syntax._replace(marks=())
        grouping = SPELLED.get(request.thousands or "", request.thousands)
        sign = table_delimiter(
            spaced,
            seen,
            is_number,
            _is_one_number,
            request.is_values,
            signs=DELIMITERS + ":",
            grouping=grouping,
        )
        syntax, line = syntax._replace(delimiter=sign), top.rows[0][0] if len(top.rows) == 1 else ""
        mixed = sign == "," and re.fullmatch(r"\d[\d, ]*", line) and ", " in line
        if mixed and (number := re.search(r"(?<!\d)\d{1,3},\d{3}(?!\d)", line)):
            way_out = f"write it in one piece, or pass {argument('delimiter', ',')}"
            raise request.error(top.place(0), f"{given(number[0])} may be one number or two", way_out)
    if syntax.delimiter == ONE_COLUMN and b'""' in text:  # how pandas tells an empty degree from an empty row
        text = re.sub(rb'(?<![^\r\n])""(?![^\r\n])', b"NA", text)
    table = all_rows(text if syntax.delimiter else spaced, syntax, request.name)
    if request.comment is None:
        _refuse_hidden_rows(table, request)
    return table
