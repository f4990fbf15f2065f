"""What `verify` is asked for."""

import os
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._core import verification as core
from .._core.sequences import Ranking
from .._io.formats import Batch, read
from .._model.checks import MAX_VERTICES, edge_size, flag, whole_number
from .._model.errors import InputError
from .._model.hypergraph import Hypergraph
from .._model.job import Job
from .._model.messages import argument, given, parameter
from .._model.roles import Roles, counts_in
from .._model.sequence import DegreeSequence, DegreesLike, as_sequence
from .._model.sizes import Sizes, as_sizes


class Pool(NamedTuple):
    """The degrees in one role, or in all together, of ``size`` vertices from ``first`` on."""

    degrees: Ranking | NDArray[np.int64]
    first: int
    size: int
    total: int

    @classmethod
    def of(cls, degrees: Any, sequence: DegreeSequence, first: int = 0) -> "Pool":
        """With no copy of ``degrees`` if possible."""
        if sequence.ranking.is_sorted or sequence.given is not None:
            return cls(sequence.ranking, first, sequence.num_vertices, sequence.total)
        listed = degrees if isinstance(degrees, np.ndarray) else sequence.to_array()
        return cls(np.require(listed, np.int64, ["C", "A", "E"]), first, len(listed), sequence.total)


@dataclass
class Goal:
    """Degrees, sizes and an original to cover, each if there are any, and what else to find."""

    allow_parallel: bool
    allow_overlap: bool
    components: bool
    fingerprint: bool
    pools: list[Pool] = field(default_factory=list)
    labels: list[Hashable] | None = None
    by_role: bool = False
    role_names: tuple[str, ...] | None = None
    """Those of the degrees if they are ``by_role``, and otherwise those that the edges have shown."""
    sizes: dict[Any, int | None] | None = None
    """The number of edges of each size, or of each kind; None for all edges."""
    original: Hypergraph | None = None
    times: int = 1
    degrees_for: Callable[[int], DegreesLike] | None = None
    """The degrees that count if all edges turn out to have this size."""

    def __post_init__(self) -> None:
        for name in ("allow_parallel", "allow_overlap", "components", "fingerprint"):
            setattr(self, name, flag(getattr(self, name), name))

    @property
    def num_vertices(self) -> int:
        return max((pool.first + pool.size for pool in self.pools), default=0)

    @property
    def total(self) -> int:
        return sum(pool.total for pool in self.pools)

    @property
    def kinds(self) -> list[tuple[int, ...]]:
        return [kind for kind in self.sizes or () if isinstance(kind, tuple)]

    def want(self, degrees: Any, k: Any, sizes: Any, like: Any, times: Any, threads: int | None) -> None:
        """Take these arguments of `verify`."""
        if like is not None:
            if any(value is not None for value in (degrees, k, sizes)):
                raise InputError(
                    f"{argument('like')} gives the degrees and the edge sizes; "
                    "leave those out, or leave it out"
                )
            return self._want_like(_loaded(like, threads), times)
        if times is not None:
            raise InputError(f"{argument('times')} counts copies; give their original as {argument('like')}")
        if k is not None and sizes is not None:
            raise InputError(f"give one of {parameter('k')} and {parameter('sizes')}, or neither; not both")
        if isinstance(k, (tuple, list)):
            self.sizes = {tuple(whole_number(c, "a count in k") for c in k): None}
        elif isinstance(sizes, Mapping) and any(isinstance(key, tuple) for key in sizes):
            self.sizes = dict(sizes)
        elif k is not None or sizes is not None:
            self.sizes = {edge_size(k): None} if sizes is None else {**as_sizes(sizes).counts}
        if isinstance(degrees, Roles):
            self.by_role, self.role_names, self.labels = True, degrees.names, degrees.labels
            for name in degrees.names:
                own = degrees[name]
                self.pools.append(Pool.of(own, as_sequence(own, threads), degrees.first_vertex(name)))
        elif degrees is not None:
            sequence = as_sequence(degrees, threads)
            self.pools, self.labels = [Pool.of(degrees, sequence)], sequence.labels

    def _want_like(self, h: Hypergraph, times: Any) -> None:
        if times is not None:
            self.original, self.times = (
                h,
                whole_number(times, "times", 1, MAX_VERTICES // max(1, h.num_vertices)),
            )
        self.by_role, self.role_names = bool(h.role_names), h.role_names
        self.labels, n = h.labels if self.times == 1 else None, self.times * h.num_vertices
        for degrees in (h.degrees(role=role) for role in h.role_names or [None]):
            self.pools.append(Pool(degrees, 0, n, self.times * int(degrees.sum())))
        counts = counts_in(core.shapes(h._flat(), Job()), len(h.role_names or ()))
        self.sizes = {shape: self.times * count for shape, count in counts.items()}

    def settle(self, size: int | None) -> None:
        """Once it is known whether the edges share a size."""
        if size and self.degrees_for:
            self.pools = [Pool.of(None, as_sequence(self.degrees_for(size)))]

    def roles_of(self, batch: Batch) -> NDArray[np.uint8] | None:
        """The role of each member, as an index into `role_names`. Bare columns go role by role."""
        names, kinds = batch.role_names or (), self.kinds
        if batch.roles is None:
            if len(kinds) == 1 and isinstance(batch.layout, int) and batch.layout == sum(kinds[0]):
                self.role_names = self.role_names or tuple(map(str, range(len(kinds[0]))))
                return np.tile(np.arange(len(kinds[0]), dtype=np.uint8).repeat(kinds[0]), batch.num_edges)
            if self.by_role or kinds:
                raise InputError(
                    "the edges have no roles to check; use a format that holds them, or, for columns that go "
                    f"role by role, give their kind as {parameter('k')}"
                )
            return None
        if not self.by_role and self.original is None:
            self.role_names = names
        wanted = self.role_names or ()
        if unknown := [name for name in names if name not in wanted]:
            way_out = (
                f"name the roles alike in both ({', '.join(wanted)})" if wanted else "give both or neither"
            )
            raise InputError(
                f"the edges have the role {given(unknown[0])}, and the degrees lack it; {way_out}"
            )
        return (
            batch.roles if names == wanted else np.array([*map(wanted.index, names)], np.uint8)[batch.roles]
        )


def _loaded(like: Any, threads: int | None) -> Hypergraph:
    if isinstance(like, (str, os.PathLike)) or callable(getattr(like, "read", None)):
        return read(like, threads=threads)
    return like if isinstance(like, Hypergraph) else Hypergraph.from_edges(like)


def margins(h: Hypergraph, threads: int | None) -> tuple[DegreeSequence, Sizes]:
    """The degrees, with their labels, and the edge sizes of a hypergraph."""
    sequence = replace(as_sequence(h.degrees(), threads), labels=h.labels)
    return sequence, Sizes(core.shapes(h._flat(), Job()).sizes)
