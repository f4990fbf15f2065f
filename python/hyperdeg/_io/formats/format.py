"""What a format declares of itself. Recognition, help texts, errors and the manual's table follow from it."""

import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, NamedTuple

from ..._core import guess
from ..._model.errors import warn
from ..._model.job import Job
from ..tables.table import Table
from ..text import InputFile
from .batch import Batch, ReadOptions
from .outgoing import KEEP_ROLES, Outgoing
from .sink import Sink, compressed, name_of, opened_sink

TEXT_SUFFIXES = ("txt", "text", "edges", "edgelist", "edge-list", "hyperedges", "dat")
DELIMITER_OF = {"csv": ",", "tsv": "\t", "tab": "\t"}


class Likeness(IntEnum):
    """How much some text that could be an edge list looks like another format."""

    NONE = 0
    POSSIBLE = 1
    """It is read as an edge list, with a warning."""
    LIKELY = 2
    """It is read in the other format, with a warning."""
    CERTAIN = 3


class Start(NamedTuple):
    """What there is to judge a text file by."""

    name: str
    head: bytes
    """Its first whole lines, as UTF-8."""
    is_all: bool
    options: ReadOptions

    @classmethod
    def of(cls, file: InputFile, options: ReadOptions) -> "Start":
        return cls(file.name, *file.head(), options)

    def likeness(self, rival: guess.Rival, table: Table) -> Likeness:
        """How much the core finds that this file's first rows look like a ``rival`` of edge lists."""
        found = guess.likeness(rival, table, self.options.header, bool(self.options.columns), self.name)
        return Likeness(found)


class Holds(NamedTuple):
    """What becomes of each feature in a format, in the words of the manual's table. Writing goes by them."""

    mixed_sizes: str = "yes"
    labels: str = "yes"
    isolated: str = "yes"
    empty_edges: str = "yes"
    loops: str = "yes"
    weights: str = "warning"
    roles: str = "warning"


@dataclass(frozen=True)
class Format:
    name: str
    title: str
    """The format in a sentence: "may be hMETIS"."""
    suffixes: tuple[str, ...]
    """The first is for files that hyperdeg names. A shared one belongs to the first in the registry."""
    scan: Callable[[InputFile, ReadOptions], Iterator[Batch]]
    write: Callable[[Outgoing, Sink, Job], None] | None = None
    holds: Holds = Holds()  # noqa: RUF009 (a tuple)
    signature: bytes | None = None
    """A pattern for the start of a file that leaves no doubt, and so overrules its name."""
    file_name: re.Pattern[str] | None = None
    """A pattern for names that tell more than their suffix."""
    likeness: Callable[[Start], Likeness] = lambda start: Likeness.NONE
    known_by: str = ""
    """The three above, in the words of the manual's table."""
    has_columns: bool = False
    binary: bool = False
    least_bytes: Callable[[Outgoing], int] = lambda edges: edges.least_text_bytes()
    """A lower bound on the size of the file, for the check of free space."""

    def _tell_of_losses(self, edges: Outgoing) -> None:
        if self.holds.empty_edges == "refused":
            edges.require_no_empty_edge(self.title)
        if self.holds.labels == "warning":
            edges.warn_of_labels(self.title, 0 if self.binary else 1)
        if edges.role_names and self.holds.roles == "warning":
            warn(f"{self.title} cannot hold roles, so they were left out; to keep them, write {KEEP_ROLES}")
        of_edges = edges.weight_type is not None and self.holds.weights == "warning"
        if of_edges or (edges.has("vertex_weights") and self.holds.weights != "yes"):
            which = "weights" if self.holds.weights == "warning" else "the weights of vertices"
            warn(
                f"{self.title} cannot hold {which}, so they were left out; hMETIS, HIF and folders keep them"
            )

    def write_file(self, edges: Outgoing, destination: Any, gzipped: bool, job: Job) -> Sink:
        """Write to a path, "-" or an open file. The result has the size, and for a part the checksum."""
        assert self.write is not None
        if not edges.is_bare:
            self._tell_of_losses(edges)
        size = 0 if gzipped else self.least_bytes(edges)
        with (
            opened_sink(destination, size, binary=self.binary or gzipped, checksum=edges.is_bare) as stored,
            compressed(stored, gzipped) as sink,
        ):
            sink.suffix = suffix_of(name_of(destination))
            self.write(edges, sink, job)
        return stored


def suffix_of(path: str) -> str:
    return os.path.splitext(path.lower().removesuffix(".gz"))[1][1:]
