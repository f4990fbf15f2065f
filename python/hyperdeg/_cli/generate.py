"""``hyperdeg generate``."""

import re
import sys
import time
from dataclasses import asdict
from typing import Any, get_args

import click
import numpy as np

from .._io.formats.writing import Target, Written, choose_target
from .._model.checks import counted
from .._model.hypergraph import Hypergraph
from .._model.seeds import resolve_seed
from .._verbs.generate import generate
from .._verbs.request import Method, settled_method
from .._verbs.stream import Stream, stream
from .inputs import COUNT, degrees_argument, one_standard_input, parallel_option
from .instance import InstanceInput, instance_options, shuffle_option, stored_seed
from .output import (
    FORMATS_HELP,
    deliver,
    json_option,
    progress_option,
    seed_option,
    spare_inputs,
    summarize,
    threads_option,
)
from .planting import PlantingInput, planting_options


def _parse_shard(ctx: click.Context, param: click.Parameter, value: str | None) -> tuple[int, int] | None:
    if value is None:
        return None
    if not (match := re.fullmatch(r"([0-9]{1,15})/([0-9]{1,15})", value.replace(" ", ""))):
        raise click.BadParameter(f"{value!r} is not I/N; write the fourth of 64 shards as 3/64")
    index, count = int(match[1]), int(match[2])
    if index >= count:
        raise click.BadParameter(f"there is no shard {value}; they are counted from 0, so I must be below N")
    return index, count


def _settle_seed(seed: int | None, target: Target, sharded: bool) -> int:
    if seed is None and sharded:
        raise click.UsageError("shards fit together only if they share a seed; give each the same --seed")
    # The same command must finish the same hypergraph.
    return resolve_seed(stored_seed(target.destination) if seed is None and target.entry is None else seed)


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


def _summary(record: dict[str, Any], written: Written) -> list[str]:
    size = f" of size {record['k']}" if record["k"] else ""
    shard = f", shard {record['shard']}" if record["shard"] else ""
    place = "standard output" if record["output"] == "-" else record["output"]
    if written.parts is not None:
        place += f" ({written.parts_written:,} of {counted(written.parts, 'part')} written)"
    edges, vertices = (
        counted(record["num_edges"], "edge"),
        counted(record["num_vertices"], "vertex", "vertices"),
    )
    promise = "stable: the same in every later release" if record["stable"] else "not stable across releases"
    lines = [
        f"{edges}{size} on {vertices}, seed {record['seed']}{shard}: {place}, {record['seconds']:.2f} s",
        f"  method {record['method']}, route {record['route']}; the bytes are {promise}",
    ]
    if planted := record["communities"]:
        kept = f": {planted['output']}" if planted["output"] else ""
        lines.append(f"  communities with mixing {planted['mixing']:g} ({planted['composition']}){kept}")
        if planted["shown_by_order"]:
            lines.append("  the order of the edges shows the communities; --in-memory writes them shuffled")
    return lines


@click.command()
@degrees_argument
@instance_options
@shuffle_option
@click.option(
    "--method",
    type=click.Choice(get_args(Method)),
    default="auto",
    help="The paper's boxes are fastest; the shuffle plants nothing.  [default: boxes for plain -k]",
)
@parallel_option
@click.option("--unbiased", is_flag=True, help="Randomize the result, as a null model needs.")
@click.option("--steps", type=COUNT, help="With --unbiased, the steps of the Markov chain.")
@planting_options
@click.option(
    "--in-memory",
    is_flag=True,
    help="Build it whole, and write the edges by size, in an order that shows no communities.",
)
@seed_option
@click.option(
    "-o",
    "--output",
    default="-",
    metavar="PATH",
    help="A file, or a folder of parts if it ends with / or has no suffix.  [default: standard output]",
)
@click.option(
    "--format",
    metavar="NAME",
    help=f"{FORMATS_HELP}  [default: by the name of -o]",
)
@click.option("--shard", metavar="I/N", callback=_parse_shard, help="Write only part I of N, counted from 0.")
@click.option(
    "--parts", type=COUNT, help="The number of parts in a folder.  [default: one for each GB or so]"
)
@threads_option
@progress_option
@json_option
def command(
    instance: InstanceInput,
    shuffle_vertices: bool,
    method: Method,
    allow_parallel: bool,
    unbiased: bool,
    steps: int | None,
    planting: PlantingInput,
    in_memory: bool,
    seed: int | None,
    output: str,
    format: str | None,
    shard: tuple[int, int] | None,
    parts: int | None,
    threads: int | None,
    progress: bool,
    as_json: bool,
) -> None:
    """Build a simple hypergraph with exactly these degrees.

    Edges are written as they are made, so the result need not fit in memory, except with --unbiased,
    --in-memory or a file of one size an edge. It is random but not uniform: for a benchmark use --method
    shuffle, and for a null model --unbiased.

    Planted communities are written one by one, so the order of the edges shows them, unless --in-memory is
    given.

    \b
      hyperdeg generate degrees.txt -k 3 --seed 7 -o out.npy
      hyperdeg generate --regular 1e9 30 -k 3 --seed 7 --shard 3/64 -o parts/
      hyperdeg generate --like data.hgr --scale 1000 --shuffle-vertices -o large.hgr
      hyperdeg generate --regular 1e5 8 --sizes 2:70%,5:30% --communities 100 \\
        --mixing 0.2 --in-memory -o out.hgr --communities-output truth.txt
    """
    started = time.perf_counter()
    instance.require_whole()
    if steps is not None and not unbiased:
        raise click.UsageError("--steps only applies to the Markov chain; add --unbiased")
    in_memory = _needs_memory(instance, unbiased, in_memory, shard is not None)
    planting.check(instance, shuffle_vertices, output)
    one_standard_input(*instance.files, planting.file)
    spare_inputs(output, *instance.files, planting.file)
    target = choose_target(output, format, parts, shard is not None)
    if output == "-" and target.entry and (target.entry.binary or target.gzipped) and sys.stdout.isatty():
        raise click.UsageError(f"{format} is not for a terminal; name a file with -o, or redirect the output")
    seed, wanted = _settle_seed(seed, target, shard is not None), instance.load(threads, progress)
    wanted = wanted.shuffled(seed if shuffle_vertices else None)
    planted = planting.load(wanted, instance.reading.options.get("encoding"), threads)
    method = settled_method(method, instance.k, unbiased or bool(planted))

    options: dict[str, Any] = dict(
        planted, sizes=wanted.sizes, method=method, seed=seed, allow_parallel=allow_parallel, threads=threads
    )
    result: Hypergraph | Stream
    if in_memory:
        result = generate(
            wanted.degrees, instance.k, unbiased=unbiased, steps=steps, progress=progress, **options
        )
    else:
        result = stream(wanted.degrees, instance.k, **options)
        result, in_memory = result.shard(*shard) if shard else result, result.in_memory
    # A bar would be torn apart by edges on the same terminal.
    progress = progress and not (output == "-" and sys.stdout.isatty())
    written = deliver(target, result, threads, progress)
    planting.write(result, target)

    assert result.report is not None
    communities = {
        "mixing": planted.get("mixing"),
        "composition": planting.composition,
        "output": planting.output,
        "shown_by_order": not in_memory,
    }
    record: dict[str, Any] = {
        "num_vertices": result.num_vertices,
        "num_edges": result.num_edges,
        "k": result.k,
        "seed": result.seed,
        "method": method,
        "route": result.report.route,
        "stable": bool(result.report.stable),
        "in_memory": in_memory,
        "unbiased": unbiased,
        # A stream counts no repairs.
        "report": asdict(result.report) | ({"repaired": None} if isinstance(result, Stream) else {}),
        "communities": communities if planted else None,
        "shard": "{}/{}".format(*shard) if shard else None,
        "output": output,
        "format": written.format,
        "parts": written.parts,
        "parts_written": written.parts_written,
        "seconds": round(time.perf_counter() - started, 3),
    }
    stdout_has_data = bool({output, planting.output} & {"-", "/dev/stdout"})
    summarize("\n".join([*wanted.lines, *_summary(record, written)]), record, as_json, stdout_has_data)
