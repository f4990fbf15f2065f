"""``hyperdeg check``."""

import math
import time
from contextlib import suppress
from dataclasses import asdict
from typing import Any

import click

from .._model.decision import Decision
from .._model.errors import NotGraphicError
from .._model.job import Job
from .._model.sequence import DegreeSequence, as_sequence
from .._verbs.bounds import Bounds, compute_bounds
from .._verbs.decide import as_seconds, decide
from .flags import in_flags
from .inputs import degrees_argument, parallel_option
from .instance import InstanceInput, instance_options
from .output import Status, answer, json_option, progress_option, threads_option


def _bounds_by(end: float, degrees: DegreeSequence, k: int) -> Bounds | None:
    """The table, unless it would keep the answer waiting over half a second beyond ``end``."""
    end = max(end, time.monotonic()) + 0.5

    def check_clock(work: int) -> None:
        if time.monotonic() > end:
            raise TimeoutError

    # The paper assumes that k divides σ and that no degree exceeds σ/k; the decision says if not.
    with suppress(NotGraphicError, TimeoutError):
        return compute_bounds(degrees, k, Job(1, check_clock))
    return None


@click.command("check")
@degrees_argument
@instance_options
@parallel_option
@click.option(
    "--time-limit",
    type=float,
    default=10,
    show_default=True,
    metavar="SECONDS",
    help="Answer 'undecided' after this long; inf for no limit.",
)
@click.option("--seed", type=click.IntRange(min=0), default=0, show_default=True, help="Vary the search.")
@threads_option
@progress_option
@json_option
def command(
    instance: InstanceInput,
    allow_parallel: bool,
    time_limit: float,
    seed: int,
    threads: int | None,
    progress: bool,
    as_json: bool,
) -> None:
    """Decide whether a simple hypergraph has these degrees.

    With -k, also print what the paper guarantees for its sampler. With --allow-parallel, ask only for one
    without loops, which is always decided.

    Exit status: 0 yes, 1 no, 2 bad input, 3 undecided, 4 failure.
    """
    instance.require_whole()
    k, table, started, time_limit = instance.k, None, time.monotonic(), as_seconds(time_limit)
    try:
        wanted = instance.load(threads, progress)
    except NotGraphicError as error:  # No counts of these sizes fit the degrees, which is an answer too.
        decision = Decision(False, str(error))
    else:
        for line in () if as_json else wanted.lines:
            click.echo(line, err=True)
        degrees: Any = as_sequence(wanted.degrees, threads)
        decision = decide(
            degrees,
            k,
            sizes=wanted.sizes,
            time_limit=max(0, time_limit - round(time.monotonic() - started, 1)),
            seed=seed,
            allow_parallel=allow_parallel,
            threads=threads,
            progress=progress,
        )
        if k is not None:
            table = _bounds_by(started + time_limit, degrees, k)
    report = decision.witness.report if decision.witness else None
    record = {
        "graphic": decision.graphic,
        "reason": decision.reason,
        "route": report.route if report else None,
        "bounds": _as_record(table) if table else None,
    }
    answer(in_flags(f"{decision}\n{table}" if table else decision), record, as_json)
    raise SystemExit({True: Status.DONE, False: Status.NO, None: Status.UNDECIDED}[decision.graphic])


def _as_record(table: Bounds) -> dict[str, object]:
    # JSON has no infinity, which a quantity such as Corollary 3's can reach.
    return {name: None if value == math.inf else value for name, value in asdict(table).items()}
