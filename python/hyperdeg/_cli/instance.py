"""The options that state an instance: degrees and sizes, or another hypergraph to take them from."""

from dataclasses import dataclass, replace
from typing import Any

import click

import hyperdeg as hd

from . import options
from .hypergraph_files import read, reading_options
from .inputs import DegreeInput
from .output import Run
from .private import as_sequence, margins
from .sizes import sizes_file, sizes_option, with_sizes


@dataclass(frozen=True)
class Instance:
    """The ``degrees`` and ``sizes`` arguments of the library."""

    degrees: Any
    sizes: Any
    original: hd.Hypergraph | None = None
    """The hypergraph of --like."""
    lines: tuple[str, ...] = ()
    """What was read, for the summary."""

    def shuffled(self, seed: int | None) -> "Instance":
        """With the vertices in the order of `Degrees.shuffled`, or as they are without a seed."""
        if seed is None:
            return self
        sequence = as_sequence(self.degrees)
        if sequence.labels is not None and self.original is None:
            raise click.UsageError(
                "the degrees have labels, which --shuffle-vertices would part from them; "
                "leave it out, or drop the labels with --label-column 0"
            )
        return replace(self, degrees=hd.Degrees.from_counts(dict(sequence.histogram)).shuffled(seed))


@dataclass(frozen=True)
class InstanceInput:
    """What the command line says of the degrees and the sizes."""

    degrees: DegreeInput
    k: int | None
    sizes: Any
    original: str | None
    scale: float | None

    @property
    def files(self) -> tuple[str | None, ...]:
        """The inputs, which no output may replace."""
        return self.degrees.degrees_file, self.original, sizes_file()

    def require_whole(self) -> None:
        """End with a usage error unless the edge sizes are given, as they must be for building."""
        if self.original is None and (self.k is None) == (self.sizes is None):
            raise click.UsageError(
                "give either the edge size, as -k 3, or mixed sizes, as --sizes 2:100,3:50"
            )

    def load(self, run: Run, required: bool = True) -> Instance:
        """To build, both degrees and sizes are ``required``. Unscaled, --like keeps its labels."""
        if self.original is None:
            load = self.degrees.load if required else self.degrees.load_if_given
            return Instance(*with_sizes(load, self.k, self.sizes))
        self.degrees.load_if_given(None)  # It refuses the options of a degree file.
        h, line, _ = read("like", self.original, **run.job)
        if (required or self.scale is not None) and not h.k and not (sizes := h.sizes()).all():
            raise click.UsageError(f"edge {sizes.argmin()} of {self.original} is empty; remove it first")
        degrees, counts = margins(h, run.threads) if self.scale is None else hd.like(h, self.scale)
        return Instance(degrees, counts, h, (line,))

    def __post_init__(self) -> None:
        if self.original is not None:
            if self.degrees.given or self.k is not None or self.sizes is not None:
                raise click.UsageError(
                    "--like gives the degrees and the edge sizes; leave those out, or leave it out"
                )
        elif self.scale is not None:
            raise click.UsageError("--scale multiplies the hypergraph of --like; give one, or leave it out")
        elif stray := min(options.given("like"), default=None):
            raise click.UsageError(f"--like-{stray} describes the file of --like; give one, or leave it out")


# It takes ``degrees``, and so comes after `degrees_argument` or `degrees_option`.
instance_options = options.gathered(
    "instance",
    InstanceInput,
    options.k(),
    sizes_option,
    click.option("--like", "original", metavar="FILE", help="The degrees and edge sizes of this hypergraph."),
    click.option(
        "--scale",
        type=lambda text: int(scale) if (scale := float(text)).is_integer() else scale,
        metavar="N",
        help="With --like: N times as many vertices and edges, numbered from the largest degree down.",
    ),
    reading_options("like", "the --like file", "like-", encoding=None),
)
