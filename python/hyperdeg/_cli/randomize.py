"""``hyperdeg randomize``."""

import os
import re
import sys
from dataclasses import asdict, replace
from statistics import fmean
from typing import Any

import click

import hyperdeg as hd

from . import options
from .hypergraph_files import read, reading_options
from .output import Run, file_status, recipe, run_options, spare_inputs, target_of
from .private import (
    FORMATS,
    Target,
    by_name,
    choose_target,
    counted,
    faults_in_words,
    hif_records,
    named,
    resolve_seed,
    write_errors,
)
from .streams import same_file

_SAMPLE_NAME = re.compile(r"sample-([0-9]{4,})\..+")


def _format_like(file: str, input_format: str | None, found: str, has_roles: bool) -> str:
    """The input's format where it is known and can be written, or else one that holds everything."""
    entry = by_name(file) if input_format is None else named(input_format)[0]
    if (has_roles or (entry and not entry.has_columns)) and found in FORMATS and FORMATS[found].write:
        # .hgr may hold PACE, and .graph an edge list.
        return found
    return "hif" if has_roles else (entry if entry and entry.write else FORMATS["txt"]).name


class _Folder:
    """Where the samples go. It is checked before any work is done, and made when the first one is ready."""

    def __init__(self, path: str, format: str, count: int, source: str) -> None:
        self._path, self._format, self._digits = path, format, max(4, len(str(count - 1)))
        trial = choose_target("-", format, None, False)
        assert trial.entry is not None
        self._suffix = trial.entry.suffixes[0] + ".gz" * trial.gzipped
        if os.path.lexists(path) and not os.path.isdir(path):
            raise hd.FileError(f"cannot write samples into {path}: it is a file; name a folder")
        with write_errors(path):
            names = sorted(os.listdir(path)) if os.path.isdir(path) else []
        for match in filter(None, map(_SAMPLE_NAME.fullmatch, names)):
            old, index = os.path.join(path, match[0]), int(match[1])
            if same_file(file_status(old, None), file_status(source, sys.stdin)):
                raise hd.FileError(f"the input {source} is one of the samples in {path}; name another folder")
            if index >= count or old != self._file(index):
                raise hd.FileError(
                    f"{old} is from another run, and would be mistaken for one of these samples; "
                    "remove that run's samples, or name another folder"
                )

    def _file(self, index: int) -> str:
        return os.path.join(self._path, f"sample-{index:0{self._digits}}.{self._suffix}")

    def target(self, index: int) -> Target:
        with write_errors(self._path):
            os.makedirs(self._path, exist_ok=True)
        return choose_target(self._file(index), self._format, None, False)


def _describe(reports: list[hd.Report]) -> list[str]:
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


def _simplified(h: hd.Hypergraph, **how: Any) -> tuple[hd.Hypergraph, dict[str, int], str]:
    """The simple hypergraph, the faults removed, and both in words."""
    k, dropped = h.k, 0
    if k == 2:
        # What is left of a graph's loop would be no edge of a graph.
        is_loop = h.edges[:, 0] == h.edges[:, 1]
        if h.roles is not None and how["allow_overlap"]:
            is_loop &= h.roles[::2] == h.roles[1::2]
        h, dropped = h[~is_loop], int(is_loop.sum())
    h = h.simplify(**how)
    removed = {name: getattr(h.report, name) for name in ("loops", "parallel_edges", "empty_edges")}
    removed["loops"] += dropped
    words = f"simplified: removed {faults_in_words(**removed)}"
    if h.report and h.report.overlaps:
        removed["overlaps"] = h.report.overlaps
        words += f", and {counted(h.report.overlaps, 'overlap')}"
    if k and (smaller := int((h.sizes() < k).sum())):
        words += f", which left {counted(smaller, 'edge')} of size below {k}"
    return h, removed, words


@click.command()
@click.argument("file")
@options.samples(metavar="N", help="Write N independent samples into the folder -o.")
@options.output(default="-", help="A folder, or a file for a single sample.  [default: standard output]")
@options.format(help=f"{options.WRITABLE_HELP}  [default: by the name of -o; in a folder, that of FILE]")
@click.option("--simplify", is_flag=True, help="First remove loops, parallel edges and empty edges.")
@click.option("--remove-loops", is_flag=True, help="The same, but keep the parallel edges.")
@options.allow_parallel()
@options.allow_overlap
@click.option("--by-size", is_flag=True, help="Keep each vertex's degree in each edge size.")
@options.method(
    type=options.choices(hd.randomize, "method"),
    help="Rejection (exact), the Markov chain, or rejection where it is affordable.  [default: auto]",
)
@options.steps(help="Use the Markov chain, with this many attempted moves a sample.")
@options.seed()
@run_options
@reading_options("edges", "FILE", format="--input-format")
def command(file: str, samples: int | None, output: str, format: str | None, run: Run, **how: Any) -> None:
    """Draw uniform samples with the degrees and edge sizes of FILE.

    Labels, roles and isolated vertices are kept, and from HIF to HIF all attributes.
    FILE may be - for standard input.

    \b
      hyperdeg randomize data.hgr --samples 100 --seed 1 -o nulls/
      hyperdeg randomize data.txt --simplify -o null.txt
    """
    seed, count = resolve_seed(how["seed"]), 1 if samples is None else samples
    if count < 1:
        raise click.UsageError(f"--samples is {samples}; ask for 1 or more")
    spare_inputs(output, file)
    single = _single_file(output, format, samples)
    wanted, texts = single.entry if single else named(format or "hif")[0], list[bytes]()
    h, account, found = read(
        "edges", file, **run.job, keep_hif=texts.append if wanted is FORMATS["hif"] else None
    )
    like = hif_records(texts.pop(), file) if texts else None
    format = format or _format_like(file, options.given("edges").get("format"), found, bool(h.role_names))
    place = single or _Folder(os.path.expanduser(output), format, count, file)
    lines, removed = [account], None
    simplify, remove_loops = how.pop("simplify"), how.pop("remove_loops")
    if simplify or remove_loops:
        rules = dict(allow_parallel=not simplify, allow_overlap=how["allow_overlap"], threads=run.threads)
        if like:  # Their weights tell which edges are left.
            left = _simplified(hd.Hypergraph.from_edges(h, edge_weights=range(len(h))), **rules)[0]
            like = like._replace(edges=dict(map(list(like.edges.items()).__getitem__, left.edge_weights)))  # type: ignore[arg-type]
        h, removed, words = _simplified(h, **rules)
        lines.append(words)

    how.update(run.job, seed=seed)
    drawn = hd.randomize_many(h, count, **how) if isinstance(place, _Folder) else [hd.randomize(h, **how)]
    reports, records = [], []
    for index, sample in enumerate(drawn):
        target = place.target(index) if isinstance(place, _Folder) else place
        run.deliver(replace(target, like=like), sample, progress=False)
        assert sample.report is not None
        reports.append(sample.report)
        fields = ("route", "exact", "steps", "acceptance_rate", "original_share")
        taken = {name: getattr(sample.report, name) for name in fields}
        records.append({"file": target.destination, "seed": sample.seed, **taken})

    seconds = run.seconds
    lines.append(
        f"{counted(count, 'sample')} of {counted(h.num_edges, 'edge')} "
        f"on {counted(h.num_vertices, 'vertex')}, "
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
        "stable": False,
        **(recipe([file], seed, input_format=found) if run.as_json else {}),
    }
    run.summarize(lines + _describe(reports), record, output)


def _single_file(output: str, format: str | None, samples: int | None) -> Target | None:
    """The one file to write, or None for a folder."""
    is_file = output == "-" or (by_name(output) is not None and not os.path.isdir(output))
    if is_file and samples not in (None, 1):
        raise click.UsageError(f"{samples:,} samples need a folder; name one, as in -o nulls/")
    target = target_of(output, format) if is_file or samples is None or not output else None
    return target if target and target.entry else None
