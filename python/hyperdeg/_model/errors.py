"""The errors and the warning that hyperdeg raises."""

import sys
import warnings


class HyperdegError(Exception):
    """The base of every error that hyperdeg raises."""


class InputError(HyperdegError, ValueError):
    """The input is malformed or over a limit."""


class NotGraphicError(HyperdegError, ValueError):
    """No simple hypergraph has these degrees. The message gives the reason."""


class UndecidedError(HyperdegError):
    """The work allowed was spent with neither a hypergraph nor a proof that none exists."""


class AllocationError(HyperdegError):
    """The paper's "Error": a box holds more than σ/k balls. Only ``hyperdeg.paper`` raises it."""


class FileError(InputError, OSError):
    """A file could not be read or written."""


class MissingExtraError(HyperdegError, ImportError):
    """An optional package is needed. The message says what to install."""


class HyperdegWarning(UserWarning):
    """The result is valid, but may not be what was meant."""


# Tracebacks and pickles name them as users import them.
for _public in (HyperdegError, *HyperdegError.__subclasses__(), FileError, HyperdegWarning):
    _public.__module__ = "hyperdeg"


def warn(message: str) -> None:
    """Warn at the line of the user's own code."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(("hyperdeg.", "contextlib")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, HyperdegWarning, stacklevel=level)
