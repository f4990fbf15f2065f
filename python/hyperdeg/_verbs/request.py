"""The checked arguments of `generate`, `stream` and `decide`, in the form that the core's planner takes."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import NDArray

from .._core import plan
from .._core.sequences import Ranking
from .._model.checks import bad_value, edge_size, flag
from .._model.errors import InputError
from .._model.hypergraph import Hypergraph
from .._model.job import Job, thread_count
from .._model.messages import argument
from .._model.report import Report
from .._model.seeds import SeedLike, resolve_seed, seed_key
from .._model.sequence import DegreeSequence, DegreesLike, as_sequence
from .._model.sizes import Sizes, SizesLike, as_sizes, require_k_or_sizes
from .planting import Planting, as_planting

if TYPE_CHECKING:
    from .._core.plan import _Built

Method: TypeAlias = Literal["auto", "boxes", "shuffle"]


@dataclass(frozen=True, eq=False)
class Request:
    """What is asked for. Equal requests give equal bytes."""

    sequence: DegreeSequence
    sizes: Sizes
    k: int | None
    """The edge size, where it was given as ``k``."""
    method: str
    seed: int
    allow_parallel: bool = False
    planting: Planting | None = None
    block_edges: int = field(default_factory=lambda: plan.BLOCK_EDGES)
    threads: int | None = None

    @property
    def ranking(self) -> Ranking:
        return self.sequence.ranking

    @property
    def top(self) -> str:
        return self.sequence.top

    @property
    def counts(self) -> list[tuple[int, int]]:
        return list(self.sizes.counts.items())

    @property
    def key(self) -> int:
        return seed_key(self.seed)

    @property
    def planted(self) -> tuple[plan.Labels, str, float] | None:
        if self.planting is None:
            return None
        labels = self.planting.numbers(self.ranking, self.counts, self.key, Job(thread_count(self.threads)))
        return labels, self.planting.composition, self.planting.mixing

    @property
    def size(self) -> int | None:
        """The size that all edges share, or None."""
        return self.k or (min(self.sizes.counts) if len(self.sizes.counts) == 1 else None)

    def communities(self, start: int, stop: int) -> NDArray[Any] | None:
        """The communities of a range of vertices, in a new array."""
        planted = self.planted
        return self.planting.named(planted[0].array(start, stop)) if self.planting and planted else None

    def offsets(self) -> NDArray[np.int64] | None:
        """Where each edge starts, if the caller chose an order of sizes."""
        if self.sizes.each is None or self.size:
            return None
        offsets = np.zeros(self.sizes.num_edges + 1, np.int64)
        np.cumsum(self.sizes.each, out=offsets[1:])
        return offsets

    def wrap(self, built: "_Built", chosen: NDArray[np.int64] | None) -> Hypergraph:
        """The core's result, whose sizes follow the ``chosen`` offsets if there are any."""
        (members, offsets), (route, repaired, algorithm, stable) = built
        layout = next(one for one in (self.size, chosen, offsets, np.zeros(1, np.int64)) if one is not None)
        return Hypergraph._of(
            members,
            layout,
            self.sequence.num_vertices,
            labels=self.sequence.labels,
            communities=self.communities(0, self.sequence.num_vertices),
            seed=self.seed,
            report=Report(route=route, repaired=repaired, algorithm=algorithm, stable=stable),
        )


def settled_method(method: Method, k: int | None, needs_shuffle: bool) -> Method:
    """The method that "auto" stands for."""
    if method != "auto":
        return method
    return "boxes" if k and not needs_shuffle else "shuffle"


def as_request(
    degrees: DegreesLike | DegreeSequence,
    k: int | None,
    sizes: SizesLike | None,
    seed: SeedLike,
    threads: int | None,
    allow_parallel: bool,
    method: Method = "auto",
    planting: tuple[Any, float | None, Any] = (None, None, None),
) -> Request:
    """Raises InputError for anything malformed, and NotGraphicError where ``k`` does not fit the degrees.

    ``planting`` holds the communities, the mixing and the composition.
    """
    require_k_or_sizes(k, sizes)
    if not isinstance(method, str) or method not in get_args(Method):
        raise bad_value("method", method, 'use "auto", "boxes" or "shuffle"')
    allow_parallel = flag(allow_parallel, "allow_parallel")
    sequence, seed = as_sequence(degrees, threads), resolve_seed(seed)
    planted = as_planting(*planting, sequence)
    if planted and method == "boxes":
        raise InputError(f"communities are planted in the shuffle; leave out {argument('method', 'boxes')}")
    if planted and allow_parallel:
        raise InputError(
            f"planted communities need a simple hypergraph; leave out {argument('allow_parallel', True)}"
        )
    if sizes is None:
        k = edge_size(k)
        checked = Sizes({k: m} if (m := sequence.num_edges(k)) else {})
    else:
        checked = as_sizes(sizes)
    method = settled_method(method, k, planted is not None)
    return Request(sequence, checked, k, method, seed, allow_parallel, planted, threads=threads)
