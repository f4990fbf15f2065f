"""``hyperdeg verify``."""

from dataclasses import asdict
from typing import get_args

import click

from .._formats.batch import Ids
from .._verification.sources import as_source
from .._verification.verifying import verify_source
from .inputs import DegreeInput, SizesInput, degrees_option, k_option, sizes_option
from .output import Status, json_option, progress_option, summarize, threads_option


@click.command("verify")
@click.argument("hypergraph")
@degrees_option
@k_option
@sizes_option
@click.option("--format", metavar="NAME", help="The format of HYPERGRAPH.  [default: by name and content]")
@click.option(
    "--ids",
    type=click.Choice(get_args(Ids)),
    help="What its members are: vertices counted from 0, numbers that are labels, or text labels.",
)
@click.option("--edges-delimiter", metavar="CHAR", help="What separates the members of an edge.")
@click.option(
    "--edges-header/--no-edges-header", default=None, help="Whether column names precede the edges."
)
@threads_option
@progress_option
@json_option
def command(
    hypergraph: str,
    degrees: DegreeInput,
    k: int | None,
    sizes: SizesInput | None,
    format: str | None,
    ids: Ids | None,
    edges_delimiter: str | None,
    edges_header: bool | None,
    threads: int | None,
    progress: bool,
    as_json: bool,
) -> None:
    """Check that a hypergraph is simple and has exactly these degrees.

    HYPERGRAPH is a file from any tool, a folder of parts, or - for standard input. The check is exact and
    takes bounded memory; what does not fit goes to TMPDIR. With -k or --sizes, edge sizes are checked too.

    Exit status: 0 yes, 1 no, 2 bad input, such as a truncated .npy file or a missing part.

    \b
      hyperdeg verify out.npy --degrees degrees.txt
      hyperdeg verify parts/ --regular 1e9 30 -k 3
    """
    if k is not None and sizes is not None:
        raise click.UsageError("give one of -k and --sizes, or neither")
    if hypergraph == "-" == degrees.file:
        raise click.UsageError("standard input can hold the hypergraph or the degrees; name a file for one")
    options = {
        "format": format,
        "delimiter": edges_delimiter,
        "header": edges_header,
        "ids": ids,
        "encoding": degrees.encoding,
    }
    # A power law is rounded so that k divides its sum. Without -k, the edges tell which k that was.
    degrees_for = degrees.load if degrees.power_law and k is None and sizes is None else None
    source = as_source(hypergraph, options, threads)
    result = verify_source(source, degrees.load(k), k, sizes, threads, progress, degrees_for)

    counts = {name: value for name, value in asdict(result).items() if not name.startswith("_")}
    summarize(str(result), {"ok": result.ok, **counts, "account": str(result)}, as_json)
    raise SystemExit(Status.DONE if result.ok else Status.NO)
