"""The manifest of a folder of parts. It is a stored format, which every later release must open.

Jobs share a folder without locks. The first creates the manifest, with no checksums yet. Each finished part
gets a receipt of its own, and whoever finds all receipts moves them into the manifest. Two jobs that do so
at once write the same bytes.
"""

import hashlib
import json
import os
import re
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

from ..._model.checks import MAX_VERTICES, show
from ..._model.errors import FileError, InputError
from ..text import opened
from .atomic import atomic_file
from .labels import load_json, stored_roles

# Arrow, Spark and Dask pass over names that start with _ when they read a folder of Parquet.
MANIFEST, LABELS = "_manifest.json", "_labels.json"
KIND, VERSION = "hyperdeg-parts", 1
# Optional parameters: a JSON list, and a type of NumPy.
ROLE_NAMES, WEIGHT_TYPE = "stored_role_names", "stored_edge_weights"
MAX_PARTS = 10**6
PART_FORMATS = ("npy", "txt", "csv", "tsv", "parquet")
_RECEIPT = re.compile(r"_receipt-([0-9]{1,7})\.json")
_LEFTOVER = re.compile(r"\.(?:part|_receipt|_roles|_edge_weights)-([0-9]{1,7}).*\.[0-9a-f]{12}\.tmp")


@dataclass(frozen=True)
class Part:
    edges: int
    bytes: int
    crc32: str
    beside: dict[str, str]
    """The checksums of its roles and weights."""

    def record(self) -> dict[str, Any]:
        return {key: value for key, value in asdict(self).items() if value != {}}


@dataclass(frozen=True)
class Run:
    """All that fixes the bytes of a folder."""

    release: str
    parameters: dict[str, Any]
    part_format: str
    num_parts: int
    labels_sha256: str | None

    def part_name(self, index: int, beside: str = "") -> str:
        width = max(5, len(str(self.num_parts)))
        number = f"{index:0{width}}-of-{self.num_parts:0{width}}"
        return f"_{beside}-{number}.bin" if beside else f"part-{number}.{self.part_format}"

    def beside(self) -> dict[str, str]:
        """The arrays that each part has in files of their own, and their types."""
        types: Any = {
            "roles": ROLE_NAMES in self.parameters and "u1",
            "edge_weights": self.parameters.get(WEIGHT_TYPE),
        }
        return {name: dtype for name, dtype in types.items() if dtype}

    def role_names(self) -> tuple[str, ...] | None:
        text = self.parameters.get(ROLE_NAMES)
        return None if text is None else stored_roles(load_json(str(text).encode(errors="replace"), MANIFEST))

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(json.dumps(asdict(self), sort_keys=True).encode()).hexdigest()

    def differences(self, other: "Run") -> list[str]:
        ours, theirs = ({**run.parameters, **asdict(run), "parameters": None} for run in (self, other))
        keys = [key for key in {**ours, **theirs} if ours.get(key) != theirs.get(key)]
        return [
            f"other {key.removesuffix('_sha256')}"
            if key.endswith("_sha256")
            else f"{key} {show(theirs.get(key))}, not {show(ours.get(key))}"
            for key in keys
        ]


def _is_count(value: object, high: int = 2**63) -> bool:
    return type(value) is int and 0 <= value <= high


def _damaged(path: str, field: str) -> FileError:
    return FileError(
        f'{path} is damaged: its "{field}" is missing or wrong; restore it, or write a new folder'
    )


def _load(path: str) -> dict[str, Any]:
    with opened(path) as file:
        record = load_json(file.read_all(overhead=40), path)
    if not isinstance(record, dict):
        raise _damaged(path, "format")
    return record


def _part(record: Any, path: str) -> Part:
    if not isinstance(record, dict) or not isinstance(record.get("crc32"), str):
        raise _damaged(path, "crc32")
    for field in ("edges", "bytes"):
        if not _is_count(record.get(field)):
            raise _damaged(path, field)
    beside = record.get("beside")
    return Part(record["edges"], record["bytes"], record["crc32"], beside if isinstance(beside, dict) else {})


def _run(record: dict[str, Any], path: str) -> Run:
    if record.get("format") != KIND or not _is_count(record.get("version")):
        raise _damaged(path, "version" if record.get("format") == KIND else "format")
    if record["version"] != VERSION:
        raise InputError(
            f"{path} has version {record['version']}, but this release knows {VERSION}; upgrade hyperdeg"
        )
    parameters = record["parameters"] if isinstance(record.get("parameters"), dict) else {}
    valid = {
        "release": isinstance(record.get("release"), str),
        "parameters": not any(isinstance(value, (list, dict)) for value in parameters.values()),
        "num_vertices": _is_count(parameters.get("num_vertices"), MAX_VERTICES),
        "num_edges": _is_count(parameters.get("num_edges")),
        "k": parameters.get("k") is None or _is_count(parameters["k"], MAX_VERTICES),
        WEIGHT_TYPE: parameters.get(WEIGHT_TYPE) in (None, "<i8", "<f8"),
        "composition": parameters.get("composition") in (None, "majority", "strict"),
        "part_format": str(record.get("part_format")).removesuffix(".gz") in PART_FORMATS,
        "num_parts": _is_count(record.get("num_parts"), MAX_PARTS) and record["num_parts"] > 0,
        "labels_sha256": isinstance(record.get("labels_sha256", 0), (str, type(None))),
        "parts": isinstance(record.get("parts"), list)
        and len(record["parts"]) in (0, record.get("num_parts")),
    }
    for field, is_valid in valid.items():
        if not is_valid:
            raise _damaged(path, field)
    return Run(
        record["release"], parameters, record["part_format"], record["num_parts"], record["labels_sha256"]
    )


def _save(path: str, record: dict[str, Any], overwrite: bool = True) -> None:
    with atomic_file(path, replace=overwrite) as file:
        file.write(json.dumps(record, indent=1).encode() + b"\n")


def _save_manifest(folder: str, run: Run, parts: dict[int, Part]) -> None:
    listed = [{"name": run.part_name(index), **parts[index].record()} for index in sorted(parts)]
    record = {"format": KIND, "version": VERSION, **asdict(run), "parts": listed}
    _save(os.path.join(folder, MANIFEST), record, overwrite=bool(parts))


def stored_run(folder: str) -> Run | None:
    """The run that a folder belongs to, if it has a manifest."""
    path = os.path.join(folder, MANIFEST)
    return _run(_load(path), path) if os.path.exists(path) else None


def finished_parts(folder: str, only: int | None = None) -> dict[int, Part]:
    """The parts on record, at least part ``only`` if it is. Their files may still be missing or damaged."""
    # Receipts first: one that vanishes meanwhile has gone into the manifest.
    receipts = {}
    for match in map(_RECEIPT.fullmatch, os.listdir(folder)):
        if match and only in (None, int(match[1])):
            with suppress(InputError):  # A part with no legible receipt is not finished.
                receipts[int(match[1])] = _load(os.path.join(folder, match[0]))
    path = os.path.join(folder, MANIFEST)
    record = _load(path)
    run = _run(record, path)
    parts = {index: _part(part, path) for index, part in enumerate(record["parts"])}
    for index, receipt in receipts.items():
        if receipt.get("run") == run.digest and index < run.num_parts:
            with suppress(InputError):
                parts[index] = _part(receipt, path)
    return parts


def claim(folder: str, run: Run) -> Run:
    """Make ``folder`` that of ``run``, unless it belongs to another. Returns the run as the folder has it.

    Where the edges are stable, any release may go on under the name of the one that began.
    """
    names = os.listdir(folder)
    # A listing may miss a manifest that is being created or replaced, so ask for it afterwards.
    if stored_run(folder) is None:
        if any(name.startswith("part-") for name in names):
            raise FileError(f"{folder} holds parts but no {MANIFEST}; empty it, or choose another folder")
        _save_manifest(folder, run, {})
    found = stored_run(folder) or run
    if found.parameters.get("stable") is True:
        run = replace(run, release=found.release)
    if differences := run.differences(found):
        raise FileError(
            f"{folder} holds parts of another run ({'; '.join(differences)}); "
            "repeat that run's parameters and release, or choose another folder"
        )
    return run


def remove_leftovers(folder: str, indices: set[int]) -> None:
    """Remove the temporary files of killed jobs, but only for these parts: other jobs may be at work."""
    for match in map(_LEFTOVER.fullmatch, os.listdir(folder)):
        if match and int(match[1]) in indices:
            with suppress(FileNotFoundError, PermissionError):
                os.unlink(os.path.join(folder, match[0]))


def record_part(folder: str, run: Run, index: int, part: Part) -> None:
    _save(os.path.join(folder, f"_receipt-{index:05}.json"), {"run": run.digest, **part.record()})


def complete(folder: str, run: Run) -> None:
    """If every part is finished, move the receipts into the manifest."""
    names = os.listdir(folder)
    receipts = list(filter(_RECEIPT.fullmatch, names))
    if not receipts or sum(name.startswith("part-") for name in names) < run.num_parts:
        return
    if len(parts := finished_parts(folder)) == run.num_parts:
        _save_manifest(folder, run, parts)
        for name in receipts:
            # Windows keeps a receipt that another job is reading. Beside the manifest it does no harm.
            with suppress(FileNotFoundError, PermissionError):
                os.unlink(os.path.join(folder, name))
