"""The options that say how to read a hypergraph's file.

@click.command()
@reading_options("edges", "FILE", format="--input-format")
def command(file: str, edges: Reading) -> None:
    h, account = edges.read(file, threads, progress)
"""

import functools
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any, get_args

import click
import numpy as np

from .._io.formats.batch import Batch, Ids
from .._io.formats.reading import read_with_format
from .._io.formats.registry import FORMATS
from .._model.checks import counted
from .._model.hypergraph import Hypergraph
from .flags import about
from .inputs import Command, name_or_number


def _columns(ctx: click.Context, param: click.Parameter, value: str | None) -> list[str | int | None] | None:
    return None if value is None else [name_or_number(ctx, param, part.strip()) for part in value.split(",")]


# The keywords of `read`.
_OPTIONS: dict[str, dict[str, Any]] = {
    "format": {
        "metavar": "NAME",
        "help": f"The format of {{}}: {', '.join(FORMATS)}.  [default: by name and content]",
    },
    "ids": {
        "type": click.Choice(get_args(Ids)),
        "help": "The members in {}: vertices counted from 0, numbers that are labels, or text labels.",
    },
    "columns": {
        "metavar": "NAME|N,...",
        "callback": _columns,
        "help": "The columns of {} that hold members.",
    },
    "delimiter": {"metavar": "CHAR", "help": "What separates the members in {}."},
    "header": {"default": None, "help": "Whether {} starts with column names."},
    "comment": {"metavar": "#|none", "help": "Whether lines of {} that start with # or % are comments."},
    "encoding": {"metavar": "NAME", "help": "The encoding of {}, such as cp1251."},
}


@dataclass(frozen=True)
class Reading:
    """How the command line says to read a hypergraph."""

    subject: str
    options: dict[str, Any]
    """The keywords for `read` that were given."""

    def read(self, file: str, threads: int | None = None, progress: bool = False) -> tuple[Hypergraph, str]:
        """The hypergraph, and a line to print."""
        return self.read_with_format(file, threads, progress)[:2]

    def read_with_format(self, file: str, threads: int | None, progress: bool) -> tuple[Hypergraph, str, str]:
        with about(self.subject):
            h, format = read_with_format(file, threads=threads, progress=progress, **self.options)
        vertices = counted(h.num_vertices, "vertex", "vertices")
        return h, _account(file, format, vertices, h.num_edges, _size_range(h.k or h.offsets)), format


def _size_range(layout: Any) -> set[int]:
    sizes = np.array([layout]) if isinstance(layout, int) else np.diff(layout)
    return {int(sizes.min()), int(sizes.max())} if len(sizes) else set()


def _account(file: str, format: str | None, vertices: str, edges: int, sizes: Collection[int]) -> str:
    """What was read, so that a misreading shows."""
    name = "standard input" if file == "-" else file
    title = FORMATS[format].title if format in FORMATS else "a folder of parts"
    of_size = f" of size {' to '.join(map(str, sorted({min(sizes), max(sizes)})))}" if edges else ""
    return f"read {name} as {title}: {vertices}, {counted(edges, 'edge')}{of_size}"


class Tally:
    """The same line for a file that passes by in batches."""

    def __init__(self) -> None:
        self._last = Batch(np.zeros(0, np.uint32), 1)
        self._edges = 0
        self._sizes: set[int] = set()
        self._ends: set[int] = set()

    def add(self, batch: Batch) -> Batch:
        self._last = batch
        self._edges += batch.num_edges
        self._sizes |= _size_range(batch.layout) if batch.num_edges else set()
        if batch.labels is None and not batch.num_vertices and len(batch.members):
            self._ends |= {int(batch.members.min()), int(batch.members.max())}
        return batch

    @property
    def is_mixed(self) -> bool:
        """Whether the edges differ in size."""
        return len(self._sizes) > 1

    def account(self, file: str) -> str:
        last = self._last
        vertices = counted(
            last.num_vertices if last.labels is None else len(last.labels), "vertex", "vertices"
        )
        if self._ends and not last.num_vertices:
            # To count bare numbers would take memory without bound.
            vertices = f"vertices numbered {min(self._ends)} to {max(self._ends)}"
        return _account(file, last.format, vertices, self._edges, self._sizes)


def reading_options(
    subject: str, file: str, prefix: str = "", **flags: str | None
) -> Callable[[Command], Command]:
    """Give a command a `Reading` called ``subject``, for the file that its help calls ``file``.

    Each flag is the keyword after ``prefix``, unless ``flags`` has another. With None for the encoding, the
    degrees' --encoding serves.
    """
    named = {name: flags.get(name, f"--{prefix}{name}") for name in _OPTIONS}

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def gather(*args: Any, **values: Any) -> Any:
            options = {name: values.pop(f"{subject}_{name}") for name, flag in named.items() if flag}
            options.setdefault("encoding", click.get_current_context().params.get("degrees_encoding"))
            given = {name: value for name, value in options.items() if value is not None}
            return command(*args, **values, **{subject: Reading(subject, given)})

        for name, flag in reversed(named.items()):
            if flag:
                both = f"{flag}/--no-{flag[2:]}" if name == "header" else flag
                settings = {**_OPTIONS[name], "help": _OPTIONS[name]["help"].format(file)}
                click.option(both, f"{subject}_{name}", **settings)(gather)
        return gather

    return decorate
