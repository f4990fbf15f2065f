"""`write`."""

import os
import sys
from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import IO, Any, TypeAlias

from ..._model.checks import flag, show
from ..._model.errors import FileError, InputError
from ..._model.job import Progress, running
from ..._model.messages import argument, parameter
from ..._model.seeds import SeedLike, resolve_seed
from ..attributes import Attributes
from . import folder
from .format import Format, suffix_of
from .manifest import stored_run
from .outgoing import as_outgoing
from .registry import FORMATS, WRITABLE, by_name, named
from .reordering import SEED, shuffled
from .sink import name_of

Destination: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]


@dataclass(frozen=True)
class Target:
    """Where and how to write, settled before any work is done."""

    destination: Any
    """A path as a str, "-", or an open file."""
    entry: Format | None
    """None for a folder."""
    gzipped: bool = False
    part_format: str | None = None
    parts: int | None = None
    edge_order: int | None = None
    """The seed by which to shuffle the edges, if they are to be."""
    like: Attributes | None = None
    """For HIF: the records of the file that the edges were drawn from."""


@dataclass(frozen=True)
class Written:
    format: str
    parts: int | None = None
    parts_written: int | None = None


def _is_folder(path: str, format: str | None, sharded: bool) -> bool:
    if path.endswith(("/", os.sep)):
        return True
    # In this order, because another shard may create the folder between two looks at it.
    if os.path.exists(path):
        return os.path.isdir(path)
    return not os.path.splitext(path)[1] and (sharded or format is None)


def choose_target(destination: Destination, format: str | None, parts: int | None, sharded: bool) -> Target:
    """Raises InputError if the name and the options do not settle the format."""
    entry, gzipped = (None, False) if format is None else named(format)
    place: Any = destination
    is_path = isinstance(destination, (str, os.PathLike)) and destination != "-"
    if is_path:
        place = os.path.expanduser(os.fsdecode(place))
        if not place or "\0" in place:
            raise InputError(f"the path is {show(place)}; name a file or a folder")
        place = os.path.join(os.curdir, place) if place == "-" else place
        if _is_folder(place, format, sharded) or (parts is not None and not by_name(place)):
            return Target(place, None, part_format=format, parts=parts)
        if not os.path.isdir(os.path.dirname(place) or os.curdir):
            raise FileError(f"cannot write {place[:300]}: its folder does not exist; create that first")
        gzipped = gzipped or place.lower().endswith(".gz")
    elif destination != "-" and not hasattr(destination, "write"):
        raise InputError(f'the destination is {show(destination)}; pass a path, "-" or an open file')
    name = name_of(place)
    if parts is not None:
        raise InputError(
            f"{parameter('parts')} is {show(parts)}, but {name} is one file; name a folder, with / at its end"
        )
    entry = entry or by_name(name)
    if entry is None and is_path and suffix_of(name):
        suffixes = dict.fromkeys(f".{FORMATS[known].suffixes[0]}" for known in WRITABLE)
        raise InputError(
            f"{name} does not end like a known format; end it in one of {' '.join(suffixes)}, or with / for "
            f"a folder of parts, or give {argument('format')}"
        )
    entry = entry or FORMATS["txt"]
    if entry.write is None:
        raise InputError(
            f"{name} would be in the format {entry.name}, which can only be read; "
            f"choose another name, or one of the formats {', '.join(WRITABLE)}"
        )
    return Target(place, entry, gzipped)


def write_to(target: Target, edges: Any, threads: int | None, progress: Progress) -> Written:
    """`write`, for a settled target. A closed pipe raises BrokenPipeError."""
    outgoing = as_outgoing(edges)
    outgoing.joins_others, outgoing.like = target.destination == "-", target.like
    with ExitStack() as stack:
        if target.edge_order is not None:
            outgoing = stack.enter_context(shuffled(outgoing, target.edge_order, threads, progress))
        job = stack.enter_context(
            running(threads, progress, outgoing.num_edges if progress else None, "writing")
        )
        if target.entry is None:
            run, count = folder.write(outgoing, target.destination, target.part_format, target.parts, job)
            return Written(run.part_format, run.num_parts, count)
        target.entry.write_file(outgoing, target.destination, target.gzipped, job)
        return Written(target.entry.name + ".gz" * target.gzipped)


def write(
    edges: Any,
    destination: Destination,
    *,
    format: str | None = None,
    parts: int | None = None,
    shuffle_edges: bool = False,
    seed: SeedLike = None,
    threads: int | None = None,
    progress: Progress = False,
) -> None:
    """Write a hypergraph to a file, or to a folder of parts.

    A file appears whole or not at all, and an existing one survives a failed run. Writing to a folder again
    finishes what is missing, and many processes may each write their shard into it at once. What a format
    cannot hold is refused or warned of.

    Parameters
    ----------
    edges
        A `Hypergraph`, an (m, k) array, a list of edges, or a `Stream` or a shard of one, which is written
        while it is generated, in bounded memory.
    destination
        A path, "-" for standard output, or an open file. A path that is a folder, ends with "/" or has no
        suffix gets a folder of parts. One that ends with ".gz" is gzipped.
    format
        "npy", "txt", "csv", "tsv", "parquet", "hmetis", "patoh", "pace", "metis", "mtx", "alist", "matrix",
        "incidences", "hif" or, for edges with roles, "directed", "parts", "tns" or "cnf"; perhaps with ".gz".
        For a folder it is that of its parts. By default it follows from the name; standard output gets "txt",
        and a folder "npy".
    parts
        The number of parts in a folder; by default one for each 2²⁸ incidences.
    shuffle_edges
        Write the edges in a random order, and the members of each too, role by role. Beyond 128 MB they wait
        in the temporary folder (``TMPDIR``). A shard is shuffled alone.
    seed
        For that order. By default it is the seed of ``edges``, or else one is drawn.
    threads, progress
        As for `generate`.

    Raises
    ------
    InputError
        The format cannot hold these edges or labels.
    FileError
        The disk is full, the path cannot be written, or the folder belongs to another run.

    Examples
    --------
    >>> write([[0, 1, 2], [3, 1]], "-", format="hmetis")
    2 4
    1 2 3
    2 4
    """
    if isinstance(edges, (str, os.PathLike)):
        raise InputError(f"the edges are {show(edges)}; pass the hypergraph first, and then the path")
    target = choose_target(destination, format, parts, getattr(edges, "_shard", None) is not None)
    if flag(shuffle_edges, "shuffle_edges"):
        seed = getattr(edges, "seed", None) if seed is None else seed
        # The same call must finish the same folder.
        earlier = stored_run(target.destination) if seed is None and target.entry is None else None
        target = replace(target, edge_order=resolve_seed(earlier.parameters.get(SEED) if earlier else seed))
    elif seed is not None:
        raise InputError(f"{argument('seed')} only orders the edges; add {argument('shuffle_edges', True)}")
    try:
        write_to(target, edges, threads, progress)
    except BrokenPipeError:
        if target.destination != "-":
            raise
        # The reader has all it wants. Python flushes again at exit, which must not complain either.
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())
