"""``hyperdeg plot``: the pictures, saved to a file."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import click

import hyperdeg as hd

from . import options
from .flags import Commands
from .hypergraph_files import BESIDE_DEGREES, read, reading_options
from .inputs import DegreeInput, degrees_argument, load_communities, one_standard_input
from .output import spare_inputs
from .private import family_of, resolve_seed, saved_axes
from .sizes import sizes_file, sizes_option, with_sizes


@dataclass(frozen=True)
class _Picture:
    output: str
    dpi: int

    @contextmanager
    def axes(self, *inputs: str | None) -> Iterator[Any]:
        one_standard_input(*inputs)
        spare_inputs(self.output, *inputs, sizes_file())
        with saved_axes(self.output, self.dpi) as ax:
            yield ax
        click.echo(f"wrote {self.output}", err=True)


_picture_options = options.gathered(
    "picture",
    _Picture,
    options.output(required=True, metavar="FILE", help="A .png, .svg or .pdf file."),
    click.option(
        "--dpi", type=click.IntRange(10, 2400), default=150, show_default=True, help="Pixels an inch."
    ),
)


def _read(file: str, threads: int | None = None) -> hd.Hypergraph:
    h, account, _ = read("edges", file, threads=threads)
    click.echo(account, err=True)
    return h


@click.group("plot", cls=Commands)
def command() -> None:
    """Draw degrees, boxes, bounds, communities or a small hypergraph."""


@command.command("degrees")
@degrees_argument
@click.option(
    "--hypergraph", metavar="FILE", help="Draw this file, alone or against the degrees, and generate none."
)
@options.k()
@sizes_option
@options.seed()
@_picture_options
@reading_options("edges", "the hypergraph", format="--input-format", **BESIDE_DEGREES)
def degrees_command(
    degrees: DegreeInput,
    hypergraph: str | None,
    k: int | None,
    sizes: Any,
    seed: int | None,
    picture: _Picture,
) -> None:
    """The degrees wanted against those obtained, or those of a hypergraph alone."""
    if hypergraph is None and (k is None) == (sizes is None):
        raise click.UsageError("give --hypergraph FILE, or either -k or --sizes to generate one")
    with picture.axes(degrees.degrees_file, hypergraph) as ax:
        if hypergraph is None:
            wanted, counts = with_sizes(degrees.load, k, sizes)
            hd.plot.degrees(hd.generate(wanted, k, sizes=counts, seed=seed), wanted, ax=ax)
        else:
            h = _read(hypergraph)
            hd.plot.degrees(h, degrees.load_if_given(k or h.k), ax=ax)


@command.command("boxes")
@degrees_argument
@options.k(required=True)
@_picture_options
def boxes_command(degrees: DegreeInput, k: int, picture: _Picture) -> None:
    """How full each box is, against the most it may hold."""
    with picture.axes(degrees.degrees_file) as ax:
        hd.plot.boxes(degrees.load(k), k, ax=ax)


@command.command("bounds")
@degrees_argument
@options.k(required=True)
@click.option(
    "--max-vertices", type=options.integer, default=10_000, show_default=True, help="The largest n."
)
@options.samples(default=200, show_default=True, help="Hypergraphs at each n.")
@options.seed()
@options.threads
@options.progress
@_picture_options
def bounds_command(
    degrees: DegreeInput, k: int, max_vertices: int, seed: int | None, picture: _Picture, **how: Any
) -> None:
    """The paper's bounds against the share of simple results, as n grows.

    The degrees give only the shape: at each n, the vertices take its n quantiles.
    """
    with picture.axes(degrees.degrees_file) as ax:
        family, seed = family_of(degrees.load(k), k, max_vertices), resolve_seed(seed)
        hd.plot.bounds(family.__getitem__, k, n=family, seed=seed, ax=ax, **how)
        click.echo(f"sampled with --seed {seed}", err=True)


@command.command("communities")
@click.argument("file")
@options.communities(help="One community a line, or a vertex and its community.  [default: those in FILE]")
@options.composition()
@options.threads
@_picture_options
@reading_options("edges", "FILE")
def communities_command(file: str, communities: str | None, picture: _Picture, **how: Any) -> None:
    """Which communities share edges in the hypergraph in FILE, and its mixing."""
    with picture.axes(file, communities) as ax:
        given = load_communities(communities)
        hd.plot.communities(_read(file, how["threads"]), given, ax=ax, **how)


@command.command("hypergraph")
@click.argument("file")
@_picture_options
@reading_options("edges", "FILE")
def hypergraph_command(file: str, picture: _Picture) -> None:
    """A drawing of the small hypergraph in FILE (- for standard input)."""
    with picture.axes(file) as ax:
        hd.plot.hypergraph(_read(file), ax=ax)
