"""The one place where a message written for Python is put in the words of the running command.

A keyword becomes the option whose parameter has its name, so a new option needs no entry here. Where a
command has several files, their parameters start with a subject, as ``degrees_header`` and ``edges_header``
do, and `about` tells which one is being read.
"""

import ast
import os
import re
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

from .._model.errors import message_of

_COMMAND, _ARGUMENTS, _SUBJECT = "hyperdeg.command", "hyperdeg.arguments", "hyperdeg.subject"

# What the command line has in place of a function, or of an argument that is no option.
_NAMES = {
    "hyperdeg.stream": "hyperdeg generate",
    "hyperdeg.verify": "hyperdeg verify",
    "generate": "--in-memory",
    "h.simplify()": "--simplify",
    **dict.fromkeys(("min_degree", "min_size"), "MIN"),
    **dict.fromkeys(("max_degree", "max_size"), "MAX"),
}
# What is no keyword.
_PHRASES = {
    "hyperdeg.stream or the command line, which make it": "hyperdeg generate, which makes it",
    "hyperdeg.stream": "hyperdeg generate",
    "hyperdeg.verify": "hyperdeg verify",
    "min_degree": "MIN",
    "max_degree": "MAX",
    "communities are written": "--communities-output is written",
    "min_size": "MIN",
    "max_size": "MAX",
    "use generate, another seed": "use --in-memory, another seed",
    "None for no limit": "inf for no limit",
    "leave parts out": "leave out --parts",
}
# In messages k is the paper's symbol: "which k=3 does not divide".
_SYMBOLS = {"k"}

_QUOTED = r"""'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*" """.strip()
_VALUE = rf"{_QUOTED}|\[(?:{_QUOTED}|[^]\n])*\]|\{{[^}}\n]*\}}|True|False|None|-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
# Some messages give the flag beside the keyword.
_TWIN = rf" \(--[a-z-]+(?: (?:{_QUOTED}|\w+))?\)|,? or --[a-z-]+(?: on the command line)?"
_WORDS = rf"""
    (?<!\w)(?:{_QUOTED})
  | (?<![\w/\\.=-])(?:
        (?P<phrase>{"|".join(map(re.escape, _PHRASES))})(?!\w)
      | (?-x:(?P<keyword>[a-z][a-z_]*)=(?P<value>{_VALUE})?(?![\w/\\]|\.\w)(?P<twin>{_TWIN})?)
      | (?-x:\w*\.(?P<method>[a-z_]+)\(\)(?P<method_twin>{_TWIN})?)
      | ^(?P<subject>[a-z_]+)(?=\ (?:is|are)\ )
    )
  | (?<![\w,.])(?<![-+−]\ )(?<!to\ )1\ (?P<plural>vertices|communities|(?:
        edge|incidence|degree|label|part|sample|step|line|column|row|member|loop|byte|size)s)\b
"""


class Commands(click.Group):
    """A group that notes which command runs, for errors that arrive after its context has closed."""

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, rest = super().resolve_command(ctx, args)
        ctx.meta.update({_COMMAND: command, _ARGUMENTS: list(rest)})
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


def _spell(option: click.Option, text: str | None) -> str:
    flag = max(option.opts, key=lambda name: name.startswith("--"))
    if text is None or text == "True":
        return flag
    if text in ("False", "None"):
        return option.secondary_opts[0] if option.secondary_opts and text == "False" else f"no {flag}"
    try:
        value = ast.literal_eval(text)
    except (ValueError, SyntaxError, TypeError):  # a pattern, such as [first, second]
        value = text.strip("[]{}").replace(", ", ",")
    if isinstance(value, dict):
        value = [f"{key}:{item}" for key, item in value.items()]
    if isinstance(value, (list, set)):
        value = ",".join("..." if item is ... else str(item) for item in value)
    word = {"\t": "tab", " ": "space"}.get(str(value), str(value))
    return f"{flag} {shlex.quote(word)}"


def _worded(ctx: click.Context, field: Any) -> str:
    if field.kind in ("parameter", "function") and field.text in _NAMES:
        return _NAMES[field.text]
    option = _option(ctx, field.text) if field.kind in ("argument", "parameter") else None
    return _spell(option, None if field.value is ... else repr(field.value)) if option else str(field)


def in_flags(message: object) -> str:
    """``message`` with flags for keywords. Quoted labels and the names of files stay as they are."""
    ctx = click.get_current_context(silent=True)
    if ctx is None:
        return str(message)

    def replace(match: re.Match[str]) -> str:
        if match["phrase"]:
            return _PHRASES[match["phrase"]]
        if match["plural"]:
            return "1 " + {"vertices": "vertex", "communities": "community"}.get(
                match["plural"], match["plural"][:-1]
            )
        keyword = match["keyword"] or match["method"] or match["subject"]
        option = _option(ctx, keyword) if keyword and keyword not in _SYMBOLS else None
        return _spell(option, match["value"]) if option else match[0]

    # A file may be called format=1 or parts. It comes first in the pattern, and so is kept whole.
    names = [name for name in ctx.meta.get(_ARGUMENTS, ()) if os.path.lexists(name)]
    files = "".join(rf"(?<!\S){re.escape(name)}(?![\w=])|" for name in sorted(names, key=len, reverse=True))
    return "".join(
        _worded(ctx, part)
        if not isinstance(part, str)
        else re.sub(files + _WORDS, replace, part, flags=re.VERBOSE)
        for part in message_of(message).parts
    )
