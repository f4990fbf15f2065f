"""Parquet, through pyarrow: the columns v0, v1, ... or, for mixed sizes, one list column ``members``."""

import json
import os
import re
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._core import __version__
from ..._core.guess import Heading, called, leaving_out
from ..._model.checks import MAX_VERTICES, show, whole_number
from ..._model.errors import FileError, HyperdegError, InputError, warn
from ..._model.extras import require
from ..._model.job import Job
from ..._model.memory import require_memory
from ..._model.messages import argument
from ..attributes import warn_left_out
from ..tables.cells import chosen_columns
from ..text import InputFile
from . import labels as stored_labels
from .batch import BATCH_MEMBERS, Batch, ReadOptions, layout_of
from .columns import measures, require_member_columns
from .format import Format, Holds
from .npy import as_members
from .outgoing import Outgoing
from .sink import Sink

MAGIC = b"PAR1\x15"
# Wider edges go in a list column: a table of thousands of columns is slow in every reader.
_MOST_COLUMNS = 256
_GROUP_MEMBERS = 4 * BATCH_MEMBERS
# The footer is under 2 GB.
_MOST_LABEL_BYTES = 1 << 29
# Arrow's readers refuse a string of over 100 MB in the footer, and the schema's metadata is one, in base 64.
# Longer labels stand in pieces beside the schema, in version 2, which the first release refuses.
# Version 3 has the column `roles`, which earlier releases would take for members.
_LABEL_PIECE = 1 << 26


def _modules() -> tuple[Any, Any]:
    return require("pyarrow", "parquet", "Parquet"), require("pyarrow.parquet", "parquet", "Parquet")


def write(edges: Outgoing, sink: Sink, job: Job) -> None:
    pa, pq = _modules()
    labels = b"" if edges.labels is None else stored_labels.to_json(edges.labels)
    if len(labels) > _MOST_LABEL_BYTES:
        raise InputError("the labels take over 512 MiB, too much for one Parquet file; write a folder")
    in_pieces = len(labels) > _LABEL_PIECE
    about = {
        "version": 3 if edges.role_names else 1 + in_pieces,
        "release": __version__,
        "seed": edges.seed,
        "num_vertices": edges.num_vertices,
        **({"roles": edges.role_names} if edges.role_names else {}),
    }
    metadata = {"hyperdeg": json.dumps(about).encode()}
    if labels and not in_pieces:
        metadata["hyperdeg.labels"] = labels
    k = edges.k if edges.k and edges.k <= _MOST_COLUMNS else None
    fields = [(f"v{i}", pa.uint32()) for i in range(k)] if k else [("members", pa.large_list(pa.uint32()))]
    fields += [("roles", pa.large_list(pa.uint8()))] * bool(edges.role_names)
    schema = pa.schema([pa.field(*field, nullable=False) for field in fields], metadata)
    group = max(1, _GROUP_MEMBERS // (edges.k or 4))
    with pq.ParquetWriter(sink, schema, use_dictionary=False, write_page_checksum=True) as writer:
        # Whole row groups, so that the bytes do not depend on where a stream's chunks end.
        held = schema.empty_table()
        for batch in edges.batches(job):
            if k:
                columns = list(np.ascontiguousarray(batch.members.reshape(-1, k).T))
            else:
                columns = [pa.LargeListArray.from_arrays(batch.offsets, batch.members)]
            if edges.role_names:
                columns.append(pa.LargeListArray.from_arrays(batch.offsets, batch.roles))
            held = pa.concat_tables([held, pa.table(columns, schema=schema)])
            while len(held) >= group:
                writer.write_table(held[:group].combine_chunks(), group)
                held = held[group:]
        if len(held):
            writer.write_table(held.combine_chunks(), group)
        if in_pieces:
            writer.add_key_value_metadata(
                {f"hyperdeg.labels.{i}": piece for i, piece in enumerate(_pieces(labels))}
            )


def _pieces(text: bytes) -> Iterator[bytes]:
    """Each is valid UTF-8, as the footer's strings must be."""
    start = 0
    while start < len(text):
        stop = start + _LABEL_PIECE
        while stop < len(text) and text[stop] & 0xC0 == 0x80:
            stop += 1
        yield text[start:stop]
        start = stop


def _our_metadata(metadata: dict[bytes, bytes], name: str) -> tuple[int | None, list[Hashable] | None, Any]:
    """The number of vertices, their labels, and the names of the roles."""
    if b"hyperdeg" not in metadata:
        return None, None, None
    about = stored_labels.load_json(metadata[b"hyperdeg"], f"the metadata of {name}")
    if not isinstance(about, dict) or about.get("version") not in (1, 2, 3):
        raise InputError(f"{name} has hyperdeg metadata of an unknown version; upgrade hyperdeg")
    n = whole_number(about.get("num_vertices"), f"the number of vertices in {name}", 0, MAX_VERTICES)
    text = metadata.get(b"hyperdeg.labels")
    if about["version"] == 2 or b"hyperdeg.labels.0" in metadata:
        text = b"".join(metadata.get(b"hyperdeg.labels.%d" % i, b"") for i in range(len(metadata)))
    role_names = stored_labels.stored_roles(about.get("roles")) if about["version"] == 3 else None
    return n, None if text is None else stored_labels.from_json(text, n, name), role_names


def _member_columns(schema: Any, wanted: Sequence[str | int] | None, name: str) -> list[str]:
    about = stored_labels.load_json((schema.metadata or {}).get(b"pandas", b"{}"), f"the metadata of {name}")
    index = about.get("index_columns") if isinstance(about, dict) else None
    index = index if isinstance(index, list) else []
    names = [c for c in schema.names if c not in index and not re.fullmatch(r"__index_level_\d+__", c)]
    if wanted:
        # Numbers count the columns as pandas shows them, and the index comes after those.
        names += [column for column in schema.names if column not in names]
        return [names[c] for c in chosen_columns(wanted, names, name)]
    lists = [field.name for field in schema if field.name in names and hasattr(field.type, "value_field")]
    if len(lists) > 1 or not names:
        raise InputError(
            f"{name} has the columns {show(names)}; name those of the members with {argument('columns')}"
        )
    if not lists:
        require_member_columns(names, name)
        others = called(names, Heading.MEASURE)
        if others and len(names) > len(others) + 1:
            without, whole = leaving_out(others, len(names)), leaving_out([], len(names))
            warn(
                f"{name}: the column {show(names[others[0]])} was read as vertices; pass {without} if it "
                f"holds none, or {whole} if it does"
            )
    warn_left_out(name, *measures({*names} - {*lists} if lists else ()))
    return lists or names


def _plain(pa: Any, values: Any) -> Any:
    """Categories as their values, and text of any layout as one type."""
    is_coded = pa.types.is_dictionary(values.type)
    kind = values.type.value_type if is_coded else values.type
    if str(kind) in ("string", "large_string", "string_view"):
        kind = pa.large_string()
    return values.dictionary.cast(kind).take(values.indices) if is_coded else values.cast(kind)


def _flatten(pa: Any, rows: Any, name: str) -> tuple[Any, NDArray[np.int64]]:
    """The members of some rows as one Arrow array, and their offsets. Nulls pad the rows of small edges."""
    first = rows.column(0)
    if rows.num_columns == 1 and hasattr(first, "value_lengths"):
        values, sizes = _plain(pa, first.flatten()), first.value_lengths().fill_null(0).to_numpy()
        if values.null_count:
            raise InputError(f"{name} has a null among the members of an edge; remove it")
    else:
        columns = [_plain(pa, column) for column in rows.columns]
        if len({column.type for column in columns}) > 1:
            common = pa.unify_schemas(
                [pa.schema([("v", c.type)]) for c in columns], promote_options="permissive"
            )
            columns = [column.cast(common[0].type) for column in columns]
        by_row = np.arange(len(rows) * len(columns)).reshape(len(columns), -1).T.reshape(-1)
        values = pa.concat_arrays(columns).take(by_row)
        sizes = values.is_valid().to_numpy(zero_copy_only=False).reshape(len(rows), len(columns)).sum(axis=1)
        values = values.drop_null()
    return values, np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)])


def _batches(pa: Any, table: Any, wanted: Sequence[str | int] | None, name: str) -> Iterator[Batch]:
    schema = table.schema_arrow
    n, labels, role_names = _our_metadata(
        {**(table.metadata.metadata or {}), **(schema.metadata or {})}, name
    )
    if role_names and (wanted or schema.names[-1:] != ["roles"]):
        warn_left_out(name, "roles")
        role_names = None
    names = _member_columns(schema.remove(len(schema) - 1) if role_names else schema, wanted, name)
    groups = [table.metadata.row_group(i) for i in range(table.num_row_groups)]
    largest = max((group.total_byte_size for group in groups), default=0)
    require_memory(2 * largest, f"a row group of {name}", "write it with smaller row groups")
    values_in_all = sum(g.column(i).num_values for g in groups for i in range(g.num_columns))
    step = max(1, BATCH_MEMBERS * table.metadata.num_rows // max(1, values_in_all))
    ids: Any = None if n is None else "vertices"
    vertex_of: dict[Hashable, int] = {}
    for group in range(len(groups)):
        for rows in table.iter_batches(
            min(step, BATCH_MEMBERS), [group], names + ["roles"] * bool(role_names)
        ):
            values, offsets = _flatten(pa, rows.select(names), name)
            if pa.types.is_integer(values.type) or pa.types.is_floating(values.type):
                members = as_members(values.to_numpy(), name)
            elif n is None and values.type == pa.large_string():
                encoded, labels = values.dictionary_encode(), labels or []
                distinct = encoded.dictionary.to_pylist()
                labels.extend([label for label in distinct if label not in vertex_of])
                vertices = [vertex_of.setdefault(label, len(vertex_of)) for label in distinct]
                members = np.array(vertices, np.int64)[encoded.indices.to_numpy()]
            else:
                raise InputError(f"{name} holds members of type {values.type}; use integers or strings")
            if n is not None and len(members) and members.max() >= n:
                raise InputError(f"{name} holds vertex {members.max()}, but its metadata says there are {n}")
            roles = None
            if role_names:
                listed, ends = _flatten(pa, rows.select(["roles"]), name)
                roles = listed.cast(pa.uint8()).to_numpy()
                if not np.array_equal(ends, offsets) or roles.max(initial=0) >= len(role_names):
                    raise InputError(f"the roles in {name} do not fit its members; write it again")
            yield Batch(members, layout_of(offsets), labels, ids, n or 0, roles=roles, role_names=role_names)
    if not table.metadata.num_rows:
        lists = hasattr(schema.field(names[0]).type, "value_field")
        yield Batch(
            np.zeros(0, np.uint32),
            np.zeros(1, np.int64) if lists else len(names),
            labels,
            ids,
            n or 0,
            role_names=role_names,
        )


def scan(file: InputFile, options: ReadOptions) -> Iterator[Batch]:
    pa, pq = _modules()
    try:
        # The footer comes last, so what cannot seek is read whole.
        seekable = file.size is not None and not file.gzipped
        source = (
            pa.OSFile(os.path.expanduser(file.name))
            if seekable
            else pa.BufferReader(file.read_all(text=False))
        )
        with source:
            table = pq.ParquetFile(
                source, thrift_string_size_limit=2**31 - 1, page_checksum_verification=True
            )
            yield from _batches(pa, table, options.columns, file.name)
    except HyperdegError:
        raise
    except (pa.ArrowException, OSError, ValueError) as error:
        reason = str(error).strip()[:200]
        raise FileError(
            f"{file.name} is truncated, damaged or no Parquet table of edges ({reason})"
        ) from None


FORMAT: Format = Format(
    "parquet",
    "Parquet",
    ("parquet", "pq"),
    scan,
    write,
    Holds(roles="yes"),
    signature=MAGIC,
    known_by="its first bytes",
    has_columns=True,
    binary=True,
    least_bytes=lambda edges: 0,
)
