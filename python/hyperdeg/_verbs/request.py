"""The checked arguments of `generate`, `stream` and `decide`, in the form that the core's planner takes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, cast, get_args

import numpy as np

from .._core import plan
from .._core.sequences import Ranking
from .._model.checks import bad_value, edge_size, flag
from .._model.errors import InputError
from .._model.hypergraph import Hypergraph
from .._model.job import Job, thread_count
from .._model.messages import argument, function
from .._model.report import Report
from .._model.roles import Pool, Roles
from .._model.seeds import SeedLike, resolve_seed, seed_key
from .._model.sequence import DegreeSequence, DegreesLike, as_sequence
from .._model.sizes import Sizes, SizesLike, as_sizes, require_k_or_sizes
from .planting import Planting, as_planting

if TYPE_CHECKING:
    from .._core.plan import _Built, _Flat, _Order

Method: TypeAlias = Literal["auto", "boxes", "shuffle"]


@dataclass(frozen=True, eq=False)
class Request:
    """What is asked for. Equal requests give equal bytes."""

    sequence: DegreeSequence
    sizes: Sizes
    k: int | None
    """The edge size, where it or a kind was given as ``k``."""
    method: str
    seed: int
    allow_parallel: bool = False
    planting: Planting | None = None
    block_edges: int = field(default_factory=lambda: plan.BLOCK_EDGES)
    threads: int | None = None
    roles: Roles | None = None
    """With roles, ``sequence`` has the vertices, and no degrees."""
    allow_overlap: bool = False

    @property
    def sampler(self) -> plan.Method:
        method: plan.Method = getattr(plan.Method, self.method.upper().replace(" ", "_"))
        return method

    @property
    def pools(self) -> list[Pool]:
        return self.roles._pools() if self.roles else []

    @property
    def is_exclusive(self) -> bool:
        return not (self.allow_overlap or (self.roles and self.roles._are_parts))

    @property
    def key(self) -> int:
        return seed_key(self.seed)

    @property
    def size(self) -> int | None:
        """The size that all edges share, or None."""
        return self.k or (min(self.sizes.counts) if len(self.sizes.counts) == 1 else None)

    def order(self) -> "_Order | None":
        """Where each edge starts, and each member's role, if the caller chose an order of sizes or kinds."""
        if (each := self.sizes.each) is None or len(self.sizes.kinds or self.sizes.counts) < 2:
            return None
        offsets = np.zeros(len(each) + 1, np.int64)
        np.cumsum(each.sum(axis=1) if self.roles else each, out=offsets[1:])
        if not self.roles:
            return offsets, None
        return offsets, np.tile(np.arange(each.shape[1], dtype=np.uint8), len(each)).repeat(each.ravel())

    def wrap(self, flat: "_Flat", **more: Any) -> Hypergraph:
        """The core's edges as a Hypergraph."""
        members, offsets, roles = flat
        layout = self.size or (np.zeros(1, np.int64) if offsets is None else offsets)
        h = Hypergraph._of(members, layout, self.sequence.num_vertices, labels=self.sequence.labels, **more)
        if self.roles:
            h.role_names, h.roles = self.roles.names, roles
            if roles is None:  # All edges have one kind, so the roles are listed only if they are asked for.
                kind = next(iter(self.sizes.kinds or ()), ())
                del h.roles
                h._kind = np.arange(len(kind), dtype=np.uint8).repeat(np.array(kind, np.int64))
        return h

    def result(self, built: "_Built", order: "_Order | None") -> Hypergraph:
        """The core's whole result, whose edges follow ``order`` if there is one."""
        flat, made = (built[0][0], *order) if order else built[0], cast(dict[str, Any], built[1])
        planted, report = made.pop("planted"), Report(**made)
        h = self.wrap(flat, seed=self.seed, report=report)
        if self.planting:
            h.communities = self.planting.labels(planted, 0, h.num_vertices, Job(thread_count(self.threads)))
            h.report = self.planting.described(report, planted)
        return h


def settled_method(method: Method, k: object, needs_shuffle: bool) -> Method:
    """The method that "auto" stands for."""
    if method != "auto":
        return method
    return "boxes" if k is not None and not needs_shuffle else "shuffle"


def as_request(
    degrees: DegreesLike | DegreeSequence | Roles,
    k: Any,
    sizes: SizesLike | None,
    seed: SeedLike,
    threads: int | None,
    allow_parallel: bool,
    method: Method = "auto",
    planting: tuple[Any, float | None, Any, Any] = (None, None, "majority", "even"),
    allow_overlap: bool = False,
) -> Request:
    """Raises InputError for anything malformed, and NotGraphicError where ``k`` does not fit the degrees.

    ``planting`` holds the communities, the mixing, the composition and the spread.
    """
    require_k_or_sizes(k, sizes)
    if not isinstance(method, str) or method not in get_args(Method):
        raise bad_value("method", method, 'use "auto", "boxes" or "shuffle"')
    allow_parallel = flag(allow_parallel, "allow_parallel")
    allow_overlap = flag(allow_overlap, "allow_overlap")
    if isinstance(degrees, Roles):
        if method == "boxes" or planting[0] is not None:
            refused = argument("method", "boxes") if method == "boxes" else argument("communities")
            raise InputError(f"{refused} cannot be combined with roles; leave it out")
        n, kinds = degrees.num_vertices, degrees._kinds(k, sizes)
        vertices = DegreeSequence(Ranking([(0, n)] if n else [], None), degrees.labels)
        as_planting(*planting, vertices)
        size = None if k is None else int(sum(k))
        request = Request(vertices, kinds, size, "roles", resolve_seed(seed), allow_parallel, threads=threads)
        return replace(request, roles=degrees, allow_overlap=allow_overlap)
    if isinstance(k, tuple) or (isinstance(sizes, Mapping) and any(isinstance(key, tuple) for key in sizes)):
        raise InputError(f"a kind counts members by role; give the degrees as {function('hyperdeg.Roles')}")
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
