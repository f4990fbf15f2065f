"""What the pictures share."""

from typing import TYPE_CHECKING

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
