"""The one place that opens input: a path, a file object or standard input, gzipped or not, in any encoding.

with opened(source, encoding) as file:
    if file.peek(6) == b"\\x93NUMPY": ...      # bytes, after gzip
    for piece in file.whole_lines(): ...       # UTF-8 with no byte-order mark; line ends are left alone
"""

import codecs
import gzip
import io
import os
import re
import stat
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain, islice
from typing import IO, Any, TypeAlias

import numpy as np

from .._model.checks import show
from .._model.errors import FileError, InputError, warn
from .._model.memory import require_memory, size_text
from .._model.messages import argument

Source: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]
"""A path, "-" for standard input, or an open file."""

PIECE = 1 << 22
MAX_LINE = 1 << 28
# Edge lists shrink 3 to 10 times and indented JSON up to 50. Only a repeated line reaches deflate's 1032.
FREE_EXPANSION = 1 << 28
MAX_RATIO = 200

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_NOT_TEXT = {
    rb"BZh\d1AY&SY": "a bzip2 file; unpack it first",
    rb"\xfd7zXZ\0": "an xz file; unpack it first",
    rb"\x28\xb5\x2f\xfd": "a Zstandard file; unpack it first",
    rb"\x1f\x8b": "compressed twice; unpack it first",
    rb"PK\x03\x04": "a zip archive or a workbook; unpack it, or save it as CSV",
    rb"\xd0\xcf\x11\xe0": "an old or password-protected Office file; save it as .xlsx or CSV",
    rb"PAR1\x15": "a Parquet file; load it with pandas, or save it as CSV",
    rb"%PDF-": "a PDF; save the data as text",
    rb"{\\rtf": "rich text; save it as plain text",
    rb"version https://git-lfs": "a Git LFS pointer; fetch the real file with git lfs pull",
}
_NAME_IT = f"name its encoding with {argument('encoding')} (cp1250, cp1251, gbk, ...), or save it as UTF-8"


def is_bomb(packed: int, unpacked: int) -> bool:
    """Whether ``packed`` bytes give more than real data would."""
    return unpacked > max(FREE_EXPANSION, MAX_RATIO * packed)


def bomb_error(name: str, way_out: str = "unpack it first") -> InputError:
    return InputError(
        f"{name} unpacks to over {size_text(FREE_EXPANSION)} and over {MAX_RATIO} times its size, "
        f"as a decompression bomb does; if you trust it, {way_out}"
    )


def without_last_line(text: bytes) -> bytes:
    """The start of a file without the line in which it was cut off, unless that is the only one."""
    return text[: text.rfind(b"\n") + 1 or text.rfind(b"\r") + 1 or None]


class _Peekable:
    """Bytes from a function, with a look ahead that also works on pipes."""

    def __init__(self, fetch: Callable[[int], bytes]) -> None:
        self._fetch, self._ahead, self._ended = fetch, b"", False
        self.position = 0

    def peek(self, size: int) -> bytes:
        """The next ``size`` bytes, fewer only at the end, without using them up."""
        parts, have = [self._ahead] if self._ahead else [], len(self._ahead)
        while have < size and not self._ended:
            parts.append(self._fetch(min(size - have, PIECE)))
            have += len(parts[-1])
            self._ended = not parts[-1]
        self._ahead = b"".join(parts)
        return self._ahead[:size]

    def read(self, size: int = PIECE) -> bytes:
        """The next ``size`` bytes, fewer only at the end."""
        data = self.peek(size)
        self._ahead = self._ahead[len(data) :]
        self.position += len(data)
        return data


class _Trickle(io.BytesIO):
    """Bytes that come in small reads, so that their position shows how many a reader has used."""

    def read(self, size: int | None = -1) -> bytes:
        return super().read(size if size is None or size < 0 else min(size, 1 << 11))


def _gunzip(packed: _Peekable, name: str) -> Callable[[int], bytes]:
    # A dry run over the start refuses a plain bomb before any parser has filled the memory with it.
    trial = _Trickle(packed.peek(FREE_EXPANSION // MAX_RATIO))
    with gzip.GzipFile(fileobj=trial, mode="rb") as dry:
        try:
            while dry.read(1 << 20) and dry.tell() > MAX_RATIO * trial.tell() // 2:
                if is_bomb(trial.tell(), dry.tell()):
                    raise bomb_error(name)
        except (EOFError, OSError, zlib.error):
            pass  # The start is cut off anywhere; real damage is met again below.
    stream: Any = packed
    unpacked = gzip.GzipFile(fileobj=stream, mode="rb")

    def fetch(size: int) -> bytes:
        try:
            data = unpacked.read(size)
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise InputError(f"{name} is a damaged or truncated gzip file ({error}); copy it again") from None
        if is_bomb(packed.position, unpacked.tell()):
            raise bomb_error(name)
        return data

    return fetch


class InputFile(_Peekable):
    """An open input. `peek` and `read` give its bytes after gzip; the other methods give UTF-8.

    Attributes: ``name`` for messages; ``suffix`` in lower case and without ".gz" ("" if none); ``gzipped``;
    ``size`` on disk (None for a pipe or a file object), toward which ``consumed`` counts.
    """

    def __init__(self, stream: IO[Any], name: str, size: int | None, encoding: str | None) -> None:
        self.name, self.size = name, size
        self.suffix = os.path.splitext(name.lower().removesuffix(".gz"))[1]
        self._stream, self._encoding = stream, encoding
        self._stored = _Peekable(self._fetch_stored)
        self._text: Iterator[bytes] | None = None
        self.gzipped = self._stored.peek(2) == b"\x1f\x8b"
        super().__init__(_gunzip(self._stored, name) if self.gzipped else self._stored.read)

    @property
    def consumed(self) -> int:
        return self._stored.position

    def _fetch_stored(self, size: int) -> bytes:
        try:
            data = self._stream.read(size)
            if isinstance(data, str):
                self._encoding = "utf-8"
                return data.encode()
        except UnicodeError as error:
            raise InputError(f"{self.name} cannot be decoded ({error}); open it in binary mode") from None
        except (OSError, ValueError, EOFError) as error:
            raise FileError(f"cannot read {self.name}: {error}") from None
        return bytes(data or b"")

    def _marked_encoding(self) -> str | None:
        """What the first bytes show. It overrides the caller's encoding, perhaps meant for another file."""
        head = self.peek(4096)
        for pattern, what in _NOT_TEXT.items():
            if re.match(pattern, head):
                raise InputError(f"{self.name} is {what}")
        for mark, encoding in _MARKS.items():
            if head.startswith(mark):
                return encoding
        # With no mark, UTF-16 shows in its digits and separators, whose other byte is zero.
        even, odd = head[::2].count(0), head[1::2].count(0)
        if self._encoding is None and max(even, odd) > max(len(head) // 16, 4 * min(even, odd)):
            return "utf-16-be" if even > odd else "utf-16-le"
        return None

    def _western(self, piece: bytes, at: int, line: int) -> str:
        """The encoding of a file that is not UTF-8, where Windows-1252 is a fair guess; never silent."""
        sample = piece[max(0, at - 20) : at + 1].splitlines()[-1] + piece[at : at + 20].splitlines()[0][1:]
        place = f"{self.name}, line {line + piece.count(10, 0, at)}"
        # Western words have their accents one or two at a time; other scripts come in long runs.
        western = not re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", piece)
        partly_utf8 = not piece.decode(errors="ignore").isascii()
        if partly_utf8 or not western:
            raise InputError(f"{place}: {sample!r} is not UTF-8; {_NAME_IT}")
        warn(
            f"{place} is not UTF-8, and was read as Windows-1252: {sample.decode('cp1252')!r}; "
            f"if that is wrong, {_NAME_IT}"
        )
        return "cp1252"

    def pieces(self, size: int = PIECE) -> Iterator[bytes]:
        """The text as valid UTF-8, from about ``size`` bytes at a time, cut anywhere between characters."""
        return self._text or self._decode(size)

    def head(self) -> tuple[bytes, bool]:
        """The first few MB of text, without using them up, and whether that is all. Lines are left whole."""
        rest = self.pieces()
        ahead = list(islice(rest, 2))
        self._text = chain(ahead, rest)
        return without_last_line(ahead[0]) if len(ahead) > 1 else b"".join(ahead), len(ahead) < 2

    def _decode(self, size: int) -> Iterator[bytes]:
        encoding = self._marked_encoding() or self._encoding
        may_guess, line, first = encoding is None, 1, True
        encoding = encoding or "utf-8"
        decoder = codecs.getincrementaldecoder(encoding)()
        while (piece := self.read(size)) or decoder.getstate()[0]:
            pending = decoder.getstate()[0]
            if encoding != "utf-8" or pending or not piece.isascii():
                try:
                    text = decoder.decode(piece, final=not piece)
                except UnicodeDecodeError as error:
                    if not may_guess or b"\0" in piece:
                        raise self._undecodable(error, encoding, line) from None
                    encoding = self._western(pending + piece, error.start, line)
                    decoder = codecs.getincrementaldecoder(encoding)()
                    text = decoder.decode(pending + piece)
                except UnicodeError as error:
                    raise InputError(f"{self.name} is not {encoding} ({error}); {_NAME_IT}") from None
                may_guess = may_guess and text.isascii()
                piece = (text.lstrip("\ufeff") if first else text).encode(errors="replace")
                first = first and not text
            else:
                first = False
            if (zero := piece.find(0)) >= 0:
                raise self._not_text(line + piece.count(10, 0, zero))
            line += int(np.count_nonzero(np.frombuffer(piece, np.uint8) == 10))
            if piece:
                yield piece

    def _not_text(self, line: int) -> InputError:
        return InputError(f"{self.name}, line {line} holds a zero byte, so it is not text or it is damaged")

    def _undecodable(self, error: UnicodeDecodeError, encoding: str, line: int) -> InputError:
        line += error.object[: error.start].decode(encoding, "replace").count("\n")
        if encoding == "utf-8" and b"\0" in error.object:
            return self._not_text(line)
        sample = error.object[error.start : error.start + 8]
        return InputError(f"{self.name}, line {line}: the bytes {sample!r} are not {encoding}; {_NAME_IT}")

    def whole_lines(self, size: int = PIECE) -> Iterator[bytes]:
        """`pieces` that end with a line (LF, CR or CRLF, never split); the last may lack its line end."""
        held: list[bytes | memoryview] = []
        for piece in self.pieces(size):
            cut = piece.rfind(b"\n") + 1 or piece.rfind(b"\r", 0, -1) + 1
            if cut:
                yield b"".join([*held, memoryview(piece)[:cut]])
                held = []
            held.append(piece[cut:])
            if sum(map(len, held)) > MAX_LINE:
                raise InputError(f"{self.name} has a line of over {size_text(MAX_LINE)}; break it into lines")
        if rest := b"".join(held):
            yield rest

    def read_all(self, *, text: bool = True, overhead: int = 2) -> bytes:
        """All the rest, as UTF-8 or as bytes, provided that ``overhead`` times as much memory is free."""
        parts, total = [], 0
        for piece in self.pieces() if text else iter(self.read, b""):
            parts.append(piece)
            total += len(piece)
            require_memory(overhead * total, f"reading {self.name}", "use a smaller file")
        return b"".join(parts)


def _known_encoding(encoding: str) -> str:
    try:
        "".encode(encoding)  # also refuses codecs that are not text encodings, such as "zlib"
        return codecs.lookup(encoding).name
    except (LookupError, TypeError, ValueError):
        raise InputError(f"the encoding {show(encoding)} is unknown; use one such as cp1252") from None


@contextmanager
def opened(source: Source, encoding: str | None = None) -> Iterator[InputFile]:
    """Open ``source``. A file object is read from where it stands, and is left open."""
    encoding = None if encoding is None else _known_encoding(encoding)
    with ExitStack() as stack:
        stream: Any
        size = None
        if isinstance(source, str) and source == "-":
            if sys.stdin is None:
                raise FileError("cannot read standard input: it is closed; name a file")
            stream, name = getattr(sys.stdin, "buffer", sys.stdin), "standard input"
        elif isinstance(source, (str, os.PathLike)):
            name = os.fsdecode(source)
            try:
                stream = stack.enter_context(open(os.path.expanduser(name), "rb", buffering=0))
            except (OSError, ValueError) as error:
                reason = getattr(error, "strerror", None) or error
                raise FileError(f"cannot read {name[:300]}: {reason}") from None
            status = os.fstat(stream.fileno())
            # On macOS a pipe has a size too: that of what waits in it.
            size = (status.st_size or None) if stat.S_ISREG(status.st_mode) else None
        elif hasattr(source, "read"):
            stream, name = source, getattr(source, "name", "")
            name = name if name and isinstance(name, str) else "the input"
        else:
            raise InputError(f"the file is {show(source)}; pass a path or an open file")
        yield InputFile(stream, name, size, encoding)
