"""A picture of community structure, for any number of edges."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from .._core import verification as core
from .._interop.shared import as_hypergraph
from .._model.checks import counted
from .._model.communities import CommunitiesLike, Composition, as_communities, check_composition
from .._model.errors import InputError
from .._model.hypergraph import Hypergraph
from .._model.job import Job, thread_count
from .._model.messages import argument
from .._verify.mixing import Partition
from ._axes import RED, axes, plain_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_GROUPS = 256
# A community is outlined, and named, if it takes this share of an axis.
_OUTLINED, _NAMED = 1 / 100, 1 / 25


def _affinity(h: Hypergraph, order: NDArray[np.intp], job: Job) -> NDArray[np.float64]:
    """Contacts between equal groups of the vertices in ``order``, over what their degrees lead to expect."""
    n = len(order)
    # With fewer than a few contacts a cell, a large picture would show only noise.
    count = min(n, _GROUPS, max(100, int((len(h.members) / 8) ** 0.5)))
    groups = np.empty(n, np.uint8)
    groups[order] = np.arange(n) * count // n
    table = core.contacts(h.members, h.k or h.offsets, groups, job).reshape(_GROUPS, _GROUPS)[:count, :count]
    expected = np.outer(table.sum(axis=1), table.sum(axis=0)) / max(1, table.sum())
    affinity: NDArray[np.float64] = np.divide(table, expected, out=np.zeros_like(table), where=expected > 0)
    return affinity


def communities(
    h: Hypergraph,
    communities: CommunitiesLike | None = None,
    *,
    composition: Composition = "majority",
    threads: int | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Who shares edges with whom: communities show as dark squares on the diagonal, largest first.

    Both axes list the vertices by community, in up to 256 groups. A cell shows how often two groups meet in
    an edge, as a multiple of what their degrees lead to expect. The title gives the mixing.

    Parameters
    ----------
    communities, composition
        As for `verify`; by default, ``h.communities``.

    Examples
    --------
    >>> communities([[0, 1], [2, 3], [1, 2], [3, 4]], ["a", "a", "b", "b", "b"]).get_title()
    '2 communities, mixing 0.25 (majority)'
    """
    h, job = as_hypergraph(h), Job(thread_count(threads))
    check_composition(composition)
    given, n = h.communities if communities is None else communities, h.num_vertices
    if given is None:
        raise InputError(
            f"the hypergraph has no communities; pass one label a vertex as {argument('communities')}"
        )
    numbers, names = as_communities(given, n, h.labels)
    if not len(h.members):
        raise InputError("the hypergraph has no incidences, so there is nothing to draw; give it edges")
    outside = core.count_outside(h._flat(), Partition(numbers, composition == "strict", None), 0, job)
    sizes = np.bincount(numbers)
    by_size = np.argsort(-sizes, kind="stable")
    places = np.argsort(by_size).astype(np.min_scalar_type(len(sizes)))
    affinity = _affinity(h, np.argsort(places[numbers], kind="stable"), job)

    ax = axes(ax)
    from matplotlib.colors import SymLogNorm

    top = max(2, affinity.max())
    image = ax.imshow(
        affinity, "Blues", SymLogNorm(1, vmin=0, vmax=top), extent=(0, n, n, 0), interpolation="nearest"
    )
    ticks = [0, *(tick for tick in (1, 2, 5, 10, 20, 50, 100, 1000) if tick <= top)]
    ax.figure.colorbar(image, ax=ax, ticks=ticks, format="%g×", label="shared edges, against chance")
    sizes, ends = sizes[by_size], np.cumsum(sizes[by_size])
    for size, end in zip(sizes[sizes >= _OUTLINED * n], ends, strict=False):
        corners = np.array([end - size, end])
        ax.plot(corners[[0, 1, 1, 0, 0]], corners[[0, 0, 1, 1, 0]], color=RED, linewidth=0.6)
    if (named := sizes >= _NAMED * n).any():
        texts = [plain_label(name) for name in names[by_size[named]]]
        ax.set_yticks((ends - sizes / 2)[named], texts, parse_math=False, usetex=False, size="small")
    ax.locator_params(axis="x", nbins=4, integer=True)
    ax.set(xlim=(0, n), ylim=(n, 0), xlabel="vertices, by community")
    count = counted(len(names), "community")
    ax.set_title(f"{count}, mixing {outside / h.num_edges:.3g} ({composition})")
    return ax
