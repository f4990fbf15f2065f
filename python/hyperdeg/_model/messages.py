"""Messages whose places, values and arguments stay data until they are shown.

`place`, `given`, `argument`, `parameter` and `function` each give a field, to be put into an f-string. It is
a JSON list between two characters that Unicode keeps for a program's own use, so it passes whole through
every layer that adds words around it. The core writes the same fields. A `Message` takes them out again.
"""

import json
import reprlib
from typing import Any, NamedTuple

_OPEN, _CLOSE = "\ufdd0", "\ufdd1"
_LONGEST = 1000


class Field(NamedTuple):
    """A part of a message that is data. Python words it by ``str``, and the command line in its own way."""

    kind: str
    text: str
    value: Any = ...

    def __str__(self) -> str:
        if self.kind != "argument":
            return self.text
        if isinstance(self.value, (str, list)):
            return f"{self.text}={json.dumps(self.value, ensure_ascii=False)}"
        return f"{self.text}={'' if self.value is ... else self.value}"


class Message(str):
    """The text as Python words it, with its ``parts``. ``template`` has the fields still in it."""

    template: str
    parts: tuple[str | Field, ...]

    def __new__(cls, template: str) -> "Message":
        template = getattr(template, "template", template)
        first, *runs = template.split(_OPEN)
        parts: list[str | Field] = [first]
        for run in runs:
            content, _, words = run.partition(_CLOSE)
            try:
                parts += Field(*json.loads(content)), words
            except (ValueError, TypeError):  # The character is a user's own.
                parts.append(_OPEN + run)
        message = super().__new__(cls, "".join(map(str, parts)))
        message.template, message.parts = template, tuple(parts)
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (self.template,)

    def fields(self, *kinds: str) -> list[Field]:
        return [part for part in self.parts if isinstance(part, Field) and part.kind in kinds]


def _native(value: Any) -> object:
    # Without importing NumPy, so that the command line can still report that it failed to load.
    return (
        value.item() if type(value).__module__ == "numpy" and getattr(value, "shape", None) == () else value
    )


def show(value: object) -> str:
    """A value as a short piece of a message."""
    if isinstance(value := _native(value), int) and value.bit_length() > 256:
        return f"{'-' * (value < 0)}2**{value.bit_length() - 1} or so"
    return reprlib.repr(value)


def _plain(value: object) -> object:
    """A number, a text or a list of them as it is, and anything else, or anything long, as it is shown."""
    value = _native(value)
    if isinstance(value, list) and len(value) <= _LONGEST:
        return [show(item) if isinstance(item, list) else _plain(item) for item in value]
    if isinstance(value, str):
        return value if len(value) <= _LONGEST else show(value)
    is_number = isinstance(value, float) or (isinstance(value, int) and value.bit_length() <= 256)
    return value if is_number or value is None else show(value)


def _field(*content: object) -> str:
    return _OPEN + json.dumps(content) + _CLOSE


def place(words: object) -> str:
    """Where the fault is: a file, "line 7", "the degree of vertex 3"."""
    return _field("place", str(words))


def given(value: object) -> str:
    """The value at fault."""
    return _field("value", show(value), _plain(value))


def argument(name: str, value: object = ...) -> str:
    """An argument to pass or to leave out: ``header=False`` or ``--no-header``; ``ids=`` or ``--ids``."""
    return _field("argument", name) if value is ... else _field("argument", name, _plain(value))


def parameter(name: str) -> str:
    """An argument by its bare name: ``time_limit`` or ``--time-limit``."""
    return _field("parameter", name)


def function(name: str) -> str:
    """A function to use instead, for which the command line has other words."""
    return _field("function", name)
