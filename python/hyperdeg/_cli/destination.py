"""The options that say where a command writes a hypergraph that it can make piece by piece."""

import os
import re
from dataclasses import asdict, dataclass, replace
from typing import Any

import click

import hyperdeg as hd

from . import options
from .inputs import one_standard_input
from .output import Run, spare_inputs, target_of
from .private import Target, checked_destination, counted, resolve_seed, stored_run

_PROMISES = (
    "the bytes are not stable across releases",
    "the hypergraph is stable: the same in every later release, though the bytes of this format are not",
    "the bytes are stable: the same in every later release",
)


def _parse_shard(ctx: click.Context, param: click.Parameter, value: str | None) -> tuple[int, int] | None:
    if value is None:
        return None
    if not (match := re.fullmatch(r"([0-9]{1,15})/([0-9]{1,15})", value.replace(" ", ""))):
        raise click.BadParameter(f"{value!r} is not I/N; write the fourth of 64 shards as 3/64")
    index, count = int(match[1]), int(match[2])
    if index >= count:
        raise click.BadParameter(f"there is no shard {value}; they are counted from 0, so I must be below N")
    return index, count


def stored_seed(folder: str) -> int | None:
    """The seed that a folder of parts was written with, if it is one."""
    run = stored_run(os.path.expanduser(folder))
    return run.parameters.get("seed") if run else None


@dataclass(frozen=True)
class Destination:
    """A file, standard output, or a folder of parts; perhaps for one shard only."""

    output: str
    format: str | None
    shard: tuple[int, int] | None
    parts: int | None
    shuffle_edges: bool
    truth: str | None

    def settle(self, seed: int | None, *inputs: str | None) -> tuple[Target, int]:
        """The target and the seed. No output may replace one of ``inputs``, or the other output."""
        one_standard_input(*inputs)
        spare_inputs(self.output, *inputs)
        if self.truth is not None:
            path, other = map(_real_path, (self.truth, self.output))
            if path == other != os.devnull:
                place = "standard output" if self.truth == "-" else self.truth
                raise click.UsageError(
                    f"the edges and --communities-output would both go to {place}; name two files"
                )
            # A folder of parts is made before the communities are written.
            checked_destination(self.truth, coming=other)
            spare_inputs(self.truth, *inputs, flag="--communities-output")
        target = target_of(self.output, self.format, self.parts, self.shard is not None)
        if seed is None and self.shard:
            raise click.UsageError("shards fit together only if they share a seed; give each the same --seed")
        # The same command must finish the same hypergraph.
        seed = resolve_seed(stored_seed(self.output) if seed is None and not target.entry else seed)
        return replace(target, edge_order=seed if self.shuffle_edges else None), seed

    def deliver(self, run: Run, target: Target, result: Any, method: str) -> tuple[list[str], dict[str, Any]]:
        """Write a Hypergraph or a Stream, and perhaps its communities. Gives the summary in both forms."""
        result = result.shard(*self.shard) if self.shard else result
        written, report = run.deliver(target, result), result.report
        if self.truth is not None:
            named, n = result, result.num_vertices
            # The vertices are named as they are among the edges.
            if result.labels is not None and target.entry and target.entry.holds.labels == "warning":
                named = hd.Hypergraph.from_edges([], num_vertices=n, communities=result.communities)
            hd.write_communities(named, self.truth, threads=run.threads)
        record = {
            **{name: getattr(result, name) for name in ("num_vertices", "num_edges", "k", "seed")},
            "method": method,
            "route": report.route,
            "stable": bool(report.stable),
            # These formats name the release, or are packed by another library.
            "stable_bytes": bool(report.stable and not re.search(r"hif|parquet|\.gz", written.format)),
            "shard": "{}/{}".format(*self.shard) if self.shard else None,
            "output": self.output,
            "shuffle_edges": self.shuffle_edges,
            **asdict(written),
            "seconds": run.seconds,
        }
        edges = counted(result.num_edges, "edge") + (f" of size {result.k}" if result.k else "")
        place = (f", shard {record['shard']}: " if self.shard else ": ") + (
            "standard output" if self.output == "-" else self.output
        )
        if written.parts is not None:
            place += f" ({written.parts_written:,} of {counted(written.parts, 'part')} written)"
        promise = _PROMISES[record["stable"] + record["stable_bytes"]]
        return [
            f"{edges} on {counted(result.num_vertices, 'vertex')}, seed {result.seed}{place}, "
            f"{record['seconds']:.2f} s",
            f"  method {method}, route {report.route}; {promise}",
        ], record


def _real_path(name: str) -> str:
    return os.path.realpath("/dev/stdout" if name == "-" else os.path.expanduser(name))


destination_options = options.gathered(
    "destination",
    Destination,
    options.output(
        default="-",
        help="A file, or a folder of parts if it ends with / or has no suffix.  [default: standard output]",
    ),
    options.format(help=f"{options.WRITABLE_HELP}  [default: by the name of -o]"),
    click.option(
        "--shard", metavar="I/N", callback=_parse_shard, help="Write only part I of N, counted from 0."
    ),
    click.option(
        "--parts",
        type=options.integer,
        help="The number of parts in a folder.  [default: one for each GB or so]",
    ),
    click.option(
        "--shuffle-edges",
        is_flag=True,
        help="Write the edges in an order that follows from --seed and shows nothing, by way of TMPDIR.",
    ),
    click.option("--communities-output", "truth", metavar="FILE", help="Write the community of each vertex."),
)
