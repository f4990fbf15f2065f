"""The one place where a message written for Python is put in the words of the running command.

A keyword becomes the option whose parameter has its name, so a new option needs no entry here. Where a
command has several files, their parameters start with a subject, as ``degrees_header`` and ``edges_header``
do, and `about` tells which one is being read.
"""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager

import click

from .._model.errors import message_of
from .._model.messages import Field

_COMMAND, _SUBJECT, ARGUMENTS = "hyperdeg.command", "hyperdeg.subject", "hyperdeg.arguments"

# What the command line has in place of a function, or of an argument that is no option.
_NAMES = {
    "hyperdeg.stream": "hyperdeg generate",
    "hyperdeg.enlarge_stream": "hyperdeg enlarge",
    "hyperdeg.like": "hyperdeg generate --like",
    "hyperdeg.verify": "hyperdeg verify",
    "generate": "--in-memory",
    **dict.fromkeys(("h.simplify()", "h.simplify(allow_overlap=True)"), "--simplify"),
    **{f"h.simplify(allow_parallel=True{more})": "--remove-loops" for more in ("", ", allow_overlap=True")},
    "hyperdeg.Roles": "--roles, and a table with a column for each",
    **dict.fromkeys(("min_degree", "min_size"), "MIN"),
    **dict.fromkeys(("max_degree", "max_size"), "MAX"),
}
_BLANKS = {"\t": "tab", " ": "space"}


class Commands(click.Group):
    """A group that notes which command runs, for errors that arrive after its context has closed."""

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, rest = super().resolve_command(ctx, args)
        ctx.meta.update({_COMMAND: command, ARGUMENTS: list(rest)})
        return name, command, rest


@contextmanager
def about(subject: str) -> Iterator[None]:
    """Keywords in messages from this block mean the options of ``subject``: "degrees", "edges" or "like"."""
    meta = click.get_current_context().meta
    outer, meta[_SUBJECT] = meta.get(_SUBJECT), subject
    yield
    # Not after an error, whose message is still to be shown.
    meta[_SUBJECT] = outer


def _option(ctx: click.Context, keyword: str) -> click.Option | None:
    parameters = getattr(ctx.meta.get(_COMMAND), "params", ())
    options = {option.name: option for option in parameters if isinstance(option, click.Option)}
    found = options.get(f"{ctx.meta.get(_SUBJECT)}_{keyword}") or options.get(keyword)
    # --encoding serves every file of a command.
    return found or (options.get("degrees_encoding") if keyword == "encoding" else None)


def _worded(ctx: click.Context, part: str | Field) -> str:
    if isinstance(part, str):
        return part
    if part.kind in ("parameter", "function") and part.text in _NAMES:
        return _NAMES[part.text]
    if part.kind not in ("argument", "parameter") or not (option := _option(ctx, part.text)):
        return str(part)
    flag, value = option.opts[-1], part.value
    if value is ... or value is True:
        return flag
    if value is False or value is None:
        return option.secondary_opts[0] if option.secondary_opts and value is False else f"no {flag}"
    word = ",".join(map(str, value)) if isinstance(value, list) else str(value)
    return f"{flag} {shlex.quote(_BLANKS.get(word, word))}"


def in_flags(message: object) -> str:
    """``message`` with flags for its arguments. All other text, such as a label, stays as it is."""
    ctx = click.get_current_context(silent=True)
    return "".join(_worded(ctx, part) if ctx else str(part) for part in message_of(message).parts)
