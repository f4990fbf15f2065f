"""What all subcommands share: exit statuses, summaries and progress."""

import json
import os
import sys
from collections.abc import Mapping
from enum import IntEnum

import click


class Status(IntEnum):
    DONE = 0
    NO = 1
    BAD_INPUT = 2
    UNDECIDED = 3


json_option = click.option("--json", "as_json", is_flag=True, help="Give the summary as JSON, for scripts.")
seed_option = click.option("--seed", type=click.IntRange(min=0), help="Repeat a run.  [default: random]")
threads_option = click.option("--threads", type=click.IntRange(min=1), help="[default: all cores]")
progress_option = click.option(
    "--progress/--no-progress",
    default=None,
    callback=lambda ctx, param, value: sys.stderr.isatty() if value is None else value,
    help="Show a progress bar.  [default: on a terminal]",
)


def spare_inputs(output: str, *inputs: str | None) -> None:
    """End with a usage error if writing ``output`` would replace one of the files ``inputs``."""
    destination = os.path.expanduser(output)
    for source in (os.path.expanduser(name) for name in inputs if name and "-" not in (name, output)):
        if os.path.isfile(source) and os.path.isfile(destination) and os.path.samefile(source, destination):
            raise click.UsageError(f"-o {output} would replace the input {source}; name another file")


def summarize(text: str, record: Mapping[str, object], as_json: bool, stdout_has_data: bool = False) -> None:
    """Print ``text`` to standard error, or ``record`` as JSON to standard output unless data goes there."""
    if as_json:
        click.echo(json.dumps(record), err=stdout_has_data)
    else:
        click.echo(text, err=True)
