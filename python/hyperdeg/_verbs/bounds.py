"""What the paper guarantees for a degree sequence, without sampling.

Hypotheses are checked in integers. Powers such as d₁ᵏ overflow floats, so the bounds are computed in
decimal arithmetic with an unlimited exponent. Risks are rounded upward there, so that one below 1 is a proof.
"""

import math
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, Context, Decimal, localcontext
from itertools import accumulate
from operator import mul

from .._core import boxes as core
from .._model.checks import counted, edge_size
from .._model.errors import NotGraphicError
from .._model.job import Job
from .._model.sequence import DegreeSequence, DegreesLike, as_sequence

_ROUND_UP = Context(prec=60, rounding=ROUND_CEILING, Emin=MIN_EMIN, Emax=MAX_EMAX)


@dataclass(frozen=True, kw_only=True)
class Bounds:
    """The paper's quantities for one sequence and k. Printing it gives a table.

    Vertices of degree 0 do not count. Bounds on a probability are clamped to [0, 1].

    Attributes
    ----------
    num_vertices
        The number of vertices of positive degree, the paper's n.
    theorem_1
        A lower bound on P(Algorithm 3 is simple); None unless k ≥ 3 and k(k+1)·d_{k+2} ≤ σ.
    theorem_4
        A lower bound on P(Algorithm 4 is simple); None where k < 4 or a hypothesis fails.
    theorem_4_m
        The m of Theorem 4, counted from 1; None where k < 4 or there are no edges.
    algorithm
        The algorithm whose boxes `generate` picks, 3 or 4; None where both return Error.
    box_sizes
        The sizes of those boxes, largest first; more than k + 1 where both algorithms return Error.
    box_bound
        Theorem 8's lower bound on P(simple) for those boxes; None if there are more than k + 1.
    expected_parallel_pairs
        The exact mean number of pairs of equal edges from those boxes, before repair.
    lemma_6
        No box of Algorithm 3 holds more balls than this: max(d₁, σ/(k+1) + d_{k+2}).
    corollary_2_exponent
        The α with d₁ = n^α; None where n < 2.
    corollary_2_limit
        1 − 2/k. Families of sequences whose α stays below this are simple with high probability.
    corollary_3
        d₁²·(ρ/n)^(k−2), where ρ = d₁/dₙ. Families where it tends to 0 are simple with high probability.
    loop_bound
        Bound (1): the configuration model has at least so many loops on average. The boxes have none.
    """

    k: int
    num_vertices: int
    num_edges: int
    theorem_1: float | None
    theorem_4: float | None
    theorem_4_m: int | None
    algorithm: int | None
    box_sizes: tuple[int, ...]
    box_bound: float | None
    expected_parallel_pairs: float
    lemma_6: float
    corollary_2_exponent: float | None
    corollary_2_limit: float
    corollary_3: float | None
    loop_bound: float

    def __str__(self) -> str:
        def number(value: float | None) -> str:
            return "does not apply" if value is None else f"{value:,.9g}"

        boxes = f"Algorithm {self.algorithm}" if self.algorithm else "Algorithms 3 and 4 return Error"
        rows = [
            ("Theorem 1: P(simple) at least", number(self.theorem_1)),
            ("Theorem 4: P(simple) at least", number(self.theorem_4)),
            ("Theorem 8: P(simple) at least", number(self.box_bound)),
            ("Expected parallel pairs", number(self.expected_parallel_pairs)),
            ("Boxes", f"{len(self.box_sizes)} ({boxes})"),
            ("Balls in the fullest box", f"{max(self.box_sizes, default=0):,}"),
            ("Lemma 6: a greedy box holds at most", number(self.lemma_6)),
            ("Corollary 2: log d1 / log n", number(self.corollary_2_exponent)),
            ("Corollary 2: its limit, 1 - 2/k", number(self.corollary_2_limit)),
            ("Corollary 3: d1^2 (rho/n)^(k-2)", number(self.corollary_3)),
            ("Configuration model: loops at least", number(self.loop_bound)),
        ]
        vertices = counted(self.num_vertices, "vertex", "vertices")
        title = f"{vertices} of positive degree, {counted(self.num_edges, 'edge')}, k={self.k}"
        return "\n".join([title, *(f"  {name:<37}{value}" for name, value in rows)])


def bounds(degrees: DegreesLike | DegreeSequence, k: int) -> Bounds:
    """What the paper guarantees for these degrees, without sampling.

    The cost follows the number of distinct degrees, so a `Degrees` with billions of vertices is instant.
    Raises NotGraphicError unless k divides σ and no degree exceeds σ/k, as the paper assumes.

    >>> from hyperdeg import Degrees
    >>> round(bounds(Degrees.regular(10**6, 6), k=3).theorem_1, 6)
    0.999676
    """
    k = edge_size(k)
    return _compute(as_sequence(degrees), k, Job())


def bounds_by(seconds: float, sequence: DegreeSequence, k: int) -> Bounds | None:
    """`bounds`, unless it takes over ``seconds``, or the degrees break the paper's assumptions."""
    end = time.monotonic() + seconds

    def check_clock(work: int) -> None:
        if time.monotonic() > end:
            raise TimeoutError

    with suppress(NotGraphicError, TimeoutError):
        return _compute(sequence, k, Job(1, check_clock))
    return None


def _compute(sequence: DegreeSequence, k: int, job: Job) -> Bounds:
    edges = sequence.num_edges(k)
    n, total, largest = sequence.num_positive, sequence.total, sequence.max_degree
    best = core.best(sequence.ranking, k, job) if total else None
    algorithm = best.algorithm if best else 3
    fills = list(zip(best.sizes, best.top_degrees, strict=True)) if best else []
    ordered_pairs = sequence.ranking.ordered_pairs()
    with localcontext(_ROUND_UP):
        return Bounds(
            k=k,
            num_vertices=n,
            num_edges=edges,
            theorem_1=_complement(_theorem_1(sequence, k)),
            theorem_4=_complement(_theorem_4(sequence, k)),
            theorem_4_m=core.theorem_4_index(sequence.ranking, k) if k >= 4 and total else None,
            algorithm=algorithm,
            box_sizes=tuple(sorted((size for size, _ in fills), reverse=True)),
            box_bound=_complement(_theorem_8(fills) if algorithm else None),
            expected_parallel_pairs=math.exp(best.log_parallel_pairs) if best else 0.0,
            lemma_6=float(max(largest, (total + (k + 1) * sequence.ranking.degree(k + 2)) / (k + 1))),
            corollary_2_exponent=math.log(largest) / math.log(n) if n > 1 else None,
            corollary_2_limit=1 - 2 / k,
            corollary_3=float(largest**2 * (Decimal(largest) / (sequence.ranking.degree(n) * n)) ** (k - 2))
            if n
            else None,
            loop_bound=ordered_pairs / (k * (k - 1) * (total - 1)) if k > 1 and total else 0.0,
        )


def _complement(risk: Decimal | None) -> float | None:
    return None if risk is None else float(1 - min(risk, Decimal(1)))


def _power(base: Decimal, exponent: int) -> Decimal:
    """By squaring, because ``**`` does not promise to round in the context's direction."""
    result = Decimal(1)
    for bit in bin(exponent)[2:]:
        result = result * result * (base if bit == "1" else 1)
    return result


def _products_without_each(factors: list[Decimal]) -> Iterable[Decimal]:
    before = list(accumulate(factors, mul, initial=Decimal(1)))
    after = list(accumulate(reversed(factors), mul, initial=Decimal(1)))[::-1]
    return map(mul, before, after[1:])


# Each of the following is an upper bound on the probability of a parallel edge.


def _theorem_1(sequence: DegreeSequence, k: int) -> Decimal | None:
    total, largest = sequence.total, sequence.max_degree
    if k < 3 or k * (k + 1) * sequence.ranking.degree(k + 2) > total:
        return None
    if not total:
        return Decimal(0)
    return Decimal((k + 1) * largest**2) / 2 * _power(Decimal(3 * k * largest) / (2 * total), k - 2)


def _theorem_4(sequence: DegreeSequence, k: int) -> Decimal | None:
    total = sequence.total
    if k < 4:
        return None
    small = sequence.ranking.degree(core.theorem_4_index(sequence.ranking, k))
    if k * (k + 1) * sequence.ranking.degree(k - 2) > total or 5 * k * (k + 1) * small > 4 * total:
        return None
    return Decimal(3 * k * (k + 1) * small**3) / (4 * total) if total else Decimal(0)


def _theorem_8(boxes: list[tuple[int, int]]) -> Decimal:
    """From the balls and the largest degree of each box."""
    if not boxes:
        return Decimal(0)
    boxes = sorted(boxes)
    # A term that needs an empty box reads 0/0 in the paper; its group has no edges.
    shares = [Decimal(largest) / size if size else Decimal(0) for size, largest in boxes]
    smallest_other = [boxes[1][0]] + [boxes[0][0]] * (len(boxes) - 1)
    return sum(
        map(mul, (math.comb(size, 2) for size in smallest_other), _products_without_each(shares)), Decimal(0)
    )
