"""Text that people put among labelled edges: titles, headings, totals, and a note here and there.

Rows of any length have no columns to tell it by. It shows in a label that no ordinary place holds.
"""

import re

import numpy as np
from numpy.typing import NDArray

from ..._model.messages import given, place
from ..tables.cells import is_total
from .format import Start
from .labels import AS_LABELS
from .remarks import count_words, is_phrase

# Where more than one edge in so many is odd in the same way, that is how the data are.
_RARE = 3


def _heading(members: NDArray[np.int64], offsets: NDArray[np.int64]) -> int | None:
    """A label alone in its row, unless another such label is in a larger edge too, and so is a vertex."""
    sizes = np.diff(offsets)
    is_alone = np.repeat(sizes == 1, sizes)
    alone = members[is_alone]
    is_rare = 0 < _RARE * len(alone) <= len(sizes)
    return int(alone[0]) if is_rare and not np.isin(alone, members[~is_alone]).any() else None


def _total(labels: list[str], members: NDArray[np.int64], offsets: NDArray[np.int64]) -> int | None:
    """The word Total at the start of the last row, and nowhere else."""
    first = int(members[offsets[-2]])
    return first if is_total(labels[first]) and np.count_nonzero(members == first) == 1 else None


def _note(labels: list[str], members: NDArray[np.int64], offsets: NDArray[np.int64]) -> int | None:
    """A phrase that only ever ends a row, and is two words longer than any label that does not."""
    if not any(" " in label for label in labels):
        return None
    inner = np.unique(np.delete(members, offsets[1:] - 1))
    if not len(inner):
        return None
    most = max(count_words(labels[label]) for label in inner.tolist())
    return next((at for at, label in enumerate(labels) if is_phrase(label, most + 1)), None)


def _place(label: str, head: bytes) -> str:
    """The first line in which a label stands as a whole cell."""
    spelled = re.escape(label.replace('"', '""').encode())
    found = re.search(rb"(?<![^\s,;|\"])" + spelled + rb"(?![^\s,;|\"])", head)
    return place(f"line {len(head[: found.end()].splitlines())}") + ": " if found else ""


def doubt_of_strays(
    labels: list[str], members: NDArray[np.int64], offsets: NDArray[np.int64], start: Start
) -> str | None:
    """The doubt about the edges that were parsed from the start of a file."""
    if len(offsets) <= _RARE:
        return None
    if (stray := _heading(members, offsets)) is not None:
        reason, way_out = "it stands alone and is in no other edge", "a title or a note, put # before it"
    elif start.is_all and (stray := _total(labels, members, offsets)) is not None:
        reason, way_out = "only the last row has it", "a sum, remove its row"
    elif (stray := _note(labels, members, offsets)) is not None:
        reason, way_out = "it is longer than the other labels", "a note, remove it"
    else:
        return None
    return (
        f"{_place(labels[stray], start.head)}{given(labels[stray])} was read as a vertex, but {reason}; "
        f"if it is {way_out}, and if not, pass {AS_LABELS}"
    )
