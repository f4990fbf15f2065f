"""What a command tells and writes: its summary, and its edges."""

import hashlib
import json
import os
import re
import shlex
import stat
import sys
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import click

import hyperdeg as hd

from . import options
from .flags import ARGUMENTS
from .private import Target, Written, choose_target, write_to
from .streams import Status, discard, is_closed_pipe, outputs_coincide, same_file, status_of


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
    return [source, *(os.path.join(folder, half) for half in pair if half != name)]


def spare_inputs(output: str, *inputs: str | None, flag: str = "-o") -> None:
    """End with a usage error if writing ``output`` would change one of ``inputs``. Any of them may be "-"."""
    destination = file_status(output, sys.stdout)
    for source in filter(None, inputs if destination else ()):
        if any(same_file(destination, file_status(file, sys.stdin)) for file in _files_of(source)):
            what = "standard output would change" if output == "-" else f"{flag} {output} would replace"
            name = "on standard input" if source == "-" else source
            raise click.UsageError(f"{what} the input {name}; name another file")


def target_of(output: str, format: str | None, parts: int | None = None, sharded: bool = False) -> Target:
    """Where and how the edges are to be written, checked before any work is done."""
    target = choose_target(output, format, parts, sharded)
    if output == "-" and target.entry and (target.entry.binary or target.gzipped) and sys.stdout.isatty():
        raise click.UsageError(f"{format} is not for a terminal; name a file with -o, or redirect the output")
    return target


def _checksum(path: str) -> str | None:
    """None for a pipe, which gave its bytes once."""
    if path == "-" or not file_status(path, None):
        return None
    digest = hashlib.sha256()
    with open(os.path.expanduser(path), "rb") as file:
        while piece := file.read(1 << 20):
            digest.update(piece)
    return digest.hexdigest()


def recipe(inputs: Iterable[str | None], seed: int, **settled: object) -> dict[str, object]:
    """What repeats the running command. ``settled`` has the parameters whose defaults depend on the input."""
    ctx, parameters = click.get_current_context(), {}
    for each in ctx.command.params:
        subject, _, keyword = (name := str(each.name)).partition("_")
        value = ctx.params[name] if each.expose_value else options.given(subject).get(keyword)
        parameters[each.opts[-1].lstrip("-").replace("-", "_")] = value
    drawn = ["--seed", str(seed)] * (ctx.params["seed"] is None)
    files = (file for source in inputs if source for file in _files_of(source))
    return {
        "release": hd.__version__,
        "parameters": parameters | settled | {"seed": seed},
        "inputs": {file: _checksum(file) for file in sorted({*files})},
        "command": shlex.join(["hyperdeg", str(ctx.info_name), *drawn, *ctx.meta[ARGUMENTS]]),
    }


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


@dataclass(frozen=True)
class Run:
    """How a command works and reports."""

    threads: int | None
    progress: bool
    as_json: bool
    started: float = field(init=False, default_factory=time.monotonic)

    @property
    def job(self) -> dict[str, Any]:
        """The keywords of a long call."""
        return {"threads": self.threads, "progress": self.progress}

    @property
    def seconds(self) -> float:
        return round(time.monotonic() - self.started, 3)

    def deliver(self, target: Target, edges: Any, progress: bool = True) -> Written:
        """Write ``edges``. If the reader of a pipe leaves, it has all it wants, and the command is done."""
        # A bar would be torn apart by edges on the same terminal.
        progress = progress and self.progress and not (target.destination == "-" and sys.stdout.isatty())
        try:
            return write_to(target, edges, self.threads, progress)
        except OSError as error:
            if not is_closed_pipe(error, sys.stdout):
                raise
            discard(sys.stdout)
            sys.exit(Status.DONE)

    def summarize(self, lines: list[str], record: Mapping[str, object], *outputs: str | None) -> None:
        """Print ``lines`` to standard error, or ``record`` to standard output unless ``outputs`` go there."""
        text = json.dumps(record, default=repr) if self.as_json else "\n".join(lines)
        if self.as_json and not {"-", "/dev/stdout"} & {*outputs}:
            _print(text)
        else:
            click.echo(text, err=True)

    def answer(self, lines: list[str], record: Mapping[str, object], verdict: bool | None) -> None:
        """`summarize`, and end a command whose result is this text: standard output gets it too."""
        self.summarize(lines, record)
        if not self.as_json and not outputs_coincide():
            _print("\n".join(lines))
        sys.exit({True: Status.DONE, False: Status.NO, None: Status.UNDECIDED}[verdict])


run_options = options.gathered("run", Run, options.threads, options.progress, options.json)
