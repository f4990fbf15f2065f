"""``hyperdeg generate``."""

from dataclasses import asdict
from typing import Any

import click
import numpy as np

import hyperdeg as hd

from . import options
from .destination import Destination, destination_options
from .inputs import degrees_argument
from .instance import InstanceInput, instance_options
from .output import Run, recipe, run_options
from .planting import PlantingInput, planting_options, uneven_mixing
from .private import settled_method, warn_of_repairs
from .sizes import sizes_given


def _needs_memory(instance: InstanceInput, unbiased: bool, in_memory: bool, sharded: bool) -> bool:
    """Whether the result cannot be streamed."""
    if sharded and (unbiased or in_memory):
        flag = "--unbiased" if unbiased else "--in-memory"
        raise click.UsageError(f"{flag} needs the whole hypergraph at once; leave out --shard")
    is_listed = isinstance(instance.sizes, np.ndarray)
    if sharded and is_listed:
        raise click.UsageError(
            "--sizes lists one size an edge, and only the whole hypergraph can keep their order; "
            "give counts, as 2:100,3:50, or leave out --shard"
        )
    return unbiased or in_memory or is_listed


@click.command()
@degrees_argument
@instance_options
@options.shuffle_vertices
@options.method(
    type=options.choices(hd.generate, "method"),
    help="The paper's boxes are fastest; the shuffle plants nothing.  [default: boxes for plain -k]",
)
@options.allow_parallel()
@options.allow_overlap
@click.option("--unbiased", is_flag=True, help="Randomize the result, as a null model needs.")
@options.steps(help="With --unbiased, the steps of the Markov chain.")
@planting_options
@click.option(
    "--in-memory",
    is_flag=True,
    help="Build it whole, and write the edges by size, in an order that shows no communities.",
)
@options.seed()
@destination_options
@run_options
def command(
    instance: InstanceInput,
    shuffle_vertices: bool,
    unbiased: bool,
    steps: int | None,
    planting: PlantingInput,
    in_memory: bool,
    destination: Destination,
    run: Run,
    **how: Any,
) -> None:
    """Build a simple hypergraph with exactly these degrees.

    Edges are written as they are made, so the result need not fit in memory, except with --unbiased,
    --in-memory or a file of one size an edge. It is random but not uniform: for a benchmark use --method
    shuffle, and for a null model --unbiased.

    Planted communities are written one by one, so the order of the edges shows them, unless
    --shuffle-edges or --in-memory is given.

    \b
      hyperdeg generate degrees.txt -k 3 --seed 7 -o out.npy
      hyperdeg generate --regular 1e9 30 -k 3 --seed 7 --shard 3/64 -o parts/
      hyperdeg generate --like data.hgr --scale 1000 --shuffle-vertices -o large.hgr
      hyperdeg generate --regular 1e5 8 --sizes 2:70%,5:30% --communities 100 \\
        --mixing 0.2 --in-memory -o out.hgr --communities-output truth.txt
    """
    instance.require_whole()
    if steps is not None and not unbiased:
        raise click.UsageError("--steps only applies to the Markov chain; add --unbiased")
    in_memory = _needs_memory(instance, unbiased, in_memory, destination.shard is not None)
    planting.check(instance, shuffle_vertices, destination.truth)
    target, how["seed"] = destination.settle(how["seed"], *instance.files, planting.file)
    wanted = instance.load(run).shuffled(how["seed"] if shuffle_vertices else None)
    planted = planting.load(wanted, run.threads)
    needs_shuffle = unbiased or bool(planted) or isinstance(wanted.degrees, hd.Roles)
    method = settled_method(how["method"], instance.k, needs_shuffle)
    how.update(planted, k=instance.k, sizes=wanted.sizes, method=method)

    result: Any
    if in_memory:
        result = hd.generate(wanted.degrees, unbiased=unbiased, steps=steps, **how, **run.job)
    else:
        result = hd.stream(wanted.degrees, threads=run.threads, **how)
        in_memory = result.in_memory
    lines, record = destination.deliver(run, target, result, method)
    if isinstance(result, hd.Stream):
        warn_of_repairs(record["route"], *result._source.core().repairs)

    report = asdict(result.report)
    record.update(in_memory=in_memory, unbiased=unbiased, report=report, communities=None)
    if "boxes" in record["route"] and instance.k != 1:
        lines.append("  the boxes plant a colouring of the vertices; --method shuffle plants nothing")
    if instance.original:
        lines.append(
            "  --like keeps degrees and sizes, and loses overlaps, clustering and small cuts; "
            "hyperdeg enlarge keeps those too"
        )
    if planted:
        truth, shows = destination.truth, not (in_memory or destination.shuffle_edges)
        asked = {name: planted[name] for name in ("mixing", "composition", "spread")}
        record["communities"] = {**asked, "output": truth, "shown_by_order": shows}
        lines.append("  communities with mixing {mixing:g} ({composition})".format(**asked))
        lines[-1] += f": {truth}" if truth else ""
        lines += uneven_mixing(result.report, planted["mixing"])
        if shows:
            lines.append(
                "  the order of the edges shows the communities; --in-memory or --shuffle-edges hides them"
            )
    if run.as_json:
        settled = {"method": method, "mixing": planted.get("mixing"), "format": record["format"]}
        settled.update(sizes=sizes_given(), steps=report["steps"], parts=record["parts"])
        record |= recipe([*instance.files, planting.file], how["seed"], **settled)
    run.summarize([*wanted.lines, *lines], record, destination.output, destination.truth)
