"""The ``communities``, ``mixing`` and ``composition`` arguments of `generate` and `stream`."""

import hashlib
import numbers
from dataclasses import astuple, dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._core.plan import Composition, Labels
from .._core.sequences import Ranking
from .._model.checks import MAX_VERTICES, real_number, whole_number, whole_numbers
from .._model.communities import CommunitiesLike, as_communities, check_composition
from .._model.errors import InputError
from .._model.job import Job
from .._model.messages import argument, given
from .._model.sequence import DegreeSequence


@dataclass(frozen=True)
class CommunitySizes:
    """Communities whose sizes follow a power law, as in LFR and ABCD, for ``communities=``.

    The share of communities with s vertices is proportional to ``s ** -exponent``, from ``min_size`` to
    ``max_size``. There are as many as hold all vertices.

    >>> import numpy as np
    >>> from hyperdeg import Degrees, generate
    >>> h = generate(Degrees.regular(600, 4), k=3, communities=CommunitySizes(1.5, 50, 200), mixing=0.2)
    >>> np.bincount(h.communities).tolist()
    [172, 129, 100, 80, 65, 54]
    """

    exponent: float
    min_size: int
    max_size: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "exponent", real_number(self.exponent, "the exponent", 100, 1.5))
        object.__setattr__(self, "min_size", whole_number(self.min_size, "min_size", 1, MAX_VERTICES))
        object.__setattr__(self, "max_size", whole_number(self.max_size, "max_size", self.min_size))

    @staticmethod
    def of(sizes: Any) -> "CommunitySizes":
        """Communities of exactly these sizes, which sum to the number of vertices, numbered in this order.

        >>> import numpy as np
        >>> from hyperdeg import Degrees, generate
        >>> h = generate(Degrees.regular(100, 4), 2, communities=CommunitySizes.of([26, 60, 14]), mixing=0.2)
        >>> np.bincount(h.communities).tolist()
        [26, 60, 14]
        """
        each = whole_numbers(sizes, "the community sizes", "the size of community {}".format, MAX_VERTICES)
        if not len(each) or not each.all():
            raise InputError(f"the community sizes are {given(sizes)}; list sizes of 1 or more")
        return _ListedSizes(0, each.min(), each.max(), tuple(each.tolist()))


@dataclass(frozen=True)
class _ListedSizes(CommunitySizes):
    sizes: tuple[int, ...]

    def __repr__(self) -> str:
        return f"CommunitySizes.of({list(self.sizes)})"


CommunitiesWanted: TypeAlias = CommunitiesLike | int | CommunitySizes


class Planted(NamedTuple):
    """A planting, as the core takes it."""

    labels: Labels
    composition: Composition
    mixing: float


@dataclass(eq=False)
class Planting:
    """Checked communities."""

    given: int | CommunitySizes | NDArray[np.uint32]
    names: NDArray[Any] | None
    """The caller's label for each number in ``given``."""
    mixing: float
    composition: str
    _numbers: Labels | None = None

    def numbers(self, ranking: Ranking, counts: list[tuple[int, int]], key: int, job: Job) -> Labels:
        """The number of each vertex's community. They are assigned once, and anew after unpickling."""
        if self._numbers is None and isinstance(self.given, np.ndarray):
            self._numbers = Labels(np.require(self.given, None, ["C", "A"]))
        elif self._numbers is None:
            shape: Any = self.given if isinstance(self.given, int) else astuple(self.given)  # type: ignore[arg-type]
            shape = sorted(shape[-1], reverse=True) if isinstance(self.given, _ListedSizes) else shape
            self._numbers = Labels.assign(ranking, counts, shape, key, job)
        return self._numbers

    def named(self, numbers: NDArray[np.uint32]) -> NDArray[Any]:
        return numbers if self.names is None else self.names[numbers]

    def identity(self) -> dict[str, object]:
        """What fixes the planting, given the degrees and the seed."""
        if isinstance(self.given, np.ndarray):
            which = {
                "communities_sha256": hashlib.sha256(self.given.astype("<u4", copy=False).data).hexdigest()
            }
        else:
            which = {"communities": str(self.given)}
        return {**which, "mixing": self.mixing, "composition": self.composition}

    def __getstate__(self) -> dict[str, object]:
        return {**self.__dict__, "_numbers": None}


def as_planting(
    communities: Any, mixing: float | None, composition: Any, sequence: DegreeSequence
) -> Planting | None:
    """Raises InputError for anything malformed."""
    if communities is None:
        if mixing is not None or composition not in (None, "majority"):
            stray = argument("composition", composition) if mixing is None else argument("mixing", mixing)
            raise InputError(
                f"{stray} only applies to planted communities; pass {argument('communities')} with it"
            )
        return None
    if mixing is None:
        raise InputError(
            f"communities need the share of edges that belong to none; pass, say, {argument('mixing', 0.2)}"
        )
    mixing, names = real_number(mixing, "mixing", 1, 0.2), None
    check_composition(composition)
    if isinstance(communities, numbers.Number):
        communities = whole_number(communities, "the number of communities", 1, MAX_VERTICES)
    elif isinstance(communities, _ListedSizes):
        if (held := sum(communities.sizes)) != (n := sequence.num_vertices):
            raise InputError(f"the community sizes sum to {held}; make that the number of vertices, {n}")
        # The core numbers them from the largest down.
        names = np.argsort(-np.array(communities.sizes), kind="stable").astype(np.uint32)
    elif not isinstance(communities, CommunitySizes):
        communities, names = as_communities(communities, sequence.num_vertices, sequence.labels)
    return Planting(communities, names, mixing, composition)
