"""Feeding a text file to one of the core's parsers."""

from collections.abc import Callable, Iterator

from ..._core import formats
from ..._model.errors import FileError, InputError, located, message_of, warn
from ..._model.memory import require_memory
from ..._model.messages import place
from ..text import InputFile
from .batch import Batch, ReadOptions, layout_of, lines_of, warn_left_out
from .format import DELIMITER_OF, TEXT_SUFFIXES, Likeness, Start, suffix_of

# With fewer edges than this, an edge list may well fit a header by chance.
_CONVINCING_EDGES = 10


def parsed(
    reader: formats.Reader, file: InputFile, options: ReadOptions, prepare: Callable[[bytes], bytes] = bytes
) -> Iterator[Batch]:
    """The edges that each piece of the file completes, and at last those that waited for its end."""
    for piece in lines_of(file):
        try:
            rows = reader.feed(prepare(piece), options.job.quiet())
        except InputError as error:
            raise located(error, file.name) from None
        require_memory(32 * reader.waiting, f"gathering the edges of {file.name}", "free some, or use hMETIS")
        if len(rows.offsets) > 1:
            yield Batch(
                rows.members, layout_of(rows.offsets), num_vertices=reader.vertices, first_id=reader.first_id
            )
    try:
        rows = reader.finish(options.job.quiet())
    except InputError as error:
        raise FileError(f"{place(file.name)} {message_of(error).template}") from None
    warn_left_out(file.name, reader.weighted)
    if reader.doubt:
        warn(f"{place(file.name)}, {reader.doubt}")
    yield Batch(rows.members, layout_of(rows.offsets), num_vertices=reader.vertices, first_id=reader.first_id)


def scan_headed(format: formats.Headed, file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    """For a format whose first line counts what follows."""
    return parsed(formats.Reader.headed(format), file, options)


def header_likeness(format: formats.Headed, start: Start, convincing: int = _CONVINCING_EDGES) -> Likeness:
    """Whether the lines of a file bear out its first, as the header of ``format``."""
    edges = formats.promised_edges(format, start.head, start.is_all)
    is_named_as_text = suffix_of(start.name) in (*TEXT_SUFFIXES, *DELIMITER_OF)
    if edges >= (convincing if is_named_as_text else 1):
        return Likeness.LIKELY
    return Likeness.POSSIBLE if edges else Likeness.NONE
