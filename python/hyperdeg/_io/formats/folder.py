"""A folder of parts: numbered files of vertex numbers, a manifest, and whatever else the hypergraph has."""

import hashlib
import json
import os
from collections.abc import Hashable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

import numpy as np

from ..._core import __version__, formats
from ..._model.checks import whole_number
from ..._model.communities import named_communities
from ..._model.errors import FileError, InputError
from ..._model.job import Job
from ..._model.messages import parameter
from ..text import PIECE, opened
from . import labels as stored_labels
from . import manifest
from .atomic import atomic_file, require_space, write_errors
from .batch import Batch, ReadOptions
from .folder_arrays import OF_VERTICES, Values, load
from .manifest import LABELS, MANIFEST, MAX_PARTS, PART_FORMATS, ROLE_NAMES, WEIGHT_TYPE, Part, Run
from .outgoing import Outgoing
from .registry import named
from .sink import opened_sink

PART_INCIDENCES = 1 << 28
_RESUME = "run the command that wrote the folder again, which writes only what is missing or damaged"


def _checksum(path: str) -> str:
    crc, buffer = 0, np.empty(min(PIECE, os.path.getsize(path)), np.uint8)
    with open(path, "rb", buffering=0) as file:
        while count := file.readinto(buffer.data):
            crc = formats.crc32(buffer[:count], crc)
    return f"{crc:08x}"


def _fault(folder: str, run: Run, index: int, part: Part | None, thorough: bool) -> str | None:
    """What is wrong with a part, or with a file beside it. Only a ``thorough`` look reads them."""
    for key in ("", *run.beside()):
        path = os.path.join(folder, name := run.part_name(index, key))
        if part is None or not os.path.isfile(path):
            return f"{name} is missing"
        if not key and (size := os.path.getsize(path)) != part.bytes:
            fault = "truncated" if size < part.bytes else "damaged"
            return f"{name} is {fault}: it has {size} bytes, not {part.bytes}"
        if thorough and (crc := _checksum(path)) != (wanted := part.beside.get(key) if key else part.crc32):
            return f"{name} is damaged: its checksum is {crc}, not {wanted}"
    return None


def _write_part(part: Outgoing, folder: str, run: Run, index: int, job: Job) -> None:
    (entry, gzipped), beside = named(run.part_format), {}
    for key, dtype in run.beside().items():
        with opened_sink(
            os.path.join(folder, run.part_name(index, key)), 0, binary=True, checksum=True
        ) as sink:
            sink.writelines(getattr(batch, key).astype(dtype) for batch in part.batches(job.quiet()))
        beside[key] = f"{sink.crc32:08x}"
    stored = entry.write_file(part, os.path.join(folder, run.part_name(index)), gzipped, job)
    manifest.record_part(folder, run, index, Part(part.num_edges, stored.size, f"{stored.crc32:08x}", beside))


def _plan(
    edges: Outgoing, earlier: Run | None, format: str | None, parts: int | None, labels: bytes | None
) -> Run:
    """The run to write. What the caller leaves open follows the run that the folder already holds."""
    if format is None:
        format = earlier.part_format if earlier else "npy" if edges.k else "txt"
    entry, gzipped = named(format)
    if entry.name not in PART_FORMATS:
        raise InputError(
            f"parts cannot be {entry.name}; use one of {', '.join(PART_FORMATS)}, or name a file"
        )
    if entry.name == "npy" and edges.k is None and edges.num_edges:
        raise InputError("the edges have no common size, which .npy parts need; use txt or parquet")
    if entry.name != "parquet":
        edges.require_no_empty_edge(f"a {entry.name} part")
    if edges.shard:
        if parts not in (None, edges.shard[1]):
            raise InputError(
                f"{parameter('parts')} is {parts}, but this is a shard of {edges.shard[1]}; leave it out"
            )
        parts = edges.shard[1]
    elif not edges.is_whole:
        raise InputError("a shard of a shard is no numbered part of the whole; write it to a file")
    elif parts is None:
        parts = earlier.num_parts if earlier else min(MAX_PARTS, -(-edges.incidences // PART_INCIDENCES) or 1)
    more = {
        ROLE_NAMES: edges.role_names and json.dumps(edges.role_names),
        WEIGHT_TYPE: edges.weight_type is not None and f"<{edges.weight_type.kind}8",
        "composition": edges.composition,
    }
    return Run(
        __version__,
        edges.identity() | {key: value for key, value in more.items() if value},
        entry.name + ".gz" * gzipped,
        whole_number(parts, "the number of parts", 1, MAX_PARTS),
        None if labels is None else hashlib.sha256(labels).hexdigest(),
    )


def write(edges: Outgoing, folder: str, format: str | None, parts: int | None, job: Job) -> tuple[Run, int]:
    """Write the parts of ``edges`` that are missing or damaged. Returns the run and their number."""
    with write_errors(folder):
        if os.path.exists(folder) and not os.path.isdir(folder):
            raise FileError(f"cannot write parts into {folder}: it is a file; name a folder")
        labels = None if edges.labels is None else stored_labels.to_json(edges.labels)
        run = _plan(edges, manifest.stored_run(folder), format, parts, labels)
        arrays = Values.of(edges)
        run.parameters.update({OF_VERTICES[name]: values.digest() for name, values in arrays.items()})
        entry, gzipped = named(run.part_format)
        size = 0 if gzipped else entry.least_bytes(edges)
        if not os.path.exists(os.path.join(folder, MANIFEST)):
            # Before the folder is claimed, so that a run that cannot fit leaves nothing.
            require_space(_nearest_existing(folder), size, folder)
        os.makedirs(folder, exist_ok=True)
        run = manifest.claim(folder, run)
        if labels is not None and _stored_labels(folder, run) is None:
            with atomic_file(os.path.join(folder, LABELS), len(labels)) as file:
                file.write(labels)
        for name, values in arrays.items():
            if not load(folder, name, run.parameters[OF_VERTICES[name]], edges.num_vertices):
                values.save(folder, name, edges.num_vertices)

        only = edges.shard[0] if edges.shard else None
        finished, due = manifest.finished_parts(folder, only), []
        for index in range(run.num_parts) if only is None else [only]:
            path = os.path.join(folder, run.part_name(index))
            size -= os.path.getsize(path) if os.path.isfile(path) else 0
            if _fault(folder, run, index, finished.get(index), thorough=True):
                due.append(index)
            elif job.advance:
                job.advance(finished[index].edges)
        manifest.remove_leftovers(folder, set(due))
        require_space(folder, size, folder)
        for index in due:
            _write_part(edges.part(index, run.num_parts), folder, run, index, job)
        manifest.complete(folder, run)
    return run, len(due)


def _nearest_existing(path: str) -> str:
    path = os.path.abspath(path)
    while not os.path.exists(path) and path != os.path.dirname(path):
        path = os.path.dirname(path)
    return path


def _stored_labels(folder: str, run: Run) -> bytes | None:
    """The file of labels, unless it is missing or damaged."""
    if not os.path.isfile(path := os.path.join(folder, LABELS)):
        return None
    with opened(path) as file:
        text = file.read_all(text=False)
    return text if hashlib.sha256(text).hexdigest() == run.labels_sha256 else None


def _whole_run(folder: str) -> tuple[Run, dict[int, Part]]:
    """The run and its parts, once all are seen to be there at their full size."""
    if (run := manifest.stored_run(folder)) is None:
        raise FileError(f"{folder} is a folder with no {MANIFEST}; name one file in it, or a folder of parts")
    parts, present = manifest.finished_parts(folder), set(os.listdir(folder))
    faults = [fault for index in parts if (fault := _fault(folder, run, index, parts[index], thorough=False))]
    count = len(faults) + run.num_parts - len(parts)
    for index in range(min(run.num_parts, len(parts) + 5)):
        if index not in parts:
            name = run.part_name(index)
            faults.append(f"{name} is {'not on record as finished' if name in present else 'missing'}")
    if count:
        more = f", and {count - 5} more" if count > 5 else ""
        raise FileError(f"{folder} is incomplete: {', '.join(sorted(faults)[:5])}{more}; {_RESUME}")
    if sum(part.edges for part in parts.values()) != run.parameters["num_edges"]:
        raise FileError(
            f"the {MANIFEST} of {folder} is damaged: the edges of its parts do not add up; restore it"
        )
    return run, parts


def stored_bytes(folder: str) -> int:
    return sum(part.bytes for part in _whole_run(folder)[1].values())


def scan(folder: str, options: ReadOptions) -> Iterator[Batch]:
    run, parts = _whole_run(folder)
    n, (entry, _) = run.parameters["num_vertices"], named(run.part_format)
    labels: list[Hashable] | None = None
    if run.labels_sha256 is not None:
        if (text := _stored_labels(folder, run)) is None:
            raise FileError(f"the {LABELS} of {folder} is missing or damaged; {_RESUME}")
        labels = stored_labels.from_json(text, n, LABELS)
    arrays = {}
    for name, key in OF_VERTICES.items():
        if key in run.parameters:
            if not (stored := load(folder, name, run.parameters[key], n)):
                raise FileError(
                    f"the _{name}.npy of {folder}, or its names, are missing or damaged; {_RESUME}"
                )
            numbers, names = stored
            arrays[name] = (
                named_communities(numbers, stored_labels.load_json(names, folder)) if names else numbers
            )
    whole: dict[str, Any] = dict(labels=labels, ids="vertices", num_vertices=n, role_names=run.role_names())
    whole.update(communities=arrays.get("communities"), composition=run.parameters.get("composition"))
    plain = ReadOptions(options.job.quiet(), header=False, ids="vertices", format=entry.name)
    for index in range(run.num_parts):
        path, count = os.path.join(folder, run.part_name(index)), 0
        if fault := _fault(folder, run, index, parts[index], thorough=True):
            raise FileError(f"{os.path.join(folder, fault)}; {_RESUME}")
        with opened(path) as file, ExitStack() as stack:
            files = {
                key: stack.enter_context(open(os.path.join(folder, run.part_name(index, key)), "rb"))
                for key in run.beside()
            }
            for batch in entry.scan(file, plain):
                if len(batch.members) and batch.members.max() >= n:
                    raise FileError(
                        f"{path} holds vertex {batch.members.max()}, but {MANIFEST} says there are {n}"
                    )
                count += batch.num_edges
                lengths = {"roles": len(batch.members), "edge_weights": batch.num_edges}
                beside: Any = {
                    key: np.fromfile(files[key], dtype, lengths[key]) for key, dtype in run.beside().items()
                }
                is_short = any(len(values) < lengths[key] for key, values in beside.items())
                if is_short or (
                    "roles" in beside and beside["roles"].max(initial=0) >= len(whole["role_names"])
                ):
                    raise FileError(f"the roles or weights beside {path} do not fit it; restore the folder")
                yield replace(batch, **whole, **beside)
        if count != parts[index].edges:
            raise FileError(
                f"{path} holds {count} edges, but {MANIFEST} says {parts[index].edges}; restore it"
            )
        if options.job.advance:
            options.job.advance(parts[index].bytes)
    layout = run.parameters.get("k") or np.zeros(1, np.int64)
    yield Batch(np.zeros(0, np.uint32), layout, vertex_weights=arrays.get("vertex_weights"), **whole)
