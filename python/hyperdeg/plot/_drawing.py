"""A drawing of a small hypergraph."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from .._interop.shared import as_hypergraph, edge_of_members
from .._io.attributes import vertex_names
from .._model.checks import counted
from .._model.errors import InputError
from .._model.hypergraph import Hypergraph
from ._axes import BLUE, GREEN, ORANGE, PINK, RED, SKY, axes, plain_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_POINTS = 600
_MAX_NAMED = 60
_ROUNDS = 200
_COLOURS = (BLUE, ORANGE, GREEN, PINK, SKY, RED, "#7F7F7F", "#8C6BB1")


def _distances(h: Hypergraph) -> NDArray[np.float64]:
    """Between the vertices and edges of the incidence graph. Separate parts lie just beyond the rest."""
    size = h.num_vertices + h.num_edges
    distance = np.full((size, size), np.inf)
    edges = h.num_vertices + edge_of_members(h)
    distance[h.members, edges] = distance[edges, h.members] = 1
    np.fill_diagonal(distance, 0)
    for via in range(size):
        np.minimum(distance, distance[:, via, None] + distance[via], out=distance)
    apart = np.isinf(distance)
    distance[apart] = 0.6 * distance[~apart].max(initial=0) + 1.5
    return distance


def _layout(h: Hypergraph) -> NDArray[np.float64]:
    """Stress majorization (Gansner, Koren and North, 2004) from a few fixed starts; the best one wins."""
    distance = _distances(h)
    size = len(distance)
    weight = np.divide(1, distance**2, out=np.zeros_like(distance), where=distance > 0)
    solve = np.linalg.inv(np.diag(weight.sum(axis=1)) - weight + 1 / size)
    layouts = []
    for start in range(min(12, 1 + 600_000 // (10 * size**2))):
        points = np.random.default_rng(start).normal(size=(size, 2))
        for _ in range(_ROUNDS):
            gaps = np.hypot(*(points.T[:, :, None] - points.T[:, None, :]))
            pull = weight * distance / np.maximum(gaps, 1e-9)
            points = solve @ (pull.sum(axis=1)[:, None] * points - pull @ points)
        layouts.append(((weight * (gaps - distance) ** 2).sum(), start, points))
    best = min(layouts)[2]
    # The longer side goes along the width of the picture.
    return np.asarray(best @ np.linalg.eigh(best.T @ best)[1][:, ::-1])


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
    ax, points = axes(ax), _layout(h)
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
