"""Directed edges: senders, a tab and receivers, with commas within each side; or one arc a row."""

import re
from collections.abc import Iterator
from dataclasses import replace

from ..._core.formats import Shape
from ..._core.guess import Heading, Rival
from ..._model.checks import bad_value, show
from ..._model.job import Job
from ..._model.messages import argument
from ..attributes import DIRECTED, warn_left_out
from ..tables.cells import chosen_columns
from ..tables.table import Syntax, first_rows
from ..text import InputFile
from .batch import Batch, ReadOptions
from .columns import Header, by_names, find_header
from .dialect import Dialect, is_marked, outline, scan_table
from .edge_list import HOLDS, write_table
from .format import Format, Likeness, Start
from .outgoing import Outgoing
from .printing import each
from .sink import Sink
from .sniffing import settle_ids

_MARK_END = ", directed"
_SIDES = Heading.TAIL, Heading.HEAD
# Three numbers whose commas neither group thousands nor start decimals.
_LIST_OF_NUMBERS = re.compile(rb"(?m)^[\d,\t]*\d,(\d\d?|\d{4,}),\d[\d,\t]*\r?$")


def likeness(start: Start) -> Likeness:
    if start.options.delimiter or not all(map(start.head.count, b"\t,")):
        return Likeness.NONE
    table = first_rows(start.head, Syntax(("#", "%"), "\t", keeps_quotes=True), 5000)
    found = start.likeness(Rival.DIRECTED, table)
    if start.options.ids == "text":
        return min(found, Likeness.POSSIBLE)
    return Likeness.CERTAIN if found and _LIST_OF_NUMBERS.search(start.head) else found


def _sniff(start: Start) -> Dialect:
    name, head, _, options = start
    # Commas stand within the sides wherever another sign stands between them.
    texts = first_rows(head, Syntax(("#", "%"))).texts.values()
    signs = [
        sign for sign in "\t;|" if is_marked(head) or 2 * sum(sign in text for text in texts) > len(texts)
    ]
    delimiter = options.delimiter or next(iter(signs), None)
    dialect, table = outline(start._replace(options=replace(options, delimiter=delimiter)))
    header = Header() if dialect.marked else find_header(table, options, name, *_SIDES)
    # An edge with no senders looks like the header above an index.
    is_edge = (header.has_index and len(header.names) == 2) or "," in "".join(header.names)
    header = Header() if is_edge and not (options.header or by_names(header.names, *_SIDES)) else header
    names = header.padded(max(map(len, table.rows), default=2))
    columns = chosen_columns(options.columns, names, name) if options.columns else by_names(names, *_SIDES)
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
        seen = _sniff(start) if likeness(start) is Likeness.CERTAIN and b'"' not in start.head else None
        return seen if seen and not seen.skip_lines else None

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
