"""What all subcommands share: exit statuses, summaries and progress."""

import json
import os
import re
import stat
import sys
from collections.abc import Mapping
from enum import IntEnum
from typing import Any

import click

from .._io.formats.registry import WRITABLE
from .._io.formats.writing import Target, Written, write_to
from .streams import discard, is_closed_pipe, outputs_coincide, same_file, status_of


class Status(IntEnum):
    DONE = 0
    NO = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    FAILED = 4


FORMATS_HELP = f"{', '.join(WRITABLE)}; each perhaps with .gz."

json_option = click.option("--json", "as_json", is_flag=True, help="Give the summary as JSON, for scripts.")
seed_option = click.option("--seed", type=click.IntRange(min=0), help="Repeat a run.  [default: random]")
threads_option = click.option("--threads", type=click.IntRange(min=1), help="[default: all cores]")
progress_option = click.option(
    "--progress/--no-progress",
    default=None,
    callback=lambda ctx, param, value: sys.stderr.isatty() if value is None else value,
    help="Show a progress bar.  [default: on a terminal]",
)


def file_status(name: str, standard: Any) -> os.stat_result | None:
    """Of the regular file that ``name`` is, where "-" is the stream ``standard``."""
    try:
        status = status_of(standard) if name == "-" else os.stat(os.path.expanduser(name))
    except (OSError, ValueError):
        return None
    return status if status and stat.S_ISREG(status.st_mode) else None


def _files_of(source: str) -> list[str]:
    """All that is read for the input ``source``: a folder's parts, or both files of a pair."""
    folder, name = os.path.split(path := os.path.expanduser(source))
    if source != "-" and os.path.isdir(path):
        names = (name for name in os.listdir(path) if name.startswith(("part-", "_")))
        return [os.path.join(path, name) for name in names]
    pair = (re.sub(r"-(simplices|nverts)(?=\.txt)", half, name) for half in ("-simplices", "-nverts"))
    return [source, *(os.path.join(folder, half) for half in pair)]


def spare_inputs(output: str, *inputs: str | None, flag: str = "-o") -> None:
    """End with a usage error if writing ``output`` would change one of ``inputs``. Any of them may be "-"."""
    destination = file_status(output, sys.stdout)
    for source in filter(None, inputs if destination else ()):
        if any(same_file(destination, file_status(file, sys.stdin)) for file in _files_of(source)):
            what = "standard output would change" if output == "-" else f"{flag} {output} would replace"
            name = "on standard input" if source == "-" else source
            raise click.UsageError(f"{what} the input {name}; name another file")


def deliver(target: Target, edges: Any, threads: int | None, progress: bool) -> Written:
    """`write_to`. If the reader of a pipe leaves, it has all it wants, and the command is done."""
    try:
        return write_to(target, edges, threads, progress)
    except OSError as error:
        if not is_closed_pipe(error, sys.stdout):
            raise
        discard(sys.stdout)
        sys.exit(Status.DONE)


def _print(text: str) -> None:
    if sys.stdout is None:  # closed, which an old click takes for an error
        return
    try:
        # A label that the encoding lacks must not cost the answer.
        encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
        click.echo(text.encode(encoding, "backslashreplace").decode(encoding))
    except OSError as error:
        discard(sys.stdout)
        # Where nobody reads on, the exit status still gives the answer.
        if not is_closed_pipe(error, sys.stdout):
            click.echo(f"hyperdeg: error: cannot write to standard output: {error.strerror}", err=True)
            sys.exit(Status.FAILED)


def summarize(text: str, record: Mapping[str, object], as_json: bool, stdout_has_data: bool = False) -> None:
    """Print ``text`` to standard error, or ``record`` as JSON to standard output unless data goes there."""
    if as_json and not stdout_has_data:
        _print(json.dumps(record))
    else:
        click.echo(json.dumps(record) if as_json else text, err=True)


def answer(text: str, record: Mapping[str, object], as_json: bool) -> None:
    """`summarize`, for a command whose result is this text: standard output gets it too."""
    summarize(text, record, as_json)
    if not as_json and not outputs_coincide():
        _print(text)
