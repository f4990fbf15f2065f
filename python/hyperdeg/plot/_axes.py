"""What the pictures share."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from .._io.formats.atomic import atomic_file
from .._model.checks import bad_value
from .._model.extras import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's palette, which stays distinct with any kind of colour blindness.
BLUE, ORANGE, GREEN, PINK, SKY, RED = "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00"
FIGURE_SIZE = (6.4, 4.2)


def plain_label(label: object) -> str:
    """A label as one short line."""
    text = str(label)
    return "".join(c if c.isprintable() else " " for c in (text if len(text) <= 20 else text[:19] + "…"))


# Without the date, the same picture has the same bytes.
_METADATA: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}

# Journals refuse Type 3 fonts, which are Matplotlib's default; 42 is TrueType.
_SETTINGS = {"svg.hashsalt": "hyperdeg", "pdf.fonttype": 42}


def axes(ax: "Axes | None") -> "Axes":
    kind = require("matplotlib.axes", "plot", "plotting").Axes
    if ax is None:
        ax = require("matplotlib.pyplot", "plot", "plotting").subplots(
            figsize=FIGURE_SIZE, layout="constrained"
        )[1]
    if not isinstance(ax, kind):
        raise bad_value("ax", ax, "pass one Matplotlib Axes, as from pyplot.subplots()")
    checked: Axes = ax
    return checked


@contextmanager
def saved_axes(path: str, dpi: int) -> Iterator[Any]:
    """Axes that need no display. The file is opened first, so that a wrong name costs no work."""
    kind = os.path.splitext(path)[1][1:].lower()
    if kind not in _METADATA:
        raise bad_value("the picture's name", path, "end it with .png, .svg or .pdf")
    matplotlib = require("matplotlib", "plot", "plotting")
    figure = require("matplotlib.figure", "plot", "plotting").Figure(FIGURE_SIZE, layout="constrained")
    with atomic_file(path) as file, matplotlib.rc_context(_SETTINGS):
        yield figure.subplots()
        figure.savefig(file, format=kind, dpi=dpi, metadata=_METADATA[kind])
