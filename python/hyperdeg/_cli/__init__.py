"""The ``hyperdeg`` command: one module a subcommand, and one place where errors become exit statuses."""

import importlib
import os
import signal
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import NoReturn

import click

from hyperdeg import HyperdegError, NotGraphicError, UndecidedError, __version__

from .._model.errors import is_shortage
from .flags import Commands, in_flags
from .streams import Messages, Status, discard, is_closed_pipe

_COMMANDS = ["generate", "enlarge", "check", "verify", "randomize", "plot"]


class _Commands(Commands):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return _COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = importlib.import_module(f".{cmd_name}", __name__).command
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _exit_statuses():
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        with _exit_statuses():
            return super().invoke(ctx)


@contextmanager
def _exit_statuses() -> Iterator[None]:
    """Leaves no error to click or to Python, which would exit with 1: that means "no"."""
    try:
        yield
    except (SystemExit, click.exceptions.Exit, click.UsageError):
        raise
    except NotGraphicError as error:
        _fail(f"not graphic: {in_flags(error)}", Status.NO)
    except UndecidedError as error:
        _fail(f"undecided: {in_flags(error)}", Status.UNDECIDED)
    except HyperdegError as error:
        _fail(f"error: {in_flags(error)}", Status.BAD_INPUT)
    except OSError as error:
        if is_closed_pipe(error, sys.stdout):
            _fail("error: a pipe was closed before the command was done", Status.FAILED)
        _fail(f"error: {error}", Status.BAD_INPUT)
    except (KeyboardInterrupt, click.Abort):
        _fail("interrupted", 128 + signal.SIGINT)
    except BaseException as error:  # A panic in the core is no Exception.
        if is_shortage(error):
            _fail(
                "error: out of memory; free some, or use a smaller input or fewer --threads", Status.BAD_INPUT
            )
        _fail(
            f"internal error: {type(error).__name__}: {error}; please report it with the command",
            Status.FAILED,
        )


def _fail(message: str, status: int) -> NoReturn:
    click.echo(f"hyperdeg: {message}", err=True)
    sys.exit(status)


def _terminate(signum: int, frame: FrameType | None) -> NoReturn:
    # Unwinding, where the default would kill, lets a writer remove its temporary file.
    sys.exit(128 + signum)


def _show_warning(message: Warning | str, *where: object, **more: object) -> None:
    click.echo(f"hyperdeg: warning: {in_flags(message)}", err=True)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="hyperdeg")
def cli() -> None:
    """Random simple hypergraphs with exactly the degrees you ask for.

    Exit status: 0 done or yes, 1 no, 2 bad input or usage, 3 undecided, 4 failure.
    """


def main() -> None:
    """The entry point of the command."""
    # No command multiplies matrices, and each of NumPy's idle threads takes tens of MB of address space.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    signal.signal(signal.SIGTERM, _terminate)
    warnings.showwarning = _show_warning
    sys.stderr = messages = Messages(sys.stderr)
    try:
        cli(prog_name="hyperdeg")
    except SystemExit as end:
        if messages.lost and end.code in (Status.DONE, Status.NO, Status.UNDECIDED):
            sys.exit(Status.FAILED)
        raise
    finally:
        try:
            if sys.stdout:
                sys.stdout.flush()
        except OSError:  # What is left could not be written before either, and that has been dealt with.
            discard(sys.stdout)
