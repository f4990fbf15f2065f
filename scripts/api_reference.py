"""Write docs/api.md from the docstrings: ``python scripts/api_reference.py``."""

import inspect
import re
import textwrap
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

import hyperdeg

PAGE = Path(__file__).resolve().parents[1] / "docs" / "api.md"
OPENING = """# API reference

All public names of `import hyperdeg as hd`, with the text that `help()` shows.
`python scripts/api_reference.py` writes this page from the docstrings, so change those."""
_SECTION = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)


def public_names(module: ModuleType, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Functions first, then classes, then errors, then the names of each submodule."""

    def rank(name: str) -> tuple[bool, bool, bool, str]:
        value = getattr(module, name)
        is_class = inspect.isclass(value)
        return inspect.ismodule(value), is_class, is_class and issubclass(value, Exception), name

    for name in sorted((name for name in module.__all__ if not name.startswith("_")), key=rank):
        if inspect.ismodule(value := getattr(module, name)):
            yield from public_names(value, f"{name}.")
        else:
            yield prefix + name, value


def call(name: str, function: Any) -> str:
    """The signature without annotations, which name private aliases."""
    parameters = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return f"{name}{inspect.Signature(bare)}"


def prose(text: str) -> Iterator[str]:
    """Paragraphs. Examples are fenced as text, since they run with the docstrings and in their namespace."""
    for paragraph in filter(None, text.strip().split("\n\n")):
        is_code = paragraph.startswith((">>>", " "))
        yield f"```text\n{paragraph}\n```" if is_code else paragraph.replace("``", "`")


def table(heading: str, text: str) -> str:
    """A section of names, each above an indented description."""
    rows = [f"| {heading} | |", "|---|---|"]
    for entry in re.split(r"\n(?=\S)", text.strip()):
        names, _, description = entry.partition("\n")
        description = " ".join(description.split()).replace("``", "`").replace("|", r"\|")
        rows.append(f"| `{names}` | {description} |")
    return "\n".join(rows)


def described(value: Any) -> Iterator[str]:
    opening, *sections = _SECTION.split(inspect.cleandoc(value.__doc__))
    yield from prose(opening)
    for heading, text in zip(sections[::2], sections[1::2], strict=True):
        yield from prose(text) if heading in ("Examples", "Notes") else [table(heading, text)]


def entry(name: str, value: Any) -> Iterator[str]:
    yield f"## {name}"
    if not inspect.isclass(value):
        yield "```text\n" + textwrap.fill(call(f"hd.{name}", value), 110, subsequent_indent="    ") + "\n```"
    elif issubclass(value, Exception):
        bases = [base.__name__ for base in value.__bases__ if not base.__name__.startswith("_")]
        yield f"A kind of {' and '.join(f'`{base}`' for base in bases or ['Exception'])}."
    elif value is hyperdeg.CommunitySizes:  # The only class that users call.
        yield f"```text\n{call(f'hd.{name}', value)}\n```"
    yield from described(value)
    for attribute in vars(value) if inspect.isclass(value) else ():
        member = getattr(value, attribute, None)
        is_property = isinstance(member, (property, cached_property))
        if not attribute.startswith("_") and (inspect.isroutine(member) or is_property):
            yield f"### `{name}.{attribute if is_property else call(attribute, member)}`"
            yield from described(member)


def page() -> str:
    names = dict(public_names(hyperdeg))
    index = ",\n".join(f"[`{name}`](#{name.lower().replace('.', '')})" for name in names)
    entries = (block for name, value in names.items() for block in entry(name, value))
    return "\n\n".join([OPENING, index, *entries]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
