"""The ``communities``, ``mixing``, ``composition`` and ``spread`` of `generate` and `stream`."""

import hashlib
import numbers
from dataclasses import astuple, dataclass, replace
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import NDArray

from .._core import plan
from .._model.checks import MAX_VERTICES, bad_value, real_number, whole_number, whole_numbers
from .._model.communities import CommunitiesLike, as_communities, check_composition
from .._model.errors import InputError
from .._model.job import Job
from .._model.messages import argument, given
from .._model.report import Report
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
Spread: TypeAlias = Literal["even", "random"]


@dataclass(eq=False)
class Planting:
    """Checked communities."""

    given: int | CommunitySizes | NDArray[np.uint32]
    names: NDArray[Any] | None
    """The caller's label for each number in ``given``."""
    mixing: float
    composition: str
    is_random: bool = False

    @property
    def seating(self) -> object:
        if isinstance(self.given, CommunitySizes):
            return list(self.given.sizes) if isinstance(self.given, _ListedSizes) else astuple(self.given)
        return self.given if isinstance(self.given, int) else np.require(self.given, None, ["C", "A"])

    @property
    def membership(self) -> object:
        return getattr(plan.Composition, self.composition.upper())

    def labels(self, planted: plan.Planted, start: int, stop: int, job: Job) -> NDArray[Any]:
        """The communities of a range of vertices, in a new array."""
        numbers = planted.labels(start, stop, job)
        return numbers if self.names is None else self.names[numbers]

    def described(self, report: Report, planted: plan.Planted) -> Report:
        """``report``, with what was planted."""
        report = replace(report, hub_mixing=planted.hub_mixing, size_mixing=planted.size_mixing)
        return replace(report, composition=self.composition)

    def identity(self) -> dict[str, object]:
        """What fixes the planting, given the degrees and the seed."""
        if isinstance(self.given, np.ndarray):
            which = {
                "communities_sha256": hashlib.sha256(self.given.astype("<u4", copy=False).data).hexdigest()
            }
        else:
            which = {"communities": str(self.given)}
        spread = {"spread": "random"} if self.is_random else {}
        return {**which, "mixing": self.mixing, "composition": self.composition, **spread}


def as_planting(
    communities: Any, mixing: float | None, composition: Any, spread: Any, sequence: DegreeSequence
) -> Planting | None:
    """Raises InputError for anything malformed."""
    if communities is None:
        defaults = (
            ("mixing", mixing, None),
            ("composition", composition, "majority"),
            ("spread", spread, "even"),
        )
        for stray in (argument(name, value) for name, value, usual in defaults if value != usual):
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
    if not isinstance(spread, str) or spread not in get_args(Spread):
        raise bad_value("spread", spread, 'use "even" or "random"')
    if isinstance(communities, numbers.Number):
        communities = whole_number(communities, "the number of communities", 1, MAX_VERTICES)
    elif isinstance(communities, _ListedSizes):
        if (held := sum(communities.sizes)) != (n := sequence.num_vertices):
            raise InputError(f"the community sizes sum to {held}; make that the number of vertices, {n}")
        # The core numbers them from the largest down.
        names = np.argsort(-np.array(communities.sizes), kind="stable").astype(np.uint32)
    elif not isinstance(communities, CommunitySizes):
        communities, names = as_communities(communities, sequence.num_vertices, sequence.labels)
    return Planting(communities, names, mixing, composition, spread == "random")
