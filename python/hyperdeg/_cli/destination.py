"""The options that say where a command writes a hypergraph that it can make piece by piece."""

import os
import re
from dataclasses import asdict, dataclass, replace

import click

from . import options
from .output import spare_inputs, target_of
from .private import Target, Written, counted, resolve_seed, stored_run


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

    def settle(self, seed: int | None, *inputs: str | None) -> tuple[Target, int]:
        """The target, which must spare ``inputs``, and the seed."""
        spare_inputs(self.output, *inputs)
        target = target_of(self.output, self.format, self.parts, self.shard is not None)
        if seed is None and self.shard:
            raise click.UsageError("shards fit together only if they share a seed; give each the same --seed")
        # The same command must finish the same hypergraph.
        seed = resolve_seed(stored_seed(self.output) if seed is None and not target.entry else seed)
        return replace(target, edge_order=seed if self.shuffle_edges else None), seed

    def account(self, written: Written) -> tuple[str, dict[str, object]]:
        """What went where, in words that follow the seed, and for the JSON summary."""
        shard = "{}/{}".format(*self.shard) if self.shard else None
        place = "standard output" if self.output == "-" else self.output
        words = f", shard {shard}: {place}" if shard else f": {place}"
        if written.parts is not None:
            words += f" ({written.parts_written:,} of {counted(written.parts, 'part')} written)"
        return words, {
            "shard": shard,
            "output": self.output,
            "shuffle_edges": self.shuffle_edges,
            **asdict(written),
        }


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
        type=options.COUNT,
        help="The number of parts in a folder.  [default: one for each GB or so]",
    ),
    click.option(
        "--shuffle-edges",
        is_flag=True,
        help="Write the edges in an order that follows from --seed and shows nothing, by way of TMPDIR.",
    ),
)
