"""Feeding a text file to one of the core's parsers."""

from collections.abc import Callable, Iterator

from ..._core import formats
from ..._model.checks import bad_value
from ..._model.errors import FileError, InputError, located, message_of, warn
from ..._model.memory import require_memory
from ..._model.messages import place
from ..attributes import warn_left_out
from ..text import InputFile
from .batch import Batch, ReadOptions
from .format import DELIMITER_OF, TEXT_SUFFIXES, Likeness, Start, suffix_of

# With fewer edges than this, an edge list may well fit a header by chance.
_CONVINCING_EDGES = 10


def parsed(
    reader: formats.Reader, file: InputFile, options: ReadOptions, prepare: Callable[[bytes], bytes] = bytes
) -> Iterator[Batch]:
    """The edges that each piece of the file completes, and at last those that waited for its end."""
    for piece in file.whole_lines():
        # Rust would abort without room.
        require_memory(24 * len(piece), f"parsing {file.name}", "free some, or break its longest lines")
        try:
            rows = reader.feed(prepare(piece), options.job.quiet())
        except InputError as error:
            raise located(error, file.name) from None
        require_memory(32 * reader.waiting, f"gathering the edges of {file.name}", "free some, or use hMETIS")
        if len(rows.offsets) > 1 or rows.vertex_weights is not None:
            yield Batch.of(rows, num_vertices=reader.vertices, first_id=reader.first_id)
    try:
        rows = reader.finish(options.job.quiet())
    except InputError as error:
        raise FileError(f"{place(file.name)} {message_of(error).template}") from None
    warn_left_out(file.name, *reader.left_out)
    if reader.doubt:
        warn(f"{place(file.name)}, {reader.doubt}")
    yield Batch.of(rows, num_vertices=reader.vertices, first_id=reader.first_id)


def scan_headed(format: formats.Headed, file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    """For a format whose first line counts what follows."""
    return parsed(formats.Reader.headed(format), file, options)


def is_transposed(options: ReadOptions) -> bool:
    """Whether the edges come first, in a format that has the vertices first."""
    if options.columns not in (None, [1, 2], [2, 1]):
        way_out = "use [1, 2] if the vertices come first, as rows or bits, or [2, 1] if the edges do"
        raise bad_value("columns", options.columns, way_out)
    return options.columns == [2, 1]


def header_likeness(format: formats.Headed, start: Start, convincing: int = _CONVINCING_EDGES) -> Likeness:
    """Whether the lines of a file bear out its first, as the header of ``format``."""
    edges = formats.promised_edges(format, start.head, start.is_all)
    # A header of two numbers with nothing below it is more likely an edge.
    is_edge = len(start.head.split()) == 2 and (
        format == formats.Headed.HMETIS or start.head.count(b"\n") < 2
    )
    if edges is None or (not edges and (is_edge or start.options.ids or not start.is_all)):
        return Likeness.NONE
    is_named_as_text = suffix_of(start.name) in (*TEXT_SUFFIXES, *DELIMITER_OF)
    return Likeness.LIKELY if edges >= (convincing if is_named_as_text else 1) else Likeness.POSSIBLE
