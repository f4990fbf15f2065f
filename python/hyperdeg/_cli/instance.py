"""The options that state an instance: degrees and sizes, or another hypergraph to take them from."""

import math
from dataclasses import dataclass, replace
from typing import Any

import click

import hyperdeg as hd

from . import options
from .flags import about
from .hypergraph_files import read, reading_options
from .inputs import DegreeInput
from .output import Run
from .private import as_sequence, margins, read_roles
from .sizes import Law, Shares, size_or_kind, sizes_file, sizes_option, with_sizes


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
        if isinstance(self.degrees, hd.Roles):
            raise click.UsageError("--shuffle-vertices cannot be combined with roles; leave it out")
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
    roles: dict[str, str | int] | None
    partite: bool
    k: Any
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
        shapes = [self.k, *(self.sizes if isinstance(self.sizes, dict) else ())]
        if self.roles or self.partite or (self.degrees.given and tuple in map(type, shapes)):
            return self._load_roles()
        if self.original is None:
            load = self.degrees.load if required else self.degrees.load_if_given
            return Instance(*with_sizes(load, self.k, self.sizes))
        self.degrees.load_if_given(None)  # It refuses the options of a degree file.
        h, line, _ = read("like", self.original, **run.job)
        if (required or self.scale is not None) and not h.k and not (sizes := h.sizes()).all():
            raise click.UsageError(f"edge {sizes.argmin()} of {self.original} is empty; remove it first")
        if self.scale is None and not h.role_names:
            return Instance(*margins(h, run.threads), h, (line,))
        degrees, counts = hd.like(h, 1 if self.scale is None else self.scale)
        if self.scale is None:
            degrees.labels = h.labels
        return Instance(degrees, counts, h, (line,))

    def _load_roles(self) -> Instance:
        """From the columns of a table, or else with the same degrees in every role."""
        if isinstance(self.sizes, (Shares, Law)):
            raise click.UsageError("with roles, --sizes counts the edges of each kind, as in 1+2:500,2+2:100")
        names, file, given = self.roles or {}, self.degrees.only_file(), options.given("degrees")
        if file is not None:
            # An empty cell is no vertex of a part. Elsewhere, skipping it would shift the vertices below.
            missing = given.get("missing", "skip") if self.partite else given.get("missing") and "zero"
            with about("degrees"):
                columns = read_roles(file, roles=[*names.values()], **given | {"missing": missing})
        elif names:
            kind = self.k if isinstance(self.k, tuple) else ()
            columns = [("", self.degrees.load(math.lcm(*filter(None, kind))))] * len(names)
        else:
            raise click.UsageError("kinds count members by role; name the roles, as in --roles tail,head")
        each = dict(zip(names or (name for name, _ in columns), (own for _, own in columns), strict=True))
        roles = (hd.Roles.parts if self.partite else hd.Roles)(each)
        return Instance(roles, self.sizes, lines=(f"the roles are {', '.join(roles.names)}",))

    def __post_init__(self) -> None:
        if self.original is not None:
            if self.degrees.given or self.k is not None or self.sizes is not None:
                raise click.UsageError(
                    "--like gives the degrees and the edge sizes; leave those out, or leave it out"
                )
            if self.roles or self.partite:
                raise click.UsageError("--like gives the roles too; leave out --roles and --partite")
        elif self.scale is not None:
            raise click.UsageError("--scale multiplies the hypergraph of --like; give one, or leave it out")
        elif stray := min(options.given("like"), default=None):
            raise click.UsageError(f"--like-{stray} describes the file of --like; give one, or leave it out")


def _roles(text: str) -> dict[str, str | int]:
    pairs = [[word.strip() for word in pair.split("=", 1)] for pair in text.split(",")]
    if len(roles := {pair[0]: options.name_or_number(pair[-1]) for pair in pairs}) < len(pairs):
        raise ValueError(f"{text!r} has a role twice; give each its own name")
    return roles


# It takes ``degrees``, and so comes after `degrees_argument` or `degrees_option`.
instance_options = options.gathered(
    "instance",
    InstanceInput,
    click.option(
        "--roles",
        type=_roles,
        metavar="ROLE[=COLUMN],...",
        help="A column of degrees for each role, as tail=out,head=in.  [default with kinds: all]",
    ),
    click.option("--partite", is_flag=True, help="Give each role its own vertices."),
    options.k(type=size_or_kind, help="The size of every edge or, as 1,2, its members in each role."),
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
