"""Which column holds the degrees, and which the labels."""

import re
from dataclasses import replace
from typing import NamedTuple

from ..._model.checks import show
from ..._model.messages import argument
from ..tables.cells import REMARKS, SAMPLE, chosen_columns, is_missing, is_number
from ..tables.delimiters import DELIMITERS
from ..tables.table import Table
from .request import FOR_ROLES, SIZE, Request, names_counts, names_labels, names_shares

# What pandas and R call the column of row numbers, also after it was read and saved again.
_ROW_NUMBERS = re.compile(r"|unnamed: \d+|x|\.\.\.1|index|#|no\.?|nr\.?|row", re.IGNORECASE)


class Columns(NamedTuple):
    values: int
    labels: int | None = None
    counts: int | None = None
    """In a histogram, how often each value occurs."""


class _Judge:
    def __init__(self, table: Table, width: int, request: Request) -> None:
        self.table, self.request, self.width = table, request, width
        self.names = [*table.header, *[""] * width][:width]
        self.samples = list(map(replace(table, rows=table.rows[:SAMPLE]).column, range(width)))
        self.used = [c for c in range(width) if any(self.samples[c]) and not self._numbers_rows(c)]
        self.numeric = [c for c in self.used if self._is_numeric(c)]

    def _is_numeric(self, c: int) -> bool:
        cells = [cell for cell in self.samples[c] if not is_missing(cell)]
        return 2 * sum(map(is_number, cells)) >= len(cells) > 0

    def _numbers_rows(self, c: int) -> bool:
        if not self.table.header or c == self.width - 1 or not _ROW_NUMBERS.fullmatch(self.names[c]):
            return False
        start = int(self.samples[c][0] == "1")
        return all("".join(row[c : c + 1]) == str(i) for i, row in enumerate(self.table.rows, start))

    def describe(self, columns: list[int]) -> str:
        shown = [f"{c + 1} ({show(self.names[c] or self.samples[c][0])})" for c in columns[:6]]
        return ", ".join(shown + ["..."] * (len(columns) > 6))

    def chosen(self, wanted: str | int, option: str) -> int:
        return chosen_columns([wanted], self.names, self.request.name, option)[0]

    def values(self, labels: int | None) -> int:
        request = self.request
        if request.column is not None:
            return self.chosen(request.column, "column")
        free = [c for c in range(self.width) if c != labels]
        numeric = [c for c in self.numeric if c != labels]
        unlike_labels = [c for c in numeric if not names_labels(self.names[c])]
        if self.table.header and not self.names[0] and len(unlike_labels) > 1:
            unlike_labels = [c for c in unlike_labels if c]
        found = (
            [c for c in free if request.is_values(self.names[c])]
            or [c for c in numeric if request.names_values(self.names[c])]
            or unlike_labels
            or (numeric if len(self.used) == 1 else [])
            or [c for c in self.used if c != labels][-1:]
            or free[-1:]
        )
        if len(found) != 1:
            raise request.error(
                self.table.place(0),
                f"the {request.noun}s could be in any of the columns {self.describe(found or [0])}",
                f"pass {argument('column')} with its name or number if each row is a vertex, head them "
                f"{request.noun},count if they are a histogram, or put [ ] around a list of several lines"
                + FOR_ROLES,
            )
        return found[0]

    def _is_remark(self, c: int, values: int) -> bool:
        """Whether a column is headed as notes, or follows the degrees with repeats or with no counts."""
        name, cells = self.names[c], self.samples[c]
        if not name or names_labels(name):
            return False
        if c > values and c not in self.numeric and names_counts(name):
            return True
        return bool(REMARKS.fullmatch(name)) or (c > values and 2 * len(set(cells)) <= len(cells))

    def doubt_distribution(self, values: int) -> None:
        """Values that each occur once, beside other numbers, may be a histogram or a distribution."""
        request, cells = self.request, self.samples[values]
        if len(set(cells)) < len(cells):
            return
        own = f"pass {argument('column', values + 1)} if each row has the {request.noun} of one"
        for c in (c for c in self.used if c != values):
            numbers = [cell.rstrip(" %").replace(",", ".") for cell in self.samples[c]]
            if not all(re.fullmatch(r"\d*\.?\d+([eE][-+]?\d+)?", cell) for cell in numbers):
                continue
            sums_to_one = abs(sum(map(float, numbers)) - 1) < 0.02 and not all(map(str.isdecimal, numbers))
            if names_shares(self.names[c]) or sums_to_one or self.samples[c][0].endswith("%"):
                raise request.error(
                    self.table.place(0),
                    f"column {self.describe([c])} makes this a distribution, not {request.noun}s",
                    f"turn its shares into whole numbers under the heading count, or {own}",
                )
            if all(map(str.isdecimal, numbers)):
                problem = f"column {self.describe([c])} was left out; if it counts each {request.noun}"
                request.warn(self.table.place(0), f"{problem}, head it count, or else {own}")
                return

    def doubt_lost_counts(self, values: int) -> None:
        """Without its counts, a histogram looks like one vertex of each degree."""
        request, names = self.request, list(self.names)
        if self.width == 1:  # Rows that end early show no delimiter, so the header is in one piece.
            parts = re.split(f"[{DELIMITERS}]", names[0])
            parts = [part.strip(' "') for part in (parts if len(parts) > 1 else names[0].split())]
            names = parts if len(parts) > 1 and request.is_values(parts[0]) else names
        lost = []
        for c, name in enumerate(names):
            is_empty = c >= self.width or all(map(is_missing, self.samples[c]))
            if c == values or c in self.numeric:
                continue
            # "nodes,degree" lists vertices, and so does "degree,nodes" above text.
            counts = (is_empty and c > values) if names_labels(name) else (is_empty or c > values)
            if counts and (names_counts(name) or (is_empty and names_shares(name))):
                lost.append(c)
            elif not is_empty and c in self.used and not self._is_remark(c, values):
                return  # The rows have labels.
        if not lost or any(names_labels(names[c]) for c in self.numeric if c != values):
            return
        place = self.table.place(0)
        problem = f"column {lost[0] + 1} ({show(names[lost[0]])}) has no number"
        way_out = (
            f"fill in how often each {request.noun} occurs, or pass {argument('column', values + 1)} "
            f"if each row has the {request.noun} of one"
        )
        if len(set(self.samples[values])) == len(self.samples[values]):
            raise request.error(place, problem, way_out)
        request.warn(place, f"{problem}, and was left out; {way_out}")

    def labels(self, values: int) -> int | None:
        others = [c for c in self.used if c != values and not self._is_remark(c, values)]
        text = [c for c in others if c not in self.numeric and not all(map(is_missing, self.samples[c]))]
        found = (
            [c for c in others if names_labels(self.names[c])]
            or [c for c in text[:1] if c == 0 and self.table.header and not self.names[0]]
            or text
            or [c for c in others[:1] if c < values]
        )
        if len(found) > 1:
            found = [c for c in found if len(set(self.samples[c]) - {""}) == len(self.samples[c])] or found
            found = [c for c in found if c in text] or found
        if len(found) > 1:
            raise self.request.error(
                self.table.place(0),
                f"the labels could be in any of the columns {self.describe(found)}",
                f"pass {argument('label_column')} with its name or number, or 0 for none",
            )
        return found[0] if found else None


def find_columns(table: Table, width: int, request: Request) -> Columns:
    """What the options say, else the header, else the contents; an error where they leave a choice."""
    columns = _Judge(table, width, request)
    labels = columns.chosen(request.label_column, "label_column") if request.label_column else None
    values = columns.values(labels)
    if labels == values:
        raise request.error("", f"column {values + 1} is given for both labels and degrees", "change one")
    if request.label_column is not None:
        return Columns(values, labels)
    others = [c for c in columns.used if c != values and not REMARKS.fullmatch(columns.names[c])]
    counts = [c for c in others if c in columns.numeric and names_counts(columns.names[c])]
    # "nodes,degree" lists vertices, and "degree,nodes" counts them.
    counts = [c for c in counts if c > values or not names_labels(columns.names[c])]
    if counts and all(
        c in columns.numeric and not names_labels(columns.names[c]) for c in {*others} - {*counts}
    ):
        return Columns(values, counts=counts[0] if request.column is None else None)
    if request.column is None:
        columns.doubt_lost_counts(values)
    labels = columns.labels(values)
    if request.column is None and (labels is None or names_shares(columns.names[labels])):
        columns.doubt_distribution(values)
    return Columns(values, None if request.quantity is SIZE else labels)


def role_columns(table: Table, width: int, request: Request) -> list[Columns]:
    """The degrees in each role, all with the same labels."""
    judge = _Judge(table, width, request)
    labels = judge.chosen(request.label_column, "label_column") if request.label_column else None
    others = (labels, 0 if names_labels(judge.names[0]) else None)
    headed = [c for c in judge.numeric if judge.names[c] and c not in others]
    if not (roles := chosen_columns(request.roles or (), judge.names, request.name, "roles") or headed):
        raise request.no_roles()
    judge.used = [c for c in judge.used if c not in roles]
    return [Columns(c, judge.labels(min(roles)) if request.label_column is None else labels) for c in roles]
