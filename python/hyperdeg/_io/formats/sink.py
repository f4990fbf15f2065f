"""Where a writer's bytes go: a file, standard output or an open file, perhaps through gzip."""

import codecs
import gzip
import io
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

import numpy as np

from ..._core import formats
from ..._model.errors import FileError
from .atomic import atomic_file, write_errors

# Bytes between two requests to start writing to disk. The last fsync then has little left to wait for.
_WRITE_BACK = 1 << 25


class Sink(io.RawIOBase):
    """Counts the bytes that pass, and keeps their CRC-32 if asked to."""

    def __init__(self, put: Callable[[memoryview], object], checksum: bool = False) -> None:
        self._put, self._checksum = put, checksum
        self.size = self.crc32 = 0
        self.suffix = ""
        """Of the destination's name, for formats whose delimiter follows it."""

    def writable(self) -> bool:
        return True

    def tell(self) -> int:
        return self.size

    def writelines(self, pieces: Iterable[Any]) -> None:
        for piece in pieces:
            self.write(piece)

    def write(self, data: Any) -> int:
        array = np.frombuffer(data, np.uint8)
        if self._checksum:
            self.crc32 = formats.crc32(array, self.crc32)
        self._put(array.data)
        self.size += len(array)
        return len(array)


def _to_disk(file: Any) -> Callable[[memoryview], None]:
    written = started = 0

    def put(data: memoryview) -> None:
        nonlocal written, started
        written += file.write(data)
        if written - started >= _WRITE_BACK and hasattr(os, "posix_fadvise"):
            with suppress(OSError):  # A pipe takes no advice.
                os.posix_fadvise(file.fileno(), started, written - started, os.POSIX_FADV_DONTNEED)
            started = written

    return put


def _to_open_file(file: Any, name: str, binary: bool) -> Callable[[memoryview], object]:
    if isinstance(file, io.TextIOBase):
        if binary:
            raise FileError(f"{name} takes only text, and this format is binary; open it with mode 'wb'")
        decoder = codecs.getincrementaldecoder("utf-8")()
        return lambda data: file.write(decoder.decode(data))

    def put(data: memoryview) -> None:
        # Writers reuse their buffers, and only the standard kinds of file promise not to keep them.
        data = data if type(file).__module__ in ("_io", "io") else memoryview(bytes(data))
        # An unbuffered file may take only a part.
        while data and (taken := file.write(data)) is not None:
            data = data[taken:]

    return put


def name_of(destination: Any) -> str:
    """A path, "-" or an open file, as messages and the choice of format see it."""
    if isinstance(destination, str):
        return "standard output" if destination == "-" else destination
    name = getattr(destination, "name", None)
    return name if isinstance(name, str) else "the output"


@contextmanager
def opened_sink(destination: Any, size: int, *, binary: bool, checksum: bool = False) -> Iterator[Sink]:
    """The bytes as they are stored. A path appears only if the block ends well."""
    name = name_of(destination)
    if isinstance(destination, str) and destination != "-":
        with atomic_file(destination, size) as file:
            yield Sink(_to_disk(file), checksum)
        return
    with write_errors(name):
        if destination == "-":
            if sys.stdout is None:
                raise FileError("cannot write standard output: it is closed; name a file")
            sys.stdout.flush()
            destination = getattr(sys.stdout, "buffer", sys.stdout)
        if isinstance(destination, io.IOBase) and (destination.closed or not destination.writable()):
            raise FileError(f"cannot write {name}: it is closed or read-only; open it for writing")
        yield Sink(_to_open_file(destination, name, binary))
        if hasattr(destination, "flush"):
            destination.flush()


@contextmanager
def compressed(sink: Sink, gzipped: bool) -> Iterator[Sink]:
    """``sink``, or gzip before it. With no name and no time in its header, the bytes repeat."""
    with ExitStack() as stack:
        if gzipped:
            packer = gzip.GzipFile("", "wb", compresslevel=1, fileobj=sink, mtime=0)
            sink = Sink(stack.enter_context(packer).write)
        yield sink
