"""Labels as files hold them: text and whole numbers."""

import json
import numbers
import re
from collections import Counter
from collections.abc import Hashable, Iterable
from typing import Any

from ..._model.checks import show
from ..._model.errors import InputError, warn
from ..._model.messages import argument
from ..._model.rows import checked_role_names
from ..tables.cells import FORMULA, look_alikes

# With any # quoted, pandas' comment="#" cuts no label.
_NEEDS_QUOTES = re.compile(r'[\s",;|#\ufeff]|^[%`\[({]|^sep=$')
AS_LABELS = argument("ids", "text")
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,19}")


def _is_integer(label: Any) -> bool:
    whole = isinstance(label, numbers.Integral) or (isinstance(label, float) and label.is_integer())
    return whole and not isinstance(label, bool) and -(2**63) <= label < 2**64


def require_distinct(stored: list[Any], way_out: str) -> None:
    if len(set(stored)) < len(stored):
        twice = Counter(stored).most_common(1)[0][0]
        raise InputError(f"two labels would both be written as {show(twice)}; {way_out}")


def storable(labels: list[Hashable]) -> list[Any]:
    """Each label as a str or an int. Other kinds become their text, with a warning."""
    stored: list[Any] = labels
    if set(map(type, labels)) != {str}:
        stored = [int(label) if _is_integer(label) else str(label) for label in stored]
        require_distinct(stored, "rename one")
        for label, written in zip(labels, stored, strict=True):
            if isinstance(written, str) and not isinstance(label, str):
                warn(f"files hold text and 64-bit integers, so labels such as {show(label)} become text")
                break
    try:
        "".join(map(str, stored)).encode()
    except UnicodeEncodeError as error:
        raise InputError(
            f"a label holds {error.object[error.start]!r}, which is not Unicode; rename it"
        ) from None
    return stored


def to_cells(labels: list[Any], delimiter: str, distinct: bool = True) -> list[str]:
    """Storable labels as the cells of a table."""
    texts = list(map(str, labels))
    if distinct:
        require_distinct(texts, "rename one, or write HIF or Parquet, which tell numbers from text")
    if not all(texts) or re.search("[\r\n\0]", "".join(texts)):
        odd = next(text for text in texts if not text or re.search("[\r\n\0]", text))
        raise InputError(
            f"a text table cannot hold the label {show(odd)}; rename it, or write HIF or Parquet"
        )
    if delimiter != " " and set(map(type, labels)) != {int}:
        texts = ["'" + text if FORMULA.match(text) else text for text in texts]
    return ['"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text for text in texts]


def first_non_integer(labels: Iterable[Any]) -> Any:
    """The first label that is not text which spells an integer, or None."""
    return next((label for label in labels if type(label) is not str or not _INTEGER.fullmatch(label)), None)


def doubt_of_spelling(labels: Iterable[object]) -> str | None:
    if pair := look_alikes(labels):
        return (
            f"the labels {pair} look alike, but were read as two vertices; if they are one, "
            f"spell it one way, and if not, pass {AS_LABELS}"
        )
    return None


def warn_of_spelling(name: str, labels: Iterable[object], ids: str | None) -> None:
    if ids is None and (doubt := doubt_of_spelling(labels)):
        warn(f"{name}: {doubt}")


def to_json(labels: list[Hashable]) -> bytes:
    return json.dumps(storable(labels), ensure_ascii=False).encode()


def from_json(text: bytes, count: int, name: str) -> list[Hashable]:
    """The ``count`` distinct labels that `to_json` wrote."""
    labels = load_json(text, name)
    well_typed = isinstance(labels, list) and set(map(type, labels)) <= {str, int}
    if not well_typed or not len(labels) == len(set(labels)) == count:
        raise InputError(f"{name} does not hold {count} distinct labels, so it is damaged; write it again")
    return list(labels)


def stored_roles(names: object) -> tuple[str, ...]:
    return checked_role_names(names if isinstance(names, list) else [None])


def load_json(text: bytes, name: str, **options: Any) -> Any:
    try:
        return json.loads(text, **options)
    except RecursionError:
        raise InputError(f"{name} is JSON that is nested too deeply; flatten it") from None
    except ValueError as error:
        raise InputError(f"{name} is not valid JSON ({error}); correct it, or copy it again") from None
