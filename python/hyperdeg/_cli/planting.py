"""The options of ``hyperdeg generate`` that plant communities and write them."""

import functools
import os
import re
from dataclasses import dataclass
from typing import Any

import click
import numpy as np

from .._io.formats.partition import checked_destination, write_communities
from .._io.formats.writing import Target
from .._model.communities import Composition
from .._model.hypergraph import Hypergraph
from .._verbs.planting import CommunitySizes
from .._verbs.stream import Stream
from .._verify import verify
from .inputs import COUNT, Command, composition_option, load_communities
from .instance import Instance, InstanceInput
from .output import spare_inputs

_NUMBERS = re.compile(r"[-+]?[0-9.][-+0-9._eE,: ]*")


def _parse(
    ctx: click.Context, param: click.Parameter, value: str | None
) -> str | int | CommunitySizes | None:
    if value is None or os.path.isfile(value) or not _NUMBERS.fullmatch(value):
        return value
    numbers: list[Any] = re.split(r"[,: ]+", value.strip())
    if len(numbers) == 1:
        return COUNT.convert(value, param, ctx)
    if len(numbers) != 3:
        raise click.BadParameter(f"{value!r} is not EXPONENT,MIN,MAX; write a power law as 1.5,50,1000")
    low, high = (COUNT.convert(number, param, ctx) for number in numbers[1:])
    return CommunitySizes(click.FLOAT.convert(numbers[0], param, ctx), low, high)


@dataclass(frozen=True)
class PlantingInput:
    """What the command line says of communities."""

    communities: str | int | CommunitySizes | None
    mixing: float | None
    composition: Composition
    output: str | None

    @property
    def file(self) -> str | None:
        return self.communities if isinstance(self.communities, str) else None

    def check(self, instance: InstanceInput, shuffle_vertices: bool, edges_output: str) -> None:
        """End with an error for what cannot go together, before any work is done."""
        if self.communities is None:
            source = click.get_current_context().get_parameter_source("composition")
            given = {
                "--mixing": self.mixing is not None,
                "--composition": source is click.core.ParameterSource.COMMANDLINE,
                "--communities-output": self.output is not None,
            }
            if stray := next(filter(given.get, given), None):
                raise click.UsageError(f"{stray} only applies to planted communities; add --communities")
            return
        if self.file and instance.original and (instance.scale is not None or shuffle_vertices):
            flag = "--shuffle-vertices" if shuffle_vertices else "--scale"
            raise click.UsageError(
                f"{self.file} lists the vertices of {instance.original}, and {flag} makes others; leave it "
                "out, or give --communities a number or a power law, and --mixing"
            )
        if self.file and instance.degrees.file and shuffle_vertices:
            raise click.UsageError(
                f"--shuffle-vertices would part the degrees from their communities in {self.file}; "
                "leave it out"
            )
        if self.mixing is None and not (self.file and instance.original):
            raise click.UsageError(
                "communities need the share of edges that belong to none; add, say, --mixing 0.2"
            )
        if self.output is not None:
            _check_output(self.output, edges_output)
            spare_inputs(self.output, *instance.files, self.file, flag="--communities-output")

    def load(self, wanted: Instance, encoding: str | None, threads: int | None) -> dict[str, Any]:
        """The keywords for `generate` and `stream`."""
        if self.communities is None:
            return {}
        communities: Any = load_communities(self.file, encoding) if self.file else self.communities
        mixing = self.mixing
        if mixing is None:
            options: dict[str, Any] = {"composition": self.composition, "threads": threads}
            mixing = verify(wanted.original, communities=communities, allow_parallel=True, **options).mixing
        return {"communities": communities, "mixing": mixing, "composition": self.composition}

    def write(self, result: Hypergraph | Stream, edges: Target) -> None:
        """Write the communities, if asked to, with the vertices named as they are in ``edges``."""
        if self.output is None:
            return
        if result.labels is not None and edges.entry and edges.entry.holds.labels == "warning":
            no_members = np.zeros(0, np.uint32)
            result = Hypergraph._of(no_members, 1, result.num_vertices, communities=result.communities)
        write_communities(result, self.output)


def _check_output(output: str, edges_output: str) -> None:
    path, other = (
        os.path.realpath("/dev/stdout" if name == "-" else os.path.expanduser(name))
        for name in (output, edges_output)
    )
    if path == other != os.devnull:
        place = "standard output" if output == "-" else output
        raise click.UsageError(f"the edges and --communities-output would both go to {place}; name two files")
    # A folder of parts is made before the communities are written.
    checked_destination(output, coming=other)


def planting_options(command: Command) -> Command:
    """Give ``command`` a `PlantingInput` called ``planting``."""

    @click.option(
        "--communities",
        metavar="FILE|N|EXPONENT,MIN,MAX",
        callback=_parse,
        help="Plant communities: a file with one a vertex, N equal ones, or a power law of their sizes.",
    )
    @click.option(
        "--mixing",
        type=float,
        metavar="SHARE",
        help="The share of edges in no community.  [default: that of --like, with a file of communities]",
    )
    @composition_option
    @click.option("--communities-output", metavar="FILE", help="Write the community of each vertex.")
    @functools.wraps(command)
    def gather(*args: Any, **values: Any) -> Any:
        given = map(values.pop, ("communities", "mixing", "composition", "communities_output"))
        planting = PlantingInput(*given)
        return command(*args, planting=planting, **values)

    return gather
