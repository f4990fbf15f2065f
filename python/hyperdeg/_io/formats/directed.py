"""Directed edges: senders, a tab and receivers, with commas within each side; or one arc a row."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from ..._core.formats import Shape
from ..._model.checks import bad_value, show
from ..._model.job import Job
from ..._model.messages import argument
from ..attributes import DIRECTED, warn_left_out
from ..tables.cells import chosen_columns
from ..tables.table import Syntax, first_rows
from ..text import InputFile
from .batch import Batch, ReadOptions
from .dialect import Dialect, is_marked, outline, scan_table
from .edge_list import HOLDS, write_table
from .format import Format, Likeness, Start
from .header import Header, find_header
from .outgoing import Outgoing
from .printing import each
from .sink import Sink
from .sniffing import settle_ids

_MARK_END = ", directed"
_SIDES = [
    re.compile(f"({words})s?", re.I)
    for words in ("source|src|from|sender|tail", "target|dst|to|receiver|head")
]
# Three numbers whose commas neither group thousands nor start decimals.
_LIST_OF_NUMBERS = re.compile(rb"(?m)^[\d,\t]*\d,(\d\d?|\d{4,}),\d[\d,\t]*\r?$")


def _by_names(names: list[str]) -> list[int]:
    found = [[c for c, name in enumerate(names) if side.fullmatch(name)] for side in _SIDES]
    return list(chain(*found)) if list(map(len, found)) == [1, 1] else []


def likeness(start: Start) -> Likeness:
    if (
        start.options.ids == "text"
        or start.options.delimiter
        or b"\t" not in start.head
        or b"," not in start.head
    ):
        return Likeness.NONE
    rows = first_rows(start.head, Syntax(("#", "%"), "\t", keeps_quotes=True), 5000).rows
    cells = set(chain(*rows))
    lists = [cell.split(",") for cell in cells if re.fullmatch(r'[^",]+(,[^\s",][^",]*)+', cell)]
    if not lists or sum(len(row) != 2 for row in rows) > len(rows) // 4:
        return Likeness.NONE
    if _LIST_OF_NUMBERS.search(start.head):
        return Likeness.CERTAIN
    if not cells.isdisjoint(chain(*lists)):
        return Likeness.LIKELY
    return Likeness.POSSIBLE if 4 * len(lists) >= len(cells) else Likeness.NONE


def _sniff(start: Start) -> Dialect:
    name, head, _, options = start
    # Commas stand within the sides wherever another sign stands between them.
    texts = first_rows(head, Syntax(("#", "%"))).texts.values()
    signs = (
        sign for sign in "\t;|" if is_marked(head) or 2 * sum(sign in text for text in texts) > len(texts)
    )
    dialect, table = outline(
        start._replace(options=replace(options, delimiter=options.delimiter or next(signs, None)))
    )
    header = Header()
    if not dialect.marked and options.header is not False:
        if (at := table.named_header(lambda row: _by_names(list(row)))) is not None:
            header = Header(at, tuple(table.sample[at]))
        elif options.header or options.columns or not any("," in cell for cell in chain(*table.sample[1:])):
            header = find_header(table, replace(options, columns=options.columns or [1, 2]), name)
    names = [*header.names, *[""] * (max(map(len, table.rows), default=2) - len(header.names))]
    columns = chosen_columns(options.columns, names, name) if options.columns else _by_names(names)
    if options.columns and len(columns) != 2:
        raise bad_value("columns", options.columns, "give two, the senders' and then the receivers'")
    dialect = dialect.below(table, header.at).doubting(header.doubt)
    if columns and not options.columns:
        others = [column for c, column in enumerate(names) if column and c not in columns]
        warn_left_out(name, f"the columns {show(others)}" * bool(others))
        if names[columns[1]].lower().startswith("head") and columns[1] < columns[0]:
            dialect = dialect.doubting(
                "the head comes first, and was read as the receivers; if it holds the senders, pass "
                f"{argument('columns', [c + 1 for c in columns[::-1]])}, and if not, "
                f"{argument('columns', [c + 1 for c in columns])}"
            )
    dialect = replace(dialect, shape=Shape.DIRECTED, columns=columns, quotes_bind=dialect.ids == "text")
    return dialect if dialect.ids else settle_ids(dialect, start)


def scan(file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    return scan_table(_sniff(Start.of(file, options)), file, options)


def write(edges: Outgoing, sink: Sink, job: Job) -> None:
    tail = edges.role_number("tail", "a list of directed edges", DIRECTED)

    def seen_as(start: Start) -> Dialect | None:
        return _sniff(start) if likeness(start) is Likeness.CERTAIN and b'"' not in start.head else None

    write_table(edges, sink, "\t", lambda spell: each(edges, job, spell.sides, tail), seen_as, _MARK_END)


FORMAT: Format = Format(
    "directed",
    "a list of directed edges",
    ("directed",),
    scan,
    write,
    HOLDS._replace(roles="directions"),
    signature=rb'"?# hyperdeg: \w+ \w+' + _MARK_END.encode(),
    likeness=likeness,
    known_by="two lists with a tab between",
    has_columns=True,
)
