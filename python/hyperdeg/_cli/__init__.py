"""The ``hyperdeg`` command: one module a subcommand, and one place where errors become exit statuses."""

import importlib
import os
import signal
import sys
import warnings
from types import FrameType
from typing import NoReturn

import click

from .._core import __version__
from .._errors import HyperdegError, NotGraphicError, UndecidedError
from .output import Status

_COMMANDS = ["generate", "check", "verify", "randomize", "plot"]


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return _COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = importlib.import_module(f".{cmd_name}", __name__).command
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            # The reader has all it wants. Python flushes again at exit, which must not complain either.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(Status.DONE)
        except NotGraphicError as error:
            _fail(f"not graphic: {error}", Status.NO)
        except UndecidedError as error:
            _fail(f"undecided: {error}", Status.UNDECIDED)
        except (HyperdegError, OSError) as error:
            _fail(f"error: {error}", Status.BAD_INPUT)
        except MemoryError:
            _fail("error: out of memory; free some, or use a smaller input", Status.BAD_INPUT)
        except KeyboardInterrupt:
            _fail("interrupted", 128 + signal.SIGINT)


def _fail(message: str, status: int) -> NoReturn:
    click.echo(f"hyperdeg: {message}", err=True)
    sys.exit(status)


def _terminate(signum: int, frame: FrameType | None) -> NoReturn:
    # Unwinding, where the default would kill, lets a writer remove its temporary file.
    sys.exit(128 + signum)


def _show_warning(message: Warning | str, *where: object, **more: object) -> None:
    click.echo(f"hyperdeg: warning: {message}", err=True)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="hyperdeg")
def cli() -> None:
    """Random simple hypergraphs with exactly the degrees you ask for.

    Exit status: 0 done or yes, 1 no, 2 bad input or usage, 3 undecided.
    """


def main() -> None:
    """The entry point of the command."""
    signal.signal(signal.SIGTERM, _terminate)
    warnings.showwarning = _show_warning
    cli(prog_name="hyperdeg")
