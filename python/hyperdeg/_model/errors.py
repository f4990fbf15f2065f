"""The errors and the warning that hyperdeg raises."""

import sys
import warnings
from typing import TypeVar

from .messages import Message, place

__all__ = ["AllocationError", "FileError", "HyperdegError", "HyperdegWarning", "InputError"]
__all__ += ["MissingExtraError", "NotGraphicError", "OutOfMemoryError", "UndecidedError"]

_Error = TypeVar("_Error", bound="HyperdegError")


class _Worded(Exception):
    """An exception whose message keeps its fields as data."""

    def __init__(self, *args: object, **details: object) -> None:
        super().__init__(*(Message(text) if isinstance(text, str) else text for text in args), **details)

    @property
    def place(self) -> str | None:
        """Where the fault is, such as "edges.txt, line 7"."""
        return ", ".join(field.text for field in message_of(self).fields("place")) or None

    @property
    def value(self) -> object:
        """The value at fault: a number, a text or a list as it is, and anything else in a few words."""
        return next((field.value for field in message_of(self).fields("value")), None)

    @property
    def argument(self) -> str | None:
        """The name of the argument that would settle it."""
        return next((field.text for field in message_of(self).fields("argument", "parameter")), None)


class HyperdegError(_Worded):
    """The base of every error that hyperdeg raises.

    The class is the kind of error. ``place`` says where the fault is, ``value`` what it is, and ``argument``
    names the argument that would settle it. Each is None if the message names none. Warnings have them too.
    """


class InputError(HyperdegError, ValueError):
    """The input is malformed or over a limit."""


class OutOfMemoryError(InputError, MemoryError):
    """The call needs more memory than this process can have. The message says how much, if that is known."""


class NotGraphicError(HyperdegError, ValueError):
    """No simple hypergraph has these degrees. The message gives the reason."""


class UndecidedError(HyperdegError):
    """The work allowed was spent with neither a hypergraph nor a proof that none exists."""


class AllocationError(HyperdegError):
    """The paper's "Error": a box holds more than σ/k balls. Only ``hyperdeg.paper`` raises it."""


class FileError(InputError, OSError):
    """A file could not be read or written."""

    def __new__(cls, *args: object) -> "FileError":
        # ValueError's would be found first, and refuses an OSError. Dask calls this to unpickle.
        return OSError.__new__(cls, *args)


class MissingExtraError(HyperdegError, ImportError):
    """An optional package is needed. The message says what to install."""


class HyperdegWarning(_Worded, UserWarning):
    """The result is valid, but may not be what was meant."""


# Tracebacks and pickles name them as users import them.
for _public in __all__:
    globals()[_public].__module__ = "hyperdeg"


def message_of(said: object) -> Message:
    """The message of an exception, a warning or a text, with whatever fields it has."""
    if isinstance(said, BaseException) and len(said.args) == 1 and isinstance(said.args[0], Message):
        return said.args[0]
    return Message(said if isinstance(said, str) else str(said))


def is_shortage(error: BaseException | None) -> bool:
    """Whether ``error``, or what led to it, means that memory ran out. The system says so in words only."""
    signs = (
        "failed to map segment",
        "cannot map zero-fill",
        "Cannot allocate memory",
        "can't start new thread",
    )
    if isinstance(error, (ImportError, OSError, RuntimeError)) and any(sign in str(error) for sign in signs):
        return True
    return isinstance(error, MemoryError) or (
        error is not None and is_shortage(error.__cause__ or error.__context__)
    )


def located(error: _Error, where: object, joint: str = ", ") -> _Error:
    """The same error, with ``where`` before its place."""
    return type(error)(place(where) + joint + message_of(error).template)


def warn(message: str) -> None:
    """Warn at the line of the user's own code."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(("hyperdeg.", "contextlib")):
        frame, level = frame.f_back, level + 1
    warnings.warn(HyperdegWarning(message), stacklevel=level)
