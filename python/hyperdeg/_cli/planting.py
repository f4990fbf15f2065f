"""The options of ``hyperdeg generate`` that plant communities."""

import os
import re
from dataclasses import dataclass
from typing import Any

import click

import hyperdeg as hd

from . import options
from .inputs import load_communities
from .instance import Instance, InstanceInput
from .options import integer

# A mixing this far from the one asked for is worth a line.
_FAR = 0.1
_TYPED = click.core.ParameterSource.COMMANDLINE
_NUMBERS = re.compile(r"(sizes:)?([-+]?[0-9.][-+0-9._eE,: ]*)")


def _parse(text: str) -> Any:
    if os.path.isfile(text) or not (match := _NUMBERS.fullmatch(text)):
        return text
    first, *rest = numbers = re.split(r"[,: ]+", match[2].strip())
    if match[1] or not rest:
        return hd.CommunitySizes.of([*map(integer, numbers)]) if match[1] else integer(first)
    if len(rest) != 2:
        ways = "write a power law as 1.5,50,1000, or a list as sizes:60,26,14"
        raise click.BadParameter(f"{text!r} is not EXPONENT,MIN,MAX; {ways}")
    return hd.CommunitySizes(click.FLOAT(first), *map(integer, rest))


@dataclass(frozen=True)
class PlantingInput:
    """What the command line says of communities."""

    communities: str | int | hd.CommunitySizes | None
    mixing: float | None
    composition: Any
    spread: str

    @property
    def file(self) -> str | None:
        return self.communities if isinstance(self.communities, str) else None

    def check(self, instance: InstanceInput, shuffle_vertices: bool, truth: str | None) -> None:
        """End with an error for what cannot go together, before any work is done."""
        if self.communities is None:
            source = click.get_current_context().get_parameter_source
            given = [name for name in ("mixing", "composition", "spread") if source(name) is _TYPED]
            for stray in given + ["communities-output"] * (truth is not None):
                raise click.UsageError(f"--{stray} only applies to planted communities; add --communities")
            return
        if self.file and instance.original and (instance.scale is not None or shuffle_vertices):
            flag = "--shuffle-vertices" if shuffle_vertices else "--scale"
            raise click.UsageError(
                f"{self.file} lists the vertices of {instance.original}, and {flag} makes others; leave it "
                "out, or give --communities a number or a power law, and --mixing"
            )
        if self.file and instance.degrees.degrees_file and shuffle_vertices:
            raise click.UsageError(
                f"--shuffle-vertices would part the degrees from their communities in {self.file}; "
                "leave it out"
            )
        if self.mixing is None and not (self.file and instance.original):
            raise click.UsageError(
                "communities need the share of edges that belong to none; add, say, --mixing 0.2"
            )

    def load(self, wanted: Instance, threads: int | None) -> dict[str, Any]:
        """The keywords for `generate` and `stream`."""
        if self.communities is None:
            return {}
        communities: Any = load_communities(self.file) if self.file else self.communities
        mixing = self.mixing
        if mixing is None:
            how = {"composition": self.composition, "threads": threads, "allow_parallel": True}
            mixing = hd.verify(wanted.original, communities=communities, **how).mixing
        return {**vars(self), "communities": communities, "mixing": mixing}


def uneven_mixing(report: hd.Report, mixing: float) -> list[str]:
    """A line if the hubs, or the edges of some sizes, got a mixing far from the one asked for."""
    shares = {"the hubs": report.hub_mixing} | {f"size {k}": x for k, x in (report.size_mixing or {}).items()}
    far = [f"{x:.2f} for {who}" for who, x in shares.items() if x is not None and abs(x - mixing) > _FAR]
    more = f", and far off for {len(far) - 4:,} more" if len(far) > 4 else ""
    return [f"  the mixing is uneven: {', '.join(far[:4])}{more}"] if far else []


planting_options = options.gathered(
    "planting",
    PlantingInput,
    options.communities(
        metavar="FILE|N|EXPONENT,MIN,MAX|sizes:A,B,...",
        callback=lambda ctx, param, text: text and _parse(text),
        help="Plant communities: a file with one a vertex, N equal ones, or their sizes as a law or a list.",
    ),
    click.option(
        "--mixing",
        type=float,
        metavar="SHARE",
        help="The share of edges in no community.  [default: that of --like, with a file of communities]",
    ),
    options.composition(),
    click.option(
        "--spread",
        type=options.choices(hd.generate, "spread"),
        default="even",
        help="Give every vertex the same mixing (the default), or let each incidence go outside by chance.",
    ),
)
