"""Exit statuses, and standard streams that are closed, full, shared, or the same file as another."""

import errno
import os
import stat
import sys
from contextlib import suppress
from enum import IntEnum
from typing import IO, Any


class Status(IntEnum):
    DONE = 0
    NO = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    FAILED = 4


def status_of(stream: IO[Any] | None) -> os.stat_result | None:
    """What the system knows of the file behind ``stream``, if there is one."""
    with suppress(OSError, ValueError):
        return os.fstat(stream.fileno()) if stream else None
    return None


def same_file(a: os.stat_result | None, b: os.stat_result | None) -> bool:
    # Windows numbers all pipes and consoles 0.
    return a is not None and b is not None and a.st_ino != 0 and os.path.samestat(a, b)


def outputs_coincide() -> bool:
    """Whether standard output and standard error go to the same place."""
    on_terminal = bool(sys.stdout) and sys.stdout.isatty() and sys.stderr.isatty()
    return on_terminal or same_file(status_of(sys.stdout), status_of(sys.stderr))


def is_closed_pipe(error: BaseException | None, stream: IO[Any]) -> bool:
    """Whether ``error``, from writing to ``stream``, or its cause, says that the reader has left."""
    if isinstance(error, BrokenPipeError):
        return True
    if sys.platform == "win32" and isinstance(error, OSError) and error.errno == errno.EINVAL:
        # Windows says the same of a bad file name.
        status = status_of(stream)
        return error.filename is None and status is not None and stat.S_ISFIFO(status.st_mode)
    return error is not None and is_closed_pipe(error.__cause__, stream)


def discard(stream: IO[Any]) -> None:
    """Send the rest of ``stream`` nowhere. Python flushes it at exit, which must not fail again."""
    with suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


class Messages:
    """Standard error, such that a warning or a progress bar that cannot be shown does not stop the work."""

    def __init__(self, stream: IO[str] | None) -> None:
        self._stream = stream or open(os.devnull, "w")  # noqa: SIM115 (lasts as long as the process)
        self.lost = False
        """Whether something could not be written, although there was a reader for it."""

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
            self._stream.flush()
        except OSError as error:
            self.lost = not is_closed_pipe(error, self._stream)
            discard(self._stream)
        return len(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)
