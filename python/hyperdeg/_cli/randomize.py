"""``hyperdeg randomize``."""

import os
import re
import sys
import time
from dataclasses import asdict
from statistics import fmean
from typing import Any, get_args

import click

from .._io.formats.atomic import write_errors
from .._io.formats.registry import FORMATS, WRITABLE, by_name, named
from .._io.formats.writing import Target, choose_target
from .._model.checks import counted
from .._model.errors import FileError
from .._model.hypergraph import Hypergraph
from .._model.report import Report, faults_in_words
from .._model.seeds import resolve_seed
from .._verbs.null_model import Draw
from .._verbs.randomize import randomize, randomize_many
from .hypergraph_files import Reading, reading_options
from .inputs import COUNT, parallel_option
from .output import (
    FORMATS_HELP,
    deliver,
    file_status,
    json_option,
    progress_option,
    seed_option,
    spare_inputs,
    summarize,
    threads_option,
)
from .streams import same_file

_SAMPLE_NAME = re.compile(r"sample-([0-9]{4,})\..+")


def _format_like(file: str, input_format: str | None, found: str) -> str:
    """The input's format where it is known and can be written, or else one that holds everything."""
    entry = by_name(file) if input_format is None else named(input_format)[0]
    if entry and not entry.has_columns and found in WRITABLE:  # .hgr may hold PACE, and .graph an edge list.
        return found
    return (entry if entry and entry.write else FORMATS["txt"]).name


class _Folder:
    """Where the samples go. It is checked before any work is done, and made when the first one is ready."""

    def __init__(self, path: str, format: str, count: int, source: str) -> None:
        self._path, self._format, self._digits = path, format, max(4, len(str(count - 1)))
        trial = choose_target("-", format, None, False)
        assert trial.entry is not None
        self._suffix = trial.entry.suffixes[0] + ".gz" * trial.gzipped
        if os.path.lexists(path) and not os.path.isdir(path):
            raise FileError(f"cannot write samples into {path}: it is a file; name a folder")
        with write_errors(path):
            names = sorted(os.listdir(path)) if os.path.isdir(path) else []
        for match in filter(None, map(_SAMPLE_NAME.fullmatch, names)):
            old, index = os.path.join(path, match[0]), int(match[1])
            if same_file(file_status(old, None), file_status(source, sys.stdin)):
                raise FileError(f"the input {source} is one of the samples in {path}; name another folder")
            if index >= count or old != self._file(index):
                raise FileError(
                    f"{old} is from another run, and would be mistaken for one of these samples; "
                    "remove that run's samples, or name another folder"
                )

    def _file(self, index: int) -> str:
        return os.path.join(self._path, f"sample-{index:0{self._digits}}.{self._suffix}")

    def target(self, index: int) -> Target:
        with write_errors(self._path):
            os.makedirs(self._path, exist_ok=True)
        return choose_target(self._file(index), self._format, None, False)


def _describe(reports: list[Report]) -> list[str]:
    """One line for each route that was taken."""
    lines = []
    for route, how in (("rejection", "exactly uniform"), ("chain", "from the Markov chain")):
        if taken := [asdict(report) for report in reports if report.route == route]:
            line = f"  {len(taken):,} {how}: "
            if route == "chain":
                rate = fmean(report["acceptance_rate"] for report in taken)
                line += f"{counted(taken[0]['steps'], 'step')}, {rate:.1%} accepted, "
            left = fmean(report["original_share"] for report in taken)
            lines.append(f"{line}{left:.1%} of the original edges left")
    return lines


def _simplified(h: Hypergraph, threads: int | None) -> tuple[Hypergraph, dict[str, int], str]:
    """The simple hypergraph, the faults removed, and both in words."""
    k, dropped = h.k, 0
    if k == 2:
        # What is left of a graph's loop would be no edge of a graph.
        kept = h.edges[h.edges[:, 0] != h.edges[:, 1]]
        dropped = h.num_edges - len(kept)
        h = Hypergraph._of(kept.reshape(-1), 2, h.num_vertices, labels=h.labels, communities=h.communities)
    h = h.simplify(threads=threads)
    removed = {name: getattr(h.report, name) for name in ("loops", "parallel_edges", "empty_edges")}
    removed["loops"] += dropped
    words = f"simplified: removed {faults_in_words(**removed)}"
    if k and (smaller := int((h.sizes() < k).sum())):
        words += f", which left {counted(smaller, 'edge')} of size below {k}"
    return h, removed, words


@click.command()
@click.argument("file")
@click.option("--samples", type=COUNT, metavar="N", help="Write N independent samples into the folder -o.")
@click.option(
    "-o",
    "--output",
    default="-",
    metavar="PATH",
    help="A folder, or a file for a single sample.  [default: standard output]",
)
@click.option(
    "--format",
    metavar="NAME",
    help=f"{FORMATS_HELP}  [default: by the name of -o; in a folder, that of FILE]",
)
@click.option("--simplify", is_flag=True, help="First remove loops, parallel edges and empty edges.")
@parallel_option
@click.option(
    "--method",
    type=click.Choice(get_args(Draw)),
    default="auto",
    help="Rejection (exact), the Markov chain, or rejection where it is affordable.  [default: auto]",
)
@click.option("--steps", type=COUNT, help="Use the Markov chain, with this many attempted moves a sample.")
@seed_option
@threads_option
@progress_option
@json_option
@reading_options("edges", "FILE", format="--input-format")
def command(
    file: str,
    samples: int | None,
    output: str,
    format: str | None,
    simplify: bool,
    allow_parallel: bool,
    method: Draw,
    steps: int | None,
    seed: int | None,
    threads: int | None,
    progress: bool,
    as_json: bool,
    edges: Reading,
) -> None:
    """Draw uniform samples with the degrees and edge sizes of FILE.

    Labels and isolated vertices are kept. FILE may be - for standard input.

    \b
      hyperdeg randomize data.hgr --samples 100 --seed 1 -o nulls/
      hyperdeg randomize data.txt --simplify -o null.txt
    """
    started, seed, count = time.perf_counter(), resolve_seed(seed), 1 if samples is None else samples
    if count < 1:
        raise click.UsageError(f"--samples is {samples}; ask for 1 or more")
    spare_inputs(output, file)
    single = _single_file(output, format, samples)
    h, account, found = edges.read_with_format(file, threads, progress)
    format = format or _format_like(file, edges.options.get("format"), found)
    place = single or _Folder(os.path.expanduser(output), format, count, file)
    lines, removed = [account], None
    if simplify:
        h, removed, words = _simplified(h, threads)
        lines.append(words)

    options: dict[str, Any] = dict(
        seed=seed,
        method=method,
        steps=steps,
        allow_parallel=allow_parallel,
        threads=threads,
        progress=progress,
    )
    drawn = randomize_many(h, count, **options) if isinstance(place, _Folder) else [randomize(h, **options)]
    reports, records = [], []
    for index, sample in enumerate(drawn):
        target = place.target(index) if isinstance(place, _Folder) else place
        deliver(target, sample, threads, False)
        assert sample.report is not None
        reports.append(sample.report)
        fields = ("route", "exact", "steps", "acceptance_rate", "original_share")
        how = {name: getattr(sample.report, name) for name in fields}
        records.append({"file": target.destination, "seed": sample.seed, **how})

    seconds = round(time.perf_counter() - started, 3)
    lines.append(
        f"{counted(count, 'sample')} of {counted(h.num_edges, 'edge')} "
        f"on {counted(h.num_vertices, 'vertex', 'vertices')}, "
        f"seed {seed}: {'standard output' if output == '-' else output}, {seconds:.2f} s"
    )
    record = {
        "num_vertices": h.num_vertices,
        "num_edges": h.num_edges,
        "seed": seed,
        "output": output,
        "removed": removed,
        "samples": records,
        "seconds": seconds,
    }
    summarize("\n".join(lines + _describe(reports)), record, as_json, output in ("-", "/dev/stdout"))


def _single_file(output: str, format: str | None, samples: int | None) -> Target | None:
    """The one file to write, or None for a folder."""
    is_file = output == "-" or (by_name(output) is not None and not os.path.isdir(output))
    if is_file and samples not in (None, 1):
        raise click.UsageError(f"{samples:,} samples need a folder; name one, as in -o nulls/")
    if is_file or samples is None or not output:
        target = choose_target(output, format, None, False)
        if target.entry is not None:
            if output == "-" and (target.entry.binary or target.gzipped) and sys.stdout.isatty():
                raise click.UsageError(f"{format} is not for a terminal; name a file with -o")
            return target
    return None
