"""The options that state an instance together: degrees and sizes, or another hypergraph to take them from.

@click.command()
@degrees_argument        # or degrees_option
@instance_options
def command(instance: InstanceInput) -> None:
    wanted = instance.load(threads, progress)
"""

import functools
import os
from dataclasses import dataclass, replace
from typing import Any

import click

from .._io.formats.manifest import stored_run
from .._model.degrees import Degrees
from .._model.hypergraph import Hypergraph
from .._model.sequence import as_sequence
from .._verbs.instances import like
from .._verify.verifying import margins
from .hypergraph_files import Reading, reading_options
from .inputs import (
    COUNT,
    SIZES_FILE,
    Command,
    DegreeInput,
    SizesInput,
    k_option,
    require_k_or_sizes,
    sizes_option,
    with_sizes,
)

shuffle_option = click.option(
    "--shuffle-vertices",
    is_flag=True,
    help="Number the vertices in an order that follows from --seed, and says nothing of their degrees.",
)


def stored_seed(folder: str) -> int | None:
    """The seed that a folder of parts was written with, if it is one."""
    run = stored_run(os.path.expanduser(folder))
    return run.parameters.get("seed") if run else None


@dataclass(frozen=True)
class Instance:
    """The ``degrees`` and ``sizes`` arguments of the library."""

    degrees: Any
    sizes: Any
    original: Hypergraph | None = None
    """The hypergraph of --like."""
    lines: tuple[str, ...] = ()
    """What was read, for the summary."""

    def shuffled(self, seed: int | None) -> "Instance":
        """With the vertices in the order of `Degrees.shuffled`, or as they are without a seed."""
        if seed is None:
            return self
        sequence = as_sequence(self.degrees)
        if sequence.labels is not None and self.original is None:
            raise click.UsageError(
                "the degrees have labels, which --shuffle-vertices would part from them; "
                "leave it out, or drop the labels with --label-column 0"
            )
        return replace(self, degrees=Degrees._of(sequence.ranking, seed))


@dataclass(frozen=True)
class InstanceInput:
    """What the command line says of the degrees and the sizes."""

    degrees: DegreeInput
    k: int | None
    sizes: SizesInput | None
    original: str | None
    scale: int | None
    reading: Reading

    @property
    def files(self) -> tuple[str | None, ...]:
        """The inputs, which no output may replace."""
        return self.degrees.file, self.original, click.get_current_context().meta.get(SIZES_FILE)

    def require_whole(self) -> None:
        """End with a usage error unless the edge sizes are given, as they must be for building."""
        if self.original is None:
            require_k_or_sizes(self.k, self.sizes)

    def load(self, threads: int | None, progress: bool) -> Instance:
        """For a command that builds, and so needs both degrees and sizes."""
        wanted = self.load_if_given(threads, progress, required=True)
        if wanted.original is not None:
            self._refuse_empty_edges(wanted.original)
        return wanted

    def load_if_given(self, threads: int | None, progress: bool, required: bool = False) -> Instance:
        """Without a scale, the vertices of --like stay as they are, labels and all."""
        if self.original is None:
            load = self.degrees.load if required else self.degrees.load_if_given
            return Instance(*with_sizes(load, self.k, self.sizes))
        self.degrees.load_if_given(None)  # It refuses the options of a degree file.
        h, line = self.reading.read(self.original, threads, progress)
        if self.scale is None:
            return Instance(*margins(h, threads), h, (line,))
        self._refuse_empty_edges(h)
        return Instance(*like(h, self.scale), h, (line,))

    def _refuse_empty_edges(self, h: Hypergraph) -> None:
        if not h.k and not (sizes := h.sizes()).all():
            raise click.UsageError(f"edge {sizes.argmin()} of {self.original} is empty; remove it first")

    def _check(self) -> None:
        if self.original is not None:
            if self.degrees.given or self.k is not None or self.sizes is not None:
                raise click.UsageError(
                    "--like gives the degrees and the edge sizes; leave those out, or leave it out"
                )
        elif self.scale is not None:
            raise click.UsageError("--scale multiplies the hypergraph of --like; give one, or leave it out")
        elif stray := self.reading.options.keys() - {"encoding"}:
            raise click.UsageError(
                f"--like-{min(stray)} describes the file of --like; give one, or leave it out"
            )


def instance_options(command: Command) -> Command:
    """Give ``command`` an `InstanceInput` called ``instance``. It takes the place of ``degrees``."""

    @k_option
    @sizes_option
    @click.option("--like", "original", metavar="FILE", help="The degrees and edge sizes of this hypergraph.")
    @click.option(
        "--scale",
        type=COUNT,
        metavar="N",
        help="With --like: N times as many vertices and edges, numbered from the largest degree down.",
    )
    @functools.wraps(command)
    def gather(*args: Any, **values: Any) -> Any:
        instance = InstanceInput(*map(values.pop, ("degrees", "k", "sizes", "original", "scale", "like")))
        instance._check()
        return command(*args, instance=instance, **values)

    # Few runs need the options for reading, so they go last in the help: click lists parameters in reverse.
    parameters = vars(gather)["__click_params__"]
    count = len(parameters)
    decorated = reading_options("like", "the --like file", "like-", encoding=None)(gather)
    parameters[:] = parameters[count:] + parameters[:count]
    return decorated
