"""``hyperdeg plot``: the pictures, saved to a file."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import click

from .. import plot
from .._io.formats import atomic_file
from .._model.checks import edge_size
from .._model.communities import Composition
from .._model.degrees import Degrees
from .._model.errors import InputError, NotGraphicError
from .._model.extras import require
from .._model.seeds import resolve_seed
from .._model.sequence import as_sequence
from .._verbs.generate import generate
from ..plot._axes import FIGURE_SIZE
from ..plot._families import rescaled, vertex_counts
from .flags import Commands
from .hypergraph_files import Reading, reading_options
from .inputs import (
    COUNT,
    SIZES_FILE,
    DegreeInput,
    SizesInput,
    composition_option,
    degrees_argument,
    k_option,
    load_communities,
    one_standard_input,
    sizes_option,
    with_sizes,
)
from .output import progress_option, seed_option, spare_inputs, threads_option

# Without the date, the same picture has the same bytes.
_METADATA: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}

# Journals refuse Type 3 fonts, which are Matplotlib's default; 42 is TrueType.
_SETTINGS = {"svg.hashsalt": "hyperdeg", "pdf.fonttype": 42}

_dpi_option = click.option(
    "--dpi", type=click.IntRange(10, 2400), default=150, show_default=True, help="Pixels an inch."
)
_output_option = click.option(
    "-o", "--output", required=True, metavar="FILE", help="A .png, .svg or .pdf file."
)
_required_k = click.option("-k", "k", type=int, required=True, metavar="K", help="The size of every edge.")


@contextmanager
def _saved_axes(output: str, dpi: int, *inputs: str | None) -> Iterator[Any]:
    """Axes that need no display. The file is opened first, so that a wrong name costs no work."""
    kind = os.path.splitext(output)[1][1:].lower()
    if kind not in _METADATA:
        raise InputError(f"the picture's name is {output!r}; end it with .png, .svg or .pdf")
    one_standard_input(*inputs)
    spare_inputs(output, *inputs, click.get_current_context().meta.get(SIZES_FILE))
    matplotlib = require("matplotlib", "plot", "plotting")
    figure = require("matplotlib.figure", "plot", "plotting").Figure(FIGURE_SIZE, layout="constrained")
    with atomic_file(output) as file, matplotlib.rc_context(_SETTINGS):
        yield figure.subplots()
        figure.savefig(file, format=kind, dpi=dpi, metadata=_METADATA[kind])
    click.echo(f"wrote {output}", err=True)


@click.group("plot", cls=Commands)
def command() -> None:
    """Draw degrees, boxes, bounds, communities or a small hypergraph."""


@command.command("degrees")
@degrees_argument
@click.option(
    "--hypergraph", metavar="FILE", help="Draw this file, alone or against the degrees, and generate none."
)
@k_option
@sizes_option
@seed_option
@_output_option
@_dpi_option
@reading_options(
    "edges",
    "the hypergraph",
    format="--input-format",
    delimiter="--edges-delimiter",
    header="--edges-header",
    comment="--edges-comment",
    encoding=None,
)
def degrees_command(
    degrees: DegreeInput,
    hypergraph: str | None,
    k: int | None,
    sizes: SizesInput | None,
    seed: int | None,
    output: str,
    dpi: int,
    edges: Reading,
) -> None:
    """The degrees wanted against those obtained, or those of a hypergraph alone."""
    if hypergraph is None and (k is None) == (sizes is None):
        raise click.UsageError("give --hypergraph FILE, or either -k or --sizes to generate one")
    with _saved_axes(output, dpi, degrees.file, hypergraph) as ax:
        if hypergraph is None:
            wanted, counts = with_sizes(degrees.load, k, sizes)
            plot.degrees(generate(wanted, k, sizes=counts, seed=seed), wanted, ax=ax)
        else:
            h, account = edges.read(hypergraph)
            click.echo(account, err=True)
            plot.degrees(h, degrees.load_if_given(k or h.k), ax=ax)


@command.command("boxes")
@degrees_argument
@_required_k
@_output_option
@_dpi_option
def boxes_command(degrees: DegreeInput, k: int, output: str, dpi: int) -> None:
    """How full each box is, against the most it may hold."""
    with _saved_axes(output, dpi, degrees.file) as ax:
        plot.boxes(degrees.load(k), k, ax=ax)


@command.command("bounds")
@degrees_argument
@_required_k
@click.option("--max-vertices", type=COUNT, default=10_000, show_default=True, help="The largest n.")
@click.option("--samples", type=COUNT, default=200, show_default=True, help="Hypergraphs at each n.")
@seed_option
@threads_option
@progress_option
@_output_option
@_dpi_option
def bounds_command(
    degrees: DegreeInput,
    k: int,
    max_vertices: int,
    samples: int,
    seed: int | None,
    threads: int | None,
    progress: bool,
    output: str,
    dpi: int,
) -> None:
    """The paper's bounds against the share of simple results, as n grows.

    The degrees give only the shape: at each n, the vertices take its n quantiles.
    """
    with _saved_axes(output, dpi, degrees.file) as ax:
        k, shape, family = edge_size(k, 3), Degrees._of(as_sequence(degrees.load(k)).ranking), {}
        for n in vertex_counts(k, max_vertices):
            with suppress(NotGraphicError):  # a hub may need more edges than so few vertices make
                (sequence := as_sequence(rescaled(shape, n, k))).num_edges(k)
                family[n] = Degrees._of(sequence.ranking)
        if not family:
            raise InputError(
                f"the largest degree is too high for {max_vertices} vertices; raise --max-vertices"
            )
        seed = resolve_seed(seed)
        options: dict[str, Any] = {"samples": samples, "seed": seed, "threads": threads, "progress": progress}
        plot.bounds(family.__getitem__, k, n=family, ax=ax, **options)
        click.echo(f"sampled with --seed {seed}", err=True)


@command.command("communities")
@click.argument("file")
@click.option(
    "--communities",
    metavar="FILE",
    help="One community a line, or a vertex and its community.  [default: those in FILE]",
)
@composition_option
@threads_option
@_output_option
@_dpi_option
@reading_options("edges", "FILE")
def communities_command(
    file: str,
    communities: str | None,
    composition: Composition,
    threads: int | None,
    output: str,
    dpi: int,
    edges: Reading,
) -> None:
    """Which communities share edges in the hypergraph in FILE, and its mixing."""
    with _saved_axes(output, dpi, file, communities) as ax:
        given = load_communities(communities, edges.options.get("encoding"))
        h, account = edges.read(file, threads)
        click.echo(account, err=True)
        plot.communities(h, given, composition=composition, threads=threads, ax=ax)


@command.command("hypergraph")
@click.argument("file")
@_output_option
@_dpi_option
@reading_options("edges", "FILE")
def hypergraph_command(file: str, output: str, dpi: int, edges: Reading) -> None:
    """A drawing of the small hypergraph in FILE (- for standard input)."""
    with _saved_axes(output, dpi, file) as ax:
        h, account = edges.read(file)
        click.echo(account, err=True)
        plot.hypergraph(h, ax=ax)
