"""The memory and the disk of a pass over more edges than fit in memory."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from .._model.errors import FileError
from .._model.memory import available_memory
from .._model.messages import place

# The bytes that a core's cache is taken to have.
_CACHE = 1 << 19


class Room(NamedTuple):
    memory: int
    cache: int
    folder: str


def budget(memory: int) -> int:
    """So many bytes, or half of those available."""
    return min(memory, max(1 << 26, available_memory() // 2))


def room_for(memory: int) -> Room:
    return Room(memory, _CACHE, tempfile.gettempdir())


@contextmanager
def spilling(task: str, room: Room) -> Iterator[None]:
    """For calls of the core, whose only file is the one in the temporary folder."""
    try:
        yield
    except OSError as error:
        raise FileError(
            f"{task} needs room in the temporary folder {place(room.folder)} ({error}); "
            "free some, or set TMPDIR to a folder on a larger disk"
        ) from error
