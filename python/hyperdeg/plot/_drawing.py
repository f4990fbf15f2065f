"""A drawing of a small hypergraph."""

from typing import TYPE_CHECKING

import numpy as np

from .._core import verification
from .._interop.shared import as_hypergraph
from .._io.attributes import vertex_names
from .._model.checks import counted
from .._model.errors import InputError
from .._model.hypergraph import Hypergraph
from .._model.job import Job
from ._axes import BLUE, GREEN, ORANGE, PINK, RED, SKY, axes, plain_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_POINTS = 600
_MAX_NAMED = 60
_COLOURS = (BLUE, ORANGE, GREEN, PINK, SKY, RED, "#7F7F7F", "#8C6BB1")


def hypergraph(h: Hypergraph, *, ax: "Axes | None" = None) -> "Axes":
    """Draw each vertex as a dot, and each edge as a coloured star whose arms reach its vertices.

    Unlike an outline, a star cannot seem to hold a vertex that it only passes. Up to 60 vertices are named.
    Vertices and edges together may number 600. The same hypergraph always gives the same picture.

    >>> hypergraph(Hypergraph.from_edges([["ann", "bo", "cy"], ["cy", "di"]])).get_title()
    '4 vertices, 2 edges'
    """
    h = as_hypergraph(h)
    n, m = h.num_vertices, h.num_edges
    if not 0 < n + m <= MAX_POINTS:
        raise InputError(
            f"the hypergraph has {n:,} vertices and {m:,} edges, and a drawing needs 1 to {MAX_POINTS} "
            "of both together; draw a part of it, or plot its degrees"
        )
    ax, points = axes(ax), np.array(verification.places(h._flat(), n, Job()))
    scale = min(1.0, (30 / (n + m)) ** 0.5)
    for e, edge in enumerate(h):
        arms = np.repeat(points[None, n + e], 2 * len(edge) + 1, axis=0)
        arms[1::2] = points[edge]
        colour = _COLOURS[e % len(_COLOURS)]
        ax.plot(*arms.T, color=colour, linewidth=7 * scale, alpha=0.55, solid_joinstyle="round", zorder=1)
        ax.plot(*points[n + e], "o", color=colour, markersize=9 * scale, zorder=2)
    names = [plain_label(name) for name in vertex_names(h)] if n <= _MAX_NAMED else []
    if not names:
        ax.plot(*points[:n].T, "o", color="black", markersize=8 * scale, linestyle="", zorder=3)
    for short, (x, y) in zip(names, points, strict=False):
        shape = "circle,pad=0.3" if len(short) <= 2 else "round,pad=0.3,rounding_size=0.7"
        box = {"boxstyle": shape, "facecolor": "white", "linewidth": 0.8}
        # A label is text: $x$ must not turn into mathematics.
        ax.text(
            x,
            y,
            short,
            ha="center",
            va="center",
            size=5 + 5 * scale,
            bbox=box,
            parse_math=False,
            usetex=False,
        )
    ax.update_datalim(points)
    ax.margins(0.08)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()
    ax.set_title(f"{counted(n, 'vertex')}, {counted(m, 'edge')}")
    return ax
