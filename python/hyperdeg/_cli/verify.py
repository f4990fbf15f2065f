"""``hyperdeg verify``."""

from dataclasses import asdict
from typing import Any

import click

from . import options
from .destination import stored_seed
from .flags import about, in_flags
from .hypergraph_files import BESIDE_DEGREES, Tally, reading_keywords, reading_options
from .inputs import degrees_option, load_communities, one_standard_input
from .instance import Instance, InstanceInput, instance_options
from .output import Run, run_options
from .private import Goal, verify_edges


def _settle_seed(seed: int | None, shuffled: bool, hypergraph: str, instance: InstanceInput) -> int | None:
    """The seed that orders the vertices, or None if they are not shuffled."""
    if not shuffled:
        if seed is not None:
            raise click.UsageError("--seed only orders the vertices; add --shuffle-vertices, or leave it out")
        return None
    if not instance.degrees.given and instance.original is None:
        raise click.UsageError("--shuffle-vertices reorders the degrees; give the degrees, or leave it out")
    if seed is None and (seed := stored_seed(hypergraph)) is None:
        raise click.UsageError(
            "the order of --shuffle-vertices follows from a seed; add the --seed of generate"
        )
    return seed


@click.command("verify")
@click.argument("hypergraph")
@degrees_option
@instance_options
@options.times(help="Check that it covers --like N times, as after enlarge.")
@options.shuffle_vertices
@options.seed(help="With --shuffle-vertices, the seed that generate had.  [default: that of a folder]")
@options.allow_parallel(help="Let edges be equal, which is also quicker to check.")
@options.allow_overlap
@options.communities(help="Measure the mixing of these: one community a line, or a vertex and its community.")
@options.composition(default=None, show_default="the planted one, or majority")
@click.option("--fingerprint", is_flag=True, help="Print a hash that no format or order of edges changes.")
@click.option("--components", is_flag=True, help="Count the connected components, at 4 bytes a vertex.")
@run_options
@reading_options("edges", "HYPERGRAPH", **BESIDE_DEGREES)
def command(
    hypergraph: str,
    instance: InstanceInput,
    times: int | None,
    shuffle_vertices: bool,
    seed: int | None,
    communities: str | None,
    composition: Any,
    run: Run,
    **how: Any,
) -> None:
    """Check that a hypergraph is simple and has exactly these degrees.

    HYPERGRAPH is a file from any tool, a folder of parts, or - for standard input. The check is exact and
    takes bounded memory; what does not fit goes to TMPDIR. With -k or --sizes, edge sizes are checked too.
    Without degrees, only simplicity is.

    Exit status: 0 yes, 1 no, 2 bad input, such as a truncated .npy file or a missing part, 4 failure.

    \b
      hyperdeg verify out.npy --degrees degrees.txt
      hyperdeg verify parts/ --regular 1e9 30 -k 3
      hyperdeg verify sample.txt --like data.txt
      hyperdeg verify large.hgr --like data.hgr --times 1000 --fingerprint
      hyperdeg verify out.hgr --communities truth.txt
    """
    degrees, k, sizes, tally = instance.degrees, instance.k, instance.sizes, Tally()
    if times is not None and (shuffle_vertices or instance.scale is not None):
        raise click.UsageError(
            "--times needs vertex i*n + v to copy vertex v, and --scale and --shuffle-vertices number them "
            "otherwise; leave --times out to check the degrees and sizes alone"
        )
    one_standard_input(hypergraph, *instance.files, communities)
    seed = _settle_seed(seed, shuffle_vertices, hypergraph, instance)
    wanted = instance.load(run, required=False).shuffled(seed)

    is_unrounded = degrees.power_law and k is None and sizes is None and not instance.roles

    def degrees_for(size: int) -> Any:
        # A power law is rounded so that k divides its sum. Without -k, the edges tell which k that was.
        return Instance(degrees.load(size), None).shuffled(seed).degrees

    goal = Goal(**how, degrees_for=degrees_for if is_unrounded else None)
    if wanted.original and seed is None and instance.scale is None:
        goal.want(None, None, None, wanted.original, times, run.threads)
    else:
        goal.want(wanted.degrees, k, wanted.sizes, None, times, run.threads)
    with about("edges"):
        partition = load_communities(communities), composition
        result = verify_edges(
            hypergraph, reading_keywords("edges"), goal, *partition, watch=tally.add, **run.job
        )
        account = in_flags(result)
    if is_unrounded and result.wrong_degrees and len(result._sizes) > 1:
        account += (
            "\n  hint: a power law is rounded to suit the edge sizes; add the --sizes that generate had"
        )

    fields = {**asdict(result), "mixing": result.mixing}.items()
    record = {name: v for name, v in fields if name[0] != "_" and (v is not None or name == "parallel_edges")}
    lines = [account, tally.account(hypergraph, result), *wanted.lines]
    run.answer(lines, {"ok": result.ok, **record, "account": account}, result.ok)
