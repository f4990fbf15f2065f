"""The options that several commands share, each declared once. A command may give one its own ``help``."""

import re
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields
from functools import partial, wraps
from typing import Any, TypeAlias, get_args

import click

import hyperdeg as hd

from .private import FORMATS

Command: TypeAlias = Callable[..., Any]
Option: TypeAlias = Callable[[Command], Command]


def integer(text: str) -> int:
    """A whole number, also as 1e9 or 1_000_000."""
    with suppress(ValueError):
        return int(text)
    with suppress(ValueError):
        if float(text).is_integer():
            return int(float(text))
    raise click.BadParameter(f"{text!r} is not a whole number")


WRITABLE_HELP = f"{', '.join(name for name, entry in FORMATS.items() if entry.write)}; each perhaps with .gz."


def name_or_number(text: str) -> str | int:
    return int(text) if re.fullmatch(r"[0-9]{1,9}", text) else text


def choices(function: Command, name: str) -> Any:
    """The texts that ``function`` takes as ``name``."""
    members = get_args(function.__annotations__[name])
    return click.Choice(get_args(members[0]) or members)


def gathered(name: str, kind: Any, *options: Option) -> Option:
    """Give a command ``options``, whose values reach it as one dataclass ``kind``, called ``name``."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def gather(**values: Any) -> Any:
            whole = kind(*(values.pop(field.name) for field in fields(kind) if field.init))
            return command(**values, **{name: whole})

        for option in reversed(options):
            option(gather)
        return gather

    return decorate


def keywords(subject: str, settings: dict[str, tuple[str, dict[str, Any]]]) -> Option:
    """Give a command a flag for each keyword of a reader. `given` has their values."""

    def keep(keyword: str, ctx: click.Context, param: click.Parameter, value: object) -> None:
        if value is not None:
            given(subject)[keyword] = value

    def decorate(command: Command) -> Command:
        # Few runs need them, so they go last in the help: click lists parameters in reverse.
        for keyword, (flag, more) in settings.items():
            names = [flag, f"{subject}_{keyword}"]
            option = click.Option(names, callback=partial(keep, keyword), expose_value=False, **more)
            vars(command).setdefault("__click_params__", []).insert(0, option)
        return command

    return decorate


def given(subject: str) -> dict[str, Any]:
    """The keywords that the command line gives for reading ``subject``: "degrees", "edges" or "like"."""
    found: dict[str, Any] = click.get_current_context().meta.setdefault(f"hyperdeg.{subject}", {})
    return found


k = partial(click.option, "-k", "k", type=int, metavar="K", help="The size of every edge.")
seed = partial(click.option, "--seed", type=click.IntRange(min=0), help="Repeat a run.  [default: random]")
method = partial(click.option, "--method", default="auto")
times = partial(click.option, "--times", type=integer, metavar="N")
steps = partial(click.option, "--steps", type=integer)
samples = partial(click.option, "--samples", type=integer)
communities = partial(click.option, "--communities", metavar="FILE")
output = partial(click.option, "-o", "--output", metavar="PATH")
format = partial(click.option, "--format", metavar="NAME")
allow_parallel = partial(
    click.option, "--allow-parallel", is_flag=True, help="Let edges be equal, though not loops."
)
allow_overlap = click.option(
    "--allow-overlap", is_flag=True, help="Let a vertex have several roles in one edge."
)
shuffle_vertices = click.option(
    "--shuffle-vertices",
    is_flag=True,
    help="Number the vertices in an order that follows from --seed, and shows nothing.",
)
composition = partial(
    click.option,
    "--composition",
    type=choices(hd.generate, "composition"),
    default="majority",
    show_default=True,
    help="An edge belongs to a community that holds all its vertices (strict), or else more than half.",
)
threads = click.option("--threads", type=click.IntRange(min=1), help="[default: all cores]")
progress = click.option(
    "--progress/--no-progress",
    default=None,
    callback=lambda ctx, param, value: sys.stderr.isatty() if value is None else value,
    help="Show a progress bar.  [default: on a terminal]",
)
json = click.option("--json", "as_json", is_flag=True, help="Give the summary as JSON, for scripts.")
