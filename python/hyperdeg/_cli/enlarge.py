"""``hyperdeg enlarge``."""

from typing import Any

import click

import hyperdeg as hd

from . import options
from .destination import Destination, destination_options
from .hypergraph_files import read, reading_options
from .inputs import load_communities
from .output import Run, recipe, run_options
from .private import counted


@click.command("enlarge")
@click.argument("file")
@options.times(required=True, help="The number of copies.")
@options.communities(help="A partition of FILE, to carry to the copies.  [default: any that FILE holds]")
@options.shuffle_vertices
@options.seed()
@destination_options
@run_options
@reading_options("edges", "FILE", format="--input-format")
def command(file: str, communities: str | None, destination: Destination, run: Run, **how: Any) -> None:
    """Make FILE N times as large, with its clustering and cuts.

    The copies are sewn together between the modules of FILE. Vertex i*n + v copies vertex v, with its
    weight and community, so a partition of FILE gives one that cuts exactly N times as many edges. Edges are
    written as they are made, and the result need not fit in memory.

    \b
      hyperdeg enlarge data.hgr --times 1000 --seed 7 -o large.hgr
      hyperdeg enlarge data.hgr --times 1e5 --seed 7 --shard 3/64 -o parts/
      hyperdeg enlarge data.hgr --times 32 --communities data.part \\
        --shuffle-vertices --shuffle-edges -o large.hgr --communities-output large.part
    """
    target, how["seed"] = destination.settle(how["seed"], file, communities)
    h, account, found = read("edges", file, **run.job)
    if communities is not None:
        h = hd.Hypergraph.from_edges(h, communities=load_communities(communities))
    if destination.truth is not None and h.communities is None:
        raise click.UsageError(f"{file} holds no communities for --communities-output; add --communities")
    result = hd.enlarge_stream(h, threads=run.threads, **how)
    lines, record = destination.deliver(run, target, result, "lift")
    record.update(times=how["times"], communities=None)
    if h.communities is not None:
        cut = hd.verify(h, composition="strict", allow_parallel=True, threads=run.threads).outside_edges
        record["communities"] = {"cut_edges": (cut := how["times"] * (cut or 0)), "output": destination.truth}
        lines.append(f"  the communities cut {counted(cut, 'edge')} of the whole")
        lines[-1] += f": {destination.truth}" if destination.truth else ""
    if run.as_json:
        settled = {"input_format": found, "format": record["format"], "parts": record["parts"]}
        record |= recipe([file, communities], how["seed"], **settled)
    run.summarize([account, *lines], record, destination.output, destination.truth)
