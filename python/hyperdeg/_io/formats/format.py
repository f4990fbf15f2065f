"""What a format declares of itself. Recognition, help texts, errors and the manual's table follow from it."""

import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from ..._model.job import Job
from ..text import InputFile
from .batch import Batch, ReadOptions
from .outgoing import Outgoing
from .sink import Sink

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


class Holds(NamedTuple):
    """What becomes of each feature in a format, in the words of the manual's table."""

    mixed_sizes: str = "yes"
    labels: str = "yes"
    isolated: str = "yes"
    empty_edges: str = "yes"
    loops: str = "yes"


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


def suffix_of(path: str) -> str:
    return os.path.splitext(path.lower().removesuffix(".gz"))[1][1:]
