"""Draws docs/images/enlarging.png: a mesh, its enlargement, and a hypergraph with the same degrees."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.collections import LineCollection
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path

import hyperdeg as hd

SIDE, TIMES = 14, 4


def layout(pairs: NDArray[np.uint32], n: int) -> NDArray[np.float64]:
    """Stress majorization: points at about their distances in the graph."""
    wanted = shortest_path(coo_array((np.ones(len(pairs)), pairs.T), (n, n)).tocsr(), directed=False)
    weights = np.divide(1, wanted**2, out=np.zeros((n, n)), where=wanted > 0)
    centred = np.eye(n) - 1 / n
    points = np.linalg.eigh(centred @ wanted**2 @ centred)[1][:, :2] * n**0.5
    solve = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    for _ in range(150):
        pull = weights * wanted / np.linalg.norm(points[:, None] - points, axis=2).clip(1e-9)
        points = solve @ (np.diag(pull.sum(axis=1)) - pull) @ points
    return points


def main() -> None:
    grid = np.arange(SIDE * SIDE).reshape(SIDE, SIDE)
    ends = (grid[:, :-1], grid[:, 1:]), (grid[:-1], grid[1:]), (grid[:-1, :-1], grid[1:, 1:])
    real = hd.Hypergraph.from_edges(np.concatenate([np.c_[a.ravel(), b.ravel()] for a, b in ends]))
    degrees, sizes = hd.like(real, TIMES)
    panels = {
        "real": real,
        f"enlarge, {TIMES} times": hd.enlarge(real, TIMES, seed=1),
        f"like, scale {TIMES}": hd.generate(degrees, sizes=sizes, seed=1),
    }
    figure, axes = plt.subplots(1, 3, figsize=(10, 3.6), layout="constrained")
    for panel, (title, h) in zip(axes, panels.items(), strict=True):
        panel.add_collection(LineCollection(layout(h.edges, h.num_vertices)[h.edges], linewidths=0.4))
        panel.set(title=title, aspect="equal", adjustable="datalim")
        panel.autoscale()
        panel.axis("off")
    figure.savefig(Path(__file__).parents[1] / "docs" / "images" / "enlarging.png", dpi=90)


if __name__ == "__main__":
    main()
