"""Benson's pair: NAME-nverts.txt has each edge's size, NAME-simplices.txt all their members. Read only."""

import os
import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..._core import formats
from ..._model.errors import FileError, InputError
from ..._model.memory import require_memory
from ..._model.messages import argument
from ..text import InputFile, opened
from .batch import Batch, ReadOptions, layout_of
from .dialect import Dialect
from .format import Format, Holds
from .parsing import parsed

_NAME = re.compile(r"(|.*[-_.])(nverts|simplices)((?:\.txt)?)(?:\.gz)?", re.IGNORECASE)


def _partner(path: str) -> tuple[str, bool]:
    """The other file of the pair, gzipped or not, and whether that one has the sizes."""
    folder, base = os.path.split(os.path.expanduser(path))
    if not (match := _NAME.fullmatch(base)):
        raise InputError(f"{path} is not one of a pair; name them NAME-nverts.txt and NAME-simplices.txt")
    has_sizes = match[2].lower() == "simplices"
    wanted = match[1] + ("nverts" if has_sizes else "simplices") + match[3]
    for name in (wanted, wanted + ".gz", wanted.upper()):
        if os.path.exists(other := os.path.join(folder, name)):
            return other, has_sizes
    raise FileError(
        f"{path} is half of a pair, and {wanted} is not beside it; put it there or, if this is an edge list, "
        f"rename it or pass {argument('format', 'txt')}"
    )


def _numbers(file: InputFile, options: ReadOptions) -> Iterator[NDArray[np.int64]]:
    return (batch.members for batch in parsed(formats.Reader.table(Dialect()), file, options))


def _join(sizes_file: InputFile, members_file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    def mismatch(which: str) -> FileError:
        return FileError(
            f"{members_file.name} has {which} vertices than the sizes in {sizes_file.name} add up to; "
            "one is truncated, or they are no pair"
        )

    pieces, held = _numbers(members_file, options), np.zeros(0, np.int64)
    for sizes in _numbers(sizes_file, options):
        if sizes.max(initial=0) >= 2**32:
            raise InputError(f"{sizes_file.name} claims an edge of size {sizes.max()}; use sizes below 2**32")
        offsets = np.concatenate([[0], np.cumsum(sizes)])
        while len(offsets) > 1:
            parts, have = [held], len(held)
            while have < offsets[1] - offsets[0]:
                if (piece := next(pieces, None)) is None:
                    raise mismatch("fewer")
                parts.append(piece)
                have += len(piece)
                require_memory(8 * have, f"an edge of {members_file.name}", "use smaller edges")
            held = np.concatenate(parts)
            complete = int(np.searchsorted(offsets, offsets[0] + have, side="right")) - 1
            ends, offsets = offsets[: complete + 1] - offsets[0], offsets[complete:]
            yield Batch(held[: ends[-1]], layout_of(ends), ids=None)
            held = held[ends[-1] :]
    if len(held) or any(map(len, pieces)):
        raise mismatch("more")


def scan(file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    path, has_sizes = _partner(file.name)
    with opened(path, options.encoding) as other:
        yield from _join(other, file, options) if has_sizes else _join(file, other, options)


FORMAT: Format = Format(
    "simplices",
    "Benson's pair",
    (),
    scan,
    holds=Holds(labels="numbers", isolated="no", weights="no", roles="no"),
    file_name=_NAME,
    known_by="`NAME-nverts.txt`, `NAME-simplices.txt`",
)
