"""The formats, and the choice between them by name and content."""

import os
import re

from ..._core.guess import foreign
from ..._model.checks import show
from ..._model.errors import InputError, warn
from ..._model.messages import argument, place
from ..tables.table import first_rows
from ..text import InputFile
from . import (
    directed,
    edge_list,
    headed,
    hif,
    incidences,
    json_lists,
    library_json,
    matrix,
    mtx,
    npy,
    parquet,
    parts,
    repositories,
    simplices,
)
from .batch import ReadOptions
from .dialect import Dialect, is_marked
from .format import Format, Likeness, Start, suffix_of

# Of two that fit a file equally, the first is taken.
_ALL = [npy.FORMAT, *edge_list.FORMATS, parquet.FORMAT, *headed.FORMATS, mtx.FORMAT, *matrix.FORMATS]
_ALL += [incidences.FORMAT, directed.FORMAT, *parts.FORMATS, *repositories.FORMATS, edge_list.LFR]
_ALL += [simplices.FORMAT, *library_json.FORMATS, json_lists.FORMAT, hif.FORMAT]
FORMATS: dict[str, Format] = {entry.name: entry for entry in _ALL}
WRITABLE: list[str] = [name for name, entry in FORMATS.items() if entry.write]
_BY_SUFFIX = {suffix: entry for entry in reversed(FORMATS.values()) for suffix in entry.suffixes}
# Edge lists go by these too.
_VAGUE_SUFFIXES = ("graph", "u")


def named(name: object) -> tuple[Format, bool]:
    """The format that the user asked for, and whether it is to be gzipped."""
    key = name.lower().lstrip(".") if isinstance(name, str) else ""
    bare = key.removesuffix(".gz")
    if not (entry := FORMATS.get(bare) or _BY_SUFFIX.get(bare)):
        raise InputError(f"the format {show(name)} is unknown; use one of {', '.join(FORMATS)}")
    return entry, bare != key


def by_name(path: str) -> Format | None:
    base = os.path.basename(path)
    telling = (entry for entry in FORMATS.values() if entry.file_name and entry.file_name.fullmatch(base))
    return next(telling, None) or _BY_SUFFIX.get(suffix_of(path))


def _by_signature(start: bytes) -> Format | None:
    return next(
        (entry for entry in FORMATS.values() if entry.signature and re.match(entry.signature, start)), None
    )


def _likeliest(start: Start) -> tuple[Likeness, Format]:
    return max(((entry.likeness(start), entry) for entry in FORMATS.values()), key=lambda pair: pair[0])


def is_plain_edge_list(start: Start) -> bool:
    """Whether no other format has any claim to this text."""
    return not (
        _by_signature(start.head) or foreign(start.head, start.is_all, "", False) or _likeliest(start)[0]
    )


def _has_rows_alike(start: Start) -> bool:
    """Whether a file has no sign of a header that counts its lines."""
    rows = first_rows(start.head, Dialect().syntax).sample
    return len(rows) > 1 and (len(set(map(len, rows))) == 1 or not all(map(str.isdecimal, rows[0])))


def detect(file: InputFile, options: ReadOptions) -> Format:
    """The format of a file. Content that leaves no doubt overrules the name, and no guess is silent."""
    # Without its zeros and its byte-order mark, the ASCII in UTF-16 is ASCII.
    opening = (raw := file.peek(1 << 20)).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")
    # With ids or columns, the user says that it is a table, whatever it looks like.
    is_table = options.ids or is_marked(opening) or (options.columns and not opening.startswith(b"%"))
    if not is_table and (what := foreign(opening, len(raw) < 1 << 20, file.suffix, bool(options.format))):
        raise InputError(f"{place(file.name)} {what}")
    if entry := named(options.format)[0] if options.format else _by_signature(opening[: 1 << 16]):
        return entry
    hint, is_vague = by_name(file.name), suffix_of(file.name) in _VAGUE_SUFFIXES
    plain = hint if hint in edge_list.FORMATS else FORMATS["txt"]
    if hint and hint is not plain and not is_vague:
        return hint
    if is_marked(opening):
        return plain
    start = Start.of(file, options)
    likeness, entry = _likeliest(start)
    if hint and is_vague:
        if hint.likeness(start) or not (options.columns or _has_rows_alike(start)):
            return hint
        warn(
            f"{file.name} is named like {hint.title} but does not fit it, and was read as an edge list; pass "
            f"{argument('format', 'txt')} if it is one, or {argument('format', hint.name)} to learn why not"
        )
        return plain
    if likeness is Likeness.CERTAIN:
        return entry
    if not likeness or options.columns:
        return plain
    other, usual = argument("format", entry.name), argument("format", plain.name)
    choice = f"pass {other} if it is, or {usual} for an edge list"
    if likeness is Likeness.LIKELY:
        warn(f"{file.name} looks like {entry.title} ({entry.known_by}), and was read so; {choice}")
        return entry
    warn(f"{file.name} was read as an edge list, but may be {entry.title}; {choice}")
    return plain
