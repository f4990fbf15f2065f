"""``hyperdeg check``."""

import math
from dataclasses import asdict, replace
from typing import Any

import click

import hyperdeg as hd

from . import options
from .flags import in_flags
from .inputs import degrees_argument
from .instance import InstanceInput, instance_options
from .output import Run, run_options
from .private import as_sequence, bounds_by, message_of


@click.command("check")
@degrees_argument
@instance_options
@options.allow_parallel()
@options.allow_overlap
@click.option(
    "--time-limit",
    type=click.FloatRange(min=0),
    default=10,
    show_default=True,
    metavar="SECONDS",
    help="Answer 'undecided' after this long; inf for no limit.",
)
@options.seed(default=0, show_default=True, help="Vary the search.")
@run_options
def command(instance: InstanceInput, time_limit: float, run: Run, **how: Any) -> None:
    """Decide whether a simple hypergraph has these degrees.

    With -k, also print what the paper guarantees for its sampler. With --allow-parallel, ask only for one
    without loops, which is always decided.

    Exit status: 0 yes, 1 no, 2 bad input, 3 undecided, 4 failure.
    """
    instance.require_whole()
    table = None
    try:
        wanted = instance.load(run)
    except hd.NotGraphicError as error:  # No counts of these sizes fit the degrees, which is an answer too.
        decision = hd.Decision(False, message_of(error))
    else:
        for line in () if run.as_json else wanted.lines:
            click.echo(line, err=True)
        has_roles = isinstance(wanted.degrees, hd.Roles)
        degrees: Any = wanted.degrees if has_roles else as_sequence(wanted.degrees, run.threads)
        left = max(time_limit - round(run.seconds, 1), 0)
        decision = hd.decide(degrees, instance.k, sizes=wanted.sizes, time_limit=left, **how, **run.job)
        if instance.k is not None and not has_roles:
            # The table may keep the answer waiting for half a second.
            table = bounds_by(max(time_limit - run.seconds, 0) + 0.5, degrees, instance.k)
    report = decision.witness.report if decision.witness else None
    record = {
        "graphic": decision.graphic,
        "reason": decision.reason,
        "route": report.route if report else None,
        # JSON has no infinity, which a quantity such as Corollary 3's can reach.
        "bounds": table and {name: None if x == math.inf else x for name, x in asdict(table).items()},
    }
    said = replace(decision, reason=in_flags(decision.reason))
    run.answer([str(said), str(table)] if table else [str(said)], record, decision.graphic)
