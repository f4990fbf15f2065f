"""The tables of public repositories: KONECT's ``out.*`` files, and gene sets as GMT. Read only."""

from collections.abc import Iterator

from ..._core.formats import Shape
from ..._core.guess import Rival
from ..._model.checks import bad_value
from ..tables.cells import chosen_columns
from ..tables.table import Syntax, first_rows
from ..text import InputFile
from .batch import Batch, ReadOptions
from .dialect import Dialect, scan_table
from .format import Format, Holds, Likeness, Start

_GMT_SYNTAX = Syntax(("#",), "\t")


def _scan_konect(file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    if len(columns := chosen_columns(options.columns or [], [""] * 4, file.name)) not in (0, 2):
        raise bad_value("columns", options.columns, "give two: the ends, or the vertex and its edge")
    return scan_table(Dialect(Shape.KONECT, columns=columns, ids=options.ids), file, options)


def _gmt_likeness(start: Start) -> Likeness:
    return (
        Likeness.NONE if start.options.ids else start.likeness(Rival.GMT, first_rows(start.head, _GMT_SYNTAX))
    )


KONECT = Format(
    "konect",
    "KONECT",
    ("konect",),
    _scan_konect,
    holds=Holds(labels="numbers", isolated="no", empty_edges="no"),
    signature=rb"%[ \t]*(?:bip|sym|asym)[ \t]+\w*(?:weighted|positive|signed|dynamic|posedge)",
    known_by="`% bip`, `% sym`, `% asym`",
    has_columns=True,
)
GMT = Format(
    "gmt",
    "a list of gene sets",
    ("gmt",),
    lambda file, options: scan_table(Dialect(Shape.GMT, ids="text"), file, options),
    holds=Holds(isolated="no", loops="no", roles="no"),
    likeness=_gmt_likeness,
    known_by="a link or nothing after each name",
)
FORMATS: list[Format] = [KONECT, GMT]
