"""Files that appear whole or not at all."""

import errno
import os
import secrets
import shutil
import stat
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO, TypeVar

from ..._model.errors import FileError, HyperdegError
from ..._model.memory import size_text

T = TypeVar("T")
_WINDOWS = sys.platform == "win32"
_PAUSES = [0.002 * 2**attempt for attempt in range(11)]


def patiently(action: Callable[[], T]) -> T:
    """Windows refuses to open, replace or delete a file while another job is at it, so wait a few seconds."""
    for pause in _PAUSES if _WINDOWS else []:
        with suppress(PermissionError):
            return action()
        time.sleep(pause)
    return action()


def require_space(folder: str, nbytes: int, what: str) -> None:
    """Raise a FileError unless the disk of ``folder`` has ``nbytes`` free."""
    usage = shutil.disk_usage(folder)
    # Some network file systems report no size at all.
    if usage.total and nbytes > usage.free:
        raise FileError(
            f"{what} needs at least {size_text(nbytes)} of disk space, and {size_text(usage.free)} is free; "
            "free some, or write to another disk"
        )


@contextmanager
def write_errors(name: str) -> Iterator[None]:
    """Turn the system's errors into FileError. A closed pipe is the caller's to judge."""
    try:
        yield
    except (HyperdegError, BrokenPipeError):
        raise
    except OSError as error:
        reason = error.strerror or str(error)
        if _WINDOWS and error.errno == errno.EINVAL and error.filename is None:  # its word for a closed pipe
            raise BrokenPipeError(errno.EPIPE, reason) from error
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            reason = f"the disk is full ({reason}); free some space, or write to another disk"
        elif error.errno == errno.ENOENT:
            reason = "its folder does not exist; create that first"
        raise FileError(f"cannot write {name[:300]}: {reason}") from error


def is_special(path: str) -> bool:
    """Whether ``path`` is a device, a pipe or an open descriptor, which a rename would destroy."""
    if os.path.abspath(path).startswith(("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/")):
        return True
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _give_name(descriptor: int, path: str) -> None:
    # Only with a dir_fd does Python call linkat, which can follow this link. An absolute path ignores it.
    os.link(f"/proc/self/fd/{descriptor}", path, src_dir_fd=descriptor)


def _open_nameless(temporary: str) -> int | None:
    """A file that vanishes even if the process is killed, where the system can give it a name later."""
    if not hasattr(os, "O_TMPFILE"):
        return None
    folder, flags = os.path.dirname(temporary), os.O_TMPFILE | os.O_WRONLY
    try:
        with open(os.open(folder, flags, 0o666), "wb") as trial:
            _give_name(trial.fileno(), temporary)
        os.unlink(temporary)
        return os.open(folder, flags, 0o666)
    except OSError:
        return None


def _publish_once(temporary: str, target: str) -> None:
    try:
        os.link(temporary, target)
    except OSError:  # It exists, or the file system has no hard links.
        if not os.path.exists(target):
            os.replace(temporary, target)


@contextmanager
def atomic_file(path: str | os.PathLike[str], size: int = 0, *, replace: bool = True) -> Iterator[BinaryIO]:
    """A binary file that becomes ``path`` when the block ends well, and otherwise leaves no trace.

    ``size`` bytes must be free beforehand. Without ``replace``, a file that exists by then is kept.
    """
    name = os.path.expanduser(path)
    with write_errors(name):
        if is_special(name):
            with open(name, "ab") as device:
                yield device
            return
        target = os.path.realpath(name)
        folder, base = os.path.split(target)
        if os.path.isdir(target):
            raise FileError(f"cannot write {name}: it is a folder; name a file")
        mode = None
        with suppress(FileNotFoundError):
            mode = stat.S_IMODE(os.stat(target).st_mode)
        if mode is not None and not os.access(target, os.W_OK):
            raise FileError(f"cannot write {name}: it is read-only; remove it, or choose another name")
        require_space(folder, size, name)
        temporary = os.path.join(folder, f".{base[:48]}.{secrets.token_hex(6)}.tmp")
        try:
            nameless = _open_nameless(temporary)
            with open(temporary, "xb") if nameless is None else open(nameless, "wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
                if nameless is not None:
                    _give_name(nameless, temporary)
            if mode is not None:
                with suppress(OSError):  # Not every file system has modes.
                    os.chmod(temporary, mode)
            patiently(lambda: (os.replace if replace else _publish_once)(temporary, target))
        finally:
            with suppress(OSError):
                os.unlink(temporary)
