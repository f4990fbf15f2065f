"""Lists and mappings as JSON, Python, NumPy and R print them. Nothing is evaluated."""

import ast
import json
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ..._model.checks import show
from ..._model.errors import InputError
from ..._model.memory import require_memory
from .request import Request, line_at

MAX_DEPTH = 32
_BYTES_PER_CHARACTER = 40


class Pairs(list[tuple[Any, Any]]):
    """A mapping as it was written, repeated keys included."""


# Each remark can match in only one way, or a failed match would take exponential time.
_REMARKS = r"(?:\s|(?:#|//|```)[^\r\n]*(?![^\r\n])|/\*(?:[^*]|\*(?!/)){0,2000}\*/)"
_START = re.compile(
    rf"{_REMARKS}{{0,5000}}(?P<title>[^\d\[({{\r\n#/`\s][^\d\[({{\r\n]{{0,200}}[\r\n]\s{{0,200}})?"
    r"(?:\w{1,80} ?(?:=|<-|:) ?)?(?P<value>[\[{]|[\w.]{0,80}\()"
)
_END = re.compile(r"[\])}][;,]?\s*((#|//|```)[^\r\n]*(?![^\r\n])\s*){0,20}\Z")
_UNCLOSED = re.compile(r"""\{["']|\[[\[{(]|(\[[^\]\r\n]*|\{[^}\r\n]*)(?![^\r\n])""")
_R_PRINT = re.compile(r"(?<![^\r\n]) {0,20}\[\d+\] ")
_TOKEN = re.compile(
    r"""(?P<numbers>(?<=[\[(])[\d\s,.eE+]+(?=[\])]))
    |\s+|(?:\#|//|```)[^\r\n]*|/\*.*?(?:\*/|\Z)
    |(?P<text>"[^"\\\n]*(?:\\.[^"\\\n]*)*"|'[^'\\\n]*(?:\\.[^'\\\n]*)*'|“[^”\n]{0,999}”)
    |(?P<open>[\[{]|(?:[A-Za-z_][\w.]{0,80})?\()
    |(?P<word>[^\s\[\]{}(),;:="'\#]+)
    |(?P<sign>.)""",
    re.VERBOSE | re.DOTALL,
)
_CLOSERS = {"[": "]", "{": "}", "(": ")"}


def _unquote(token: str) -> str:
    if "\\" in token:
        with suppress(ValueError):
            return str(json.loads(token))
        with suppress(ValueError, SyntaxError), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return str(ast.literal_eval(token))
    return token[1:-1]


class _Parser:
    """More lenient than JSON: any quotes or none, comments, and calls such as ``array([...])``."""

    def __init__(self, text: str, start: int, request: Request) -> None:
        self._text, self._request = text, request
        self._tokens: Iterator[re.Match[str]] = (t for t in _TOKEN.finditer(text, start) if t.lastgroup)

    def _error(self, at: int, problem: str, way_out: str = "correct it") -> InputError:
        return self._request.error(line_at(self._text, at), problem, way_out)

    def _numbers(self, token: re.Match[str]) -> list[str]:
        if gap := re.search(r"(^|,)\s*,", token[0]):
            raise self._error(token.start() + gap.end(), "a value is missing before a comma")
        if ", " in token[0] and (cut := re.search(r"(?<![\d.])\d{1,3},\d{3}(?!\d)", token[0])):
            problem = f"{cut[0]!r} may be one number or two"
            raise self._error(token.start() + cut.start(), problem, "remove the comma, or add a space")
        return token[0].replace(",", " ").split()

    def items(self, opening: re.Match[str] | None = None, depth: int = 0) -> Any:
        """All up to the bracket that closes ``opening``, or up to the end."""
        values: list[Any] = []
        keys: list[Any] = []
        pairs, previous = Pairs(), ","
        for token in self._tokens:
            kind, text = token.lastgroup, token[0]
            if kind == "numbers":
                values += self._numbers(token)
            elif kind == "open" and depth == MAX_DEPTH:
                raise self._error(
                    token.start(), f"brackets are nested over {MAX_DEPTH} deep", "use a flat list"
                )
            elif kind != "sign":
                value = self.items(token, depth + 1) if kind == "open" else text
                value = _unquote(text) if kind == "text" else value
                if keys:
                    pairs.append((keys.pop(), value))
                else:
                    values.append(value)
            elif text in ":=" and values and not keys and previous != ",":
                keys.append(values.pop())
            elif opening and text == _CLOSERS[opening[0][-1]] and not keys:
                return self._closed(opening, values, pairs)
            elif text not in ",;" or keys or previous == ",":
                raise self._error(token.start(), f"{text!r} is out of place")
            previous = text
        if opening:
            problem = f"{show(opening[0])} is never closed"
            raise self._error(opening.start(), problem, "check that the file is complete")
        if pairs or keys:
            raise self._error(len(self._text.rstrip()), "a key stands outside the brackets")
        return values

    def _closed(self, opening: re.Match[str], values: list[Any], pairs: Pairs) -> Any:
        name = opening[0][:-1].rpartition(".")[2]
        if re.fullmatch(r"(u?int|float)\d*|str_|array|tensor|Counter|OrderedDict|\w*(View|_values)", name):
            if len(values) == 1:
                return values[0]
        elif name not in ("", "c", "dict", "list"):
            raise self._error(opening.start(), f"{name}(...) is code, which is not run", "save its result")
        if values and pairs:
            problem = f"{show(values[0])} has no key, but {show(pairs[0][0])} is one"
            raise self._error(opening.start(), problem, "give a list or a mapping")
        return pairs or values


def parse_literal(text: str, request: Request) -> Any:
    """Nested lists and `Pairs` of scalars, or None if the text is not in brackets."""
    if request.delimiter is not None:
        return None
    if _R_PRINT.match(text) and re.fullmatch(r"[\d\s.]+", flat := _R_PRINT.sub("", text)):
        return flat.split()
    if not (start := _START.match(text)):
        return None
    at = start.start("value")
    # A table may start with a label such as [a] or f(x), but then it does not also end with a bracket.
    cut_off = not start["title"] and _UNCLOSED.match(text, at)
    if not (cut_off or _END.search(text[-2000:])):
        return None
    require_memory(_BYTES_PER_CHARACTER * len(text), f"reading {request.name}", "save it as .npy")
    # The strict parser is many times faster; it cannot tell [1,200, 5] from three numbers.
    if not (", " in text and re.search(r",\d{3}", text)):
        with suppress(ValueError, RecursionError):
            value = json.loads(text[at:], object_pairs_hook=Pairs)
            if isinstance(value, list):
                return value
    values = _Parser(text, at, request).items()
    return values[0] if len(values) == 1 and isinstance(values[0], list) else values
