"""The options that say how to read a hypergraph's file, and the line that says what was read."""

from collections.abc import Collection
from typing import Any

import numpy as np

import hyperdeg as hd

from . import options
from .flags import about
from .private import FORMATS, counted, read_with_format

# The keywords of `read`.
_OPTIONS: dict[str, dict[str, Any]] = {
    "format": {
        "metavar": "NAME",
        "help": f"The format of {{}}: {', '.join(FORMATS)}.  [default: by name and content]",
    },
    "ids": {
        "type": options.choices(hd.read, "ids"),
        "help": "The members in {}: vertices counted from 0, numbers that are labels, or text labels.",
    },
    "columns": {
        "metavar": "NAME|N,...",
        "type": lambda text: [options.name_or_number(part.strip()) for part in text.split(",")],
        "help": "The columns of {} that hold members.",
    },
    "delimiter": {"metavar": "CHAR", "help": "What separates the members in {}."},
    "header": {"default": None, "help": "Whether {} starts with column names."},
    "comment": {"metavar": "#|none", "help": "Whether lines of {} that start with # or % are comments."},
    "encoding": {"metavar": "NAME", "help": "The encoding of {}, such as cp1251."},
}


# Beside a file of degrees, which has the plain flags. Its --encoding serves both.
BESIDE_DEGREES = {
    "encoding": None,
    **{name: f"--edges-{name}" for name in ("delimiter", "header", "comment")},
}


def reading_options(subject: str, file: str, prefix: str = "", /, **flags: str | None) -> options.Option:
    """The options for reading ``subject``, which the help calls ``file``.

    Each flag is the keyword after ``prefix``, unless ``flags`` has another, or None.
    """
    settings = {}
    for name, more in _OPTIONS.items():
        if flag := flags.get(name, f"--{prefix}{name}"):
            both = f"{flag}/--no-{flag[2:]}" if name == "header" else flag
            settings[name] = both, {**more, "help": more["help"].format(file)}
    return options.keywords(subject, settings)


def reading_keywords(subject: str) -> dict[str, Any]:
    """What `read` is to be told of ``subject``."""
    encoding = options.given("degrees").get("encoding")
    return ({"encoding": encoding} if encoding is not None else {}) | options.given(subject)


def read(subject: str, file: str, **job: Any) -> tuple[hd.Hypergraph, str, str]:
    """The hypergraph, a line to print, and the name of its format."""
    with about(subject):
        h, format = read_with_format(file, **job, **reading_keywords(subject))
    sizes = np.array([h.k]) if h.k else h.sizes()
    ends = [int(sizes.min()), int(sizes.max())] if h.num_edges else []
    return h, _account(file, format, counted(h.num_vertices, "vertex"), h.num_edges, ends), format


def _account(file: str, format: str | None, vertices: str, edges: int, sizes: Collection[int]) -> str:
    """What was read, so that a misreading shows."""
    name = "standard input" if file == "-" else file
    title = FORMATS[format].title if format in FORMATS else "a folder of parts"
    of_size = f" of size {' to '.join(map(str, sorted({min(sizes), max(sizes)})))}" if edges else ""
    return f"read {name} as {title}: {vertices}, {counted(edges, 'edge')}{of_size}"


class Tally:
    """The same line for a file that passes by in batches."""

    def __init__(self) -> None:
        self._vertices, self._format, self._ends = 0, None, set[int]()

    def add(self, batch: Any) -> Any:
        self._format = batch.format
        self._vertices = batch.num_vertices if batch.labels is None else len(batch.labels)
        if batch.labels is None and not batch.num_vertices and len(batch.members):
            self._ends |= {int(batch.members.min()), int(batch.members.max())}
        return batch

    def account(self, file: str, result: hd.Verification) -> str:
        vertices = counted(self._vertices, "vertex")
        if self._ends and not self._vertices:
            # To count bare numbers would take memory without bound.
            vertices = f"vertices numbered {min(self._ends)} to {max(self._ends)}"
        return _account(file, self._format, vertices, result.num_edges, result._sizes)
