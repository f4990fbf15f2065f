"""Text with a row a line: finding its comments, and the table among them."""

import re

from ..._model.checks import show
from ..cells import ERROR_CELL, SAMPLE, filled, is_number
from ..delimiters import (
    DECLARED_DELIMITER,
    DELIMITERS,
    ONE_COLUMN,
    SPELLED,
    split,
    split_line,
    table_delimiter,
)
from .request import Request, line_at, option
from .table import Row, Table

_LINE_START = r"(?<![^\r\n])"


def _is_one_number(line: str) -> bool:
    """1,000 and 3,0 are likely one degree, but 1,5 and 100,100,100,100 are not."""
    return is_number(line) and not re.search(r"\d,(?!0+\s*$|\d{3})\d|(\d[, ]\d+.*){3}", line[:100])


def _cut_comments(text: str, request: Request) -> tuple[str, list[tuple[int, str, str]]]:
    """The text with its comments blanked, and the offset, mark and text of those that fill a line."""
    if request.comment == "none":
        return text, []
    marks = [request.comment] if request.comment else ["#", "%", "//", "```"]
    if not any(mark in text for mark in marks):
        return text, []
    mark, comments = "|".join(map(re.escape, marks)), []
    pattern = (
        r'(?<![^\r\n,;\t |:])"[^"]*(?:""[^"]*)*"'
        rf"|{_LINE_START}[ \t]*(?!{ERROR_CELL})(?P<mark>{mark})(?P<line>[^\r\n]*)"
        rf"|(?<=\d)(?P<end>[ \t]{{1,80}}(?:{mark})(?:[ \t][^\r\n]*|[^\r\n\d,;\t]*(?![^\r\n])))"
    )

    def blank(match: re.Match[str]) -> str:
        if match["mark"]:
            comments.append((match.start(), match["mark"], match["line"]))
        # "Flat 2 # 5,3" is a label and a degree, and "3 %" is no degree.
        kept = match["end"] and re.search(r"[,;\t|] ?\d+$|^\s*%\s*$", match["end"])
        return match[0] if match.lastgroup is None or kept else " " * bool(match["mark"])

    return re.sub(pattern, blank, text), comments


def _refuse_hidden_rows(
    text: str, comments: list[tuple[int, str, str]], rows: list[Row], delimiter: str, request: Request
) -> None:
    """#python,3 may be a hashtag and its degree as well as a row that was switched off."""

    def width(row: Row) -> int:
        return len(filled(row[:SAMPLE])) * any(map(is_number, row[:SAMPLE]))

    widths = set(map(width, rows[-SAMPLE:] if comments else [])) - {0}
    warned = False
    for offset, mark, line in comments:
        own, spaced = width(split_line(mark + line, delimiter)), line.lstrip(mark).startswith(" ")
        if not own or (own not in widths and (widths or spaced)) or (spaced and delimiter in " :"):
            continue
        problem = f"{show(mark + line)} may be a comment or a label and its {request.noun}"
        way_out = f"pass {option('comment', 'none')} to read it, or {option('comment', mark)} to skip it"
        if not spaced:
            raise request.error(line_at(text, offset), problem, way_out)
        if not warned:
            request.warn(line_at(text, offset), f"{problem}, and was skipped; {way_out}")
        warned = True


def read_table(text: str, request: Request) -> Table:
    delimiter = SPELLED.get(request.delimiter or "", request.delimiter)
    if declared := DECLARED_DELIMITER.match(text):
        text, delimiter = text[declared.end() :], delimiter or declared[1]
    body, comments = _cut_comments(text, request)
    if delimiter is None:
        # Where every line starts with #, they may all be hashtags.
        delimiter = table_delimiter(
            body if re.search(r"\d", body) else text,
            is_number,
            _is_one_number,
            request.is_values,
            signs=DELIMITERS + ":",
            grouping=SPELLED.get(request.thousands or "", request.thousands),
        )
        mixed = delimiter == "," and re.fullmatch(r"\d[\d, ]*", body.strip()) and ", " in body
        if mixed and (number := re.search(r"(?<!\d)\d{1,3},\d{3}(?!\d)", body)):
            problem = f"{number[0]!r} may be one number or two"
            way_out = f"write it in one piece, or pass {option('delimiter', ',')}"
            raise request.error(line_at(body, number.start()), problem, way_out)
    if delimiter == ONE_COLUMN and '""' in body:  # how pandas tells an empty degree from an empty row
        body = re.sub(rf'{_LINE_START}""(?![^\r\n])', "NA", body)
    rows = split(
        body, delimiter, request.name, request.advice(f"close its quote, or pass {option('delimiter')}")
    )
    if request.comment is None:
        _refuse_hidden_rows(text, comments, rows, delimiter, request)
    start = len(body) - len(body.lstrip())
    above = comments[: body.count(" ", 0, start)]
    given = list(rows)

    def place(i: int) -> str:
        before = "".join(" ".join(row) + " \n" for row in given[:i])  # a quoted label may hold line ends
        return line_at(before, len(before))

    remarks = [split_line(line.strip(), delimiter) for _, _, line in above[-1:]]
    return Table(rows, place, None, remarks, delimiter in ", " and body[start : start + 1] != '"')
