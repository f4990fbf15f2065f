"""A degree for each vertex in each role, and the kinds of edges that use them up."""

import copy
from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import replace
from itertools import accumulate, chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._core.sequences import Ranking
from .._core.verification import Shapes
from .checks import MAX_INCIDENCES, MAX_VERTICES, bad_value, whole_number, whole_numbers
from .degrees import Degrees
from .errors import InputError, NotGraphicError, message_of
from .messages import given
from .rows import checked_role_names
from .sequence import DegreeSequence, DegreesLike, as_sequence
from .sizes import Sizes


class Pool(NamedTuple):
    """One role, as the core takes it."""

    name: str
    ranking: Ranking
    copies: int
    first: int
    top: str


class Roles:
    """A degree for each vertex in each role, for `generate`, `stream`, `decide` and `verify`.

    Each role has degrees in any form that `generate` takes, and all roles share their vertices: by position,
    or by label, where a missing label has degree 0. Senders are the ``tail``. `parts` gives each role its
    own vertices. An edge's *kind* counts its members in each role, and stands where a size would.

    >>> from hyperdeg import generate
    >>> d = Roles(tail={"ann": 1, "bo": 1}, head={"bo": 1, "cy": 2, "di": 1})
    >>> h = generate(d, k=(1, 2), seed=1)
    >>> sorted([h.labels[v] for v in edge] for edge in h.edges)
    [['ann', 'bo', 'cy'], ['bo', 'cy', 'di']]

    Attributes
    ----------
    names
        The roles, in the order in which kinds count them.
    num_vertices
        The number of vertices in all.
    labels
        The label of each vertex, or None.
    """

    names: tuple[str, ...]
    num_vertices: int
    labels: list[Hashable] | None
    _sequences: list[DegreeSequence]
    _are_parts = False
    _copies = 1
    """Each vertex of the sequences stands for so many neighbouring ones."""

    def __init__(self, roles: Mapping[str, DegreesLike] | None = None, /, **named: DegreesLike) -> None:
        self._take(roles, named)
        own, self.labels = self._sequences, None
        if all(sequence.labels is not None or not sequence.num_vertices for sequence in own):
            place = {
                label: at for at, label in enumerate(dict.fromkeys(chain(*(s.labels or () for s in own))))
            }
            self._sequences, self.labels = [_spread(sequence, place) for sequence in own], list(place) or None
        elif any(sequence.labels for sequence in own):
            raise InputError("some roles have labels and some have none; give all a mapping, or all a list")
        elif len({sequence.num_vertices for sequence in own}) > 1:
            lengths = ", ".join(
                f"{name} has {s.num_vertices:,}" for name, s in zip(self.names, own, strict=True)
            )
            raise InputError(
                f"the roles differ in their vertices ({lengths}); give 0 where a vertex lacks a role, or use "
                "Roles.parts if each role has its own vertices"
            )
        self.num_vertices = self._sequences[0].num_vertices

    @classmethod
    def parts(cls, roles: Mapping[str, DegreesLike] | None = None, /, **named: DegreesLike) -> "Roles":
        """Roles that each have their own vertices, numbered part after part. Labels become "role:label".

        >>> p = Roles.parts(user=[2, 1], item=[1, 1, 1])
        >>> p.num_vertices, p.first_vertex("item")
        (5, 2)
        """
        self = cls.__new__(cls)
        self._take(roles, named)
        own, self._are_parts, self.labels = self._sequences, True, None
        count = sum(sequence.num_vertices for sequence in own)
        self.num_vertices = whole_number(count, "the number of vertices in all parts", 0, MAX_VERTICES)
        if any(sequence.labels for sequence in own):
            parts = zip(self.names, (s.labels or range(s.num_vertices) for s in own), strict=True)
            self.labels = list(chain(*(map(f"{name}:".__add__, map(str, part)) for name, part in parts)))
            if len(set(self.labels)) < count:
                twice = Counter(self.labels).most_common(1)[0][0]
                raise InputError(f"two vertices would both be called {given(twice)}; rename one of them")
        return self

    def _take(self, roles: Mapping[str, DegreesLike] | None, named: dict[str, DegreesLike]) -> None:
        if not isinstance(roles, Mapping | None):
            raise InputError(f"the roles are {given(roles)}; name each, as in Roles(tail=..., head=...)")
        named = {**(roles or {}), **named}
        self.names, self._sequences = checked_role_names(named), []
        for name, degrees in named.items():
            try:
                self._sequences.append(as_sequence(degrees))
            except InputError as error:
                raise type(error)(f"in the role {name}: {message_of(error).template}") from None

    def _index(self, name: str) -> int:
        if not isinstance(name, str) or name not in self.names:
            raise InputError(f"the role {given(name)} is unknown; use one of {', '.join(self.names)}")
        return self.names.index(name)

    def __getitem__(self, name: str) -> Degrees | NDArray[np.int64]:
        """The degrees in one role, of the vertices from its `first_vertex` on."""
        sequence = self._sequences[self._index(name)]
        return sequence.to_array().repeat(self._copies) if sequence.given is None else sequence.given

    def first_vertex(self, name: str) -> int:
        """The number of the first vertex of a part; 0 where the roles share their vertices."""
        firsts = [0, *accumulate(sequence.num_vertices for sequence in self._sequences)]
        return firsts[self._index(name)] * self._are_parts

    def _pools(self) -> list[Pool]:
        return [
            Pool(name, sequence.ranking, self._copies, self.first_vertex(name), sequence.top)
            for name, sequence in zip(self.names, self._sequences, strict=True)
        ]

    def _unlabelled(self) -> "Roles":
        bare = copy.copy(self)
        bare.labels, bare._sequences = None, [replace(sequence, labels=None) for sequence in self._sequences]
        return bare

    def _kinds(self, k: Any, sizes: Any) -> Sizes:
        """The checked ``k`` or ``sizes``: a kind, a mapping of kind to count, or one kind an edge."""
        each, kinds = None, Counter[tuple[int, ...]]()
        if sizes is None:
            totals, kind = [pool.ranking.total * pool.copies for pool in self._pools()], self._kind(k, "k")
            name, total, members = next(one for one in zip(self.names, totals, kind, strict=True) if one[2])
            kinds[kind], excess = divmod(total, members)
            if excess:
                raise NotGraphicError(
                    f"the degrees in the role {name} sum to {total}, which its {members} members an edge do "
                    f"not divide; remove {excess} or add {members - excess}"
                )
        elif isinstance(sizes, Mapping):
            for kind, count in sizes.items():
                kinds[self._kind(kind, "a kind in sizes")] += whole_number(
                    count, f"the count of the kind {kind}"
                )
        else:
            each, width = (
                np.array(sizes, object if isinstance(sizes, (list, tuple)) else None),
                len(self.names),
            )
            if each.shape[1:] != (width,) and each.shape != (0,):
                raise bad_value(
                    "sizes", sizes, f"map kinds to counts, or give each edge a row of {width} numbers"
                )
            flat = each.ravel().tolist() if each.dtype == object else each.ravel()
            each = whole_numbers(flat, "sizes", lambda i: f"the kind of edge {i // width}").reshape(-1, width)
            rows, counts = np.unique(each.view(f"V{8 * width}"), return_counts=True)
            for row, count in zip(
                rows.view(np.int64).reshape(-1, width).tolist(), counts.tolist(), strict=True
            ):
                kinds[self._kind(row, "a kind in sizes")] = count
        by_size = Counter[int]()
        for kind, count in (+kinds).items():
            by_size[sum(kind)] += count
        checked = Sizes(dict(sorted(by_size.items())), each, dict(sorted((+kinds).items())))
        whole_number(checked.total, "the sum of the sizes", 0, MAX_INCIDENCES)
        return checked

    def _kind(self, kind: Any, what: str) -> tuple[int, ...]:
        if not isinstance(kind, (tuple, list, np.ndarray)) or np.shape(np.array(kind, object)) != (
            len(self.names),
        ):
            example = (1,) * len(self.names)
            raise bad_value(
                what, kind, f"count the members in each of {', '.join(self.names)}, as in {example}"
            )
        members = tuple(whole_number(count, f"a count in {what}", 0, MAX_VERTICES) for count in kind)
        if not any(members):
            raise bad_value(what, kind, "an edge needs a vertex")
        return members

    def __repr__(self) -> str:
        sums = ", ".join(f"{pool.name} {pool.ranking.total * pool.copies:,}" for pool in self._pools())
        return f"<Roles: {self.num_vertices:,} vertices{' in parts' * self._are_parts}, sums {sums}>"


def _spread(sequence: DegreeSequence, place: dict[Hashable, int]) -> DegreeSequence:
    """The degrees of all the labels of ``place``."""
    degrees = np.zeros(len(place), np.int64)
    degrees[list(map(place.__getitem__, sequence.labels or ()))] = sequence.to_array()
    return replace(as_sequence(degrees), labels=list(place))


def counts_in(shapes: Shapes, num_roles: int) -> dict[Any, int]:
    """The number of edges of each size or, with roles, of each kind."""
    kinds = ((*kind, *[0] * (num_roles - len(kind))) for kind in shapes.kinds)
    return dict(zip(kinds, shapes.kind_counts, strict=True)) if num_roles else shapes.sizes
