"""The paper of Ascolese, Lienau, Schulte and Taraz, line for line, slowly and in exact arithmetic.

It shares nothing with the product. As in the paper, `pi` is a non-increasing list of positive
degrees, vertices count from 1, and a box is a list that holds vertex i once for each of its balls.
"""

from collections import Counter, defaultdict
from fractions import Fraction
from itertools import product
from math import comb, prod


class Error(Exception):
    """What Algorithms 3 and 4 return when the boxes are no allocation."""


def d(pi, i):
    return pi[i - 1] if i <= len(pi) else 0


def greedy_allocation(pi, ell, first=1):
    """Algorithm 1. `first` is the name of the vertex that `pi` starts with."""
    boxes = [[] for _ in range(ell)]
    for i, degree in enumerate(pi, first):
        boxes[j_min(boxes)] += [i] * degree
    return boxes


def j_min(boxes):
    fewest = min(len(box) for box in boxes)
    return min(j for j, box in enumerate(boxes) if len(box) == fewest)


def is_allocation(pi, boxes):
    """Definition 5."""
    k = len(boxes) - 1
    sizes = [len(box) for box in boxes]
    disjoint = sum(len(set(box)) for box in boxes) == len(set().union(*boxes))
    complete = Counter(ball for box in boxes for ball in box) == dict(enumerate(pi, 1))
    return disjoint and complete and sizes == sorted(sizes, reverse=True) and Fraction(sum(pi), k) >= sizes[0]


def sample_edges(pi, boxes, rng):
    """Algorithm 2, drawing from a `random.Random`."""
    k = len(boxes) - 1
    boxes = [list(box) for box in boxes]
    edges = []
    for _ in range(sum(pi) // k):
        skipped = j_min(boxes)
        edge = []
        for ell in range(k + 1):
            if ell != skipped:
                edge.append(boxes[ell].pop(rng.randrange(len(boxes[ell]))))
        edges.append(tuple(sorted(edge)))
    return edges


def distribution(pi, boxes):
    """The probability of each multiset of edges under Algorithm 2, by following every draw."""
    k = len(boxes) - 1
    states = {(tuple(map(tuple, boxes)), ()): Fraction(1)}
    for _ in range(sum(pi) // k):
        following = defaultdict(Fraction)
        for (left, edges), probability in states.items():
            used = [ell for ell in range(k + 1) if ell != j_min(left)]
            for edge in product(*(set(left[ell]) for ell in used)):
                rest, chance = [list(box) for box in left], probability
                for ell, vertex in zip(used, edge, strict=True):
                    chance *= Fraction(left[ell].count(vertex), len(left[ell]))
                    rest[ell].remove(vertex)
                following[tuple(map(tuple, rest)), tuple(sorted([*edges, tuple(sorted(edge))]))] += chance
        states = following
    return {edges: probability for (_, edges), probability in states.items()}


def relabelled(pi, boxes):
    boxes = sorted(boxes, key=len, reverse=True)
    if not is_allocation(pi, boxes):
        raise Error
    return boxes


def boxes_of_algorithm_3(pi, k):
    """Algorithm 3 up to its call of `sample_edges`."""
    return relabelled(pi, greedy_allocation(pi, k + 1))


def boxes_of_algorithm_4(pi, k, m):
    """Algorithm 4 up to its call of `sample_edges`."""
    small = greedy_allocation(pi[m - 1 :], 4, first=m)
    large = greedy_allocation(pi[: m - 1], k - 3)
    return relabelled(pi, small + large)


def theorem_1(pi, k):
    """The bound on P(simple), or None where the hypothesis fails."""
    sigma = sum(pi)
    if not (k >= 3 and k * (k + 1) * d(pi, k + 2) <= sigma):
        return None
    return 1 - Fraction(k + 1, 2) * Fraction(3 * k, 2) ** (k - 2) * Fraction(d(pi, 1) ** k, sigma ** (k - 2))


def corollary_3(pi, k):
    """The quantity that has to tend to 0."""
    n = len(pi)
    rho = Fraction(d(pi, 1), d(pi, n))
    return d(pi, 1) ** 2 * (rho / n) ** (k - 2)


def m_of_theorem_4(pi, k):
    wanted, tail = Fraction(4 * sum(pi), k + 1), 0
    for m in range(len(pi), 0, -1):
        tail += d(pi, m)
        if wanted <= tail:
            return m
    return None


def theorem_4(pi, k):
    """The bound on P(simple), or None where the hypothesis fails."""
    if k < 4:
        return None
    sigma, m = sum(pi), m_of_theorem_4(pi, k)
    if not (k * (k + 1) * d(pi, k - 2) <= sigma and 5 * k * (k + 1) * d(pi, m) <= 4 * sigma):
        return None
    return 1 - Fraction(3 * k * (k + 1), 4) * Fraction(d(pi, m) ** 3, sigma)


def lemma_6(pi, ell):
    return max(d(pi, 1), Fraction(sum(pi), ell) + d(pi, ell + 1))


def theorem_8(pi, boxes):
    """The bound on P(no parallel edges). No edge draws from an empty box, so a term that needs one is 0."""
    total = 0
    for ell in range(len(boxes)):
        others = boxes[:ell] + boxes[ell + 1 :]
        if all(others):
            pairs = min(Fraction(len(box) * (len(box) - 1), 2) for box in others)
            total += pairs * prod(Fraction(max(d(pi, u) for u in box), len(box)) for box in others)
    return 1 - total


def expected_parallel_pairs(pi, boxes):
    """The sum over ℓ of C(|E_ℓ|, 2) · P(e₁ = e₂), from the proof of Theorem 8."""
    k = len(boxes) - 1
    heights, skips = [len(box) for box in boxes], Counter()
    for _ in range(sum(pi) // k):
        skipped = heights.index(min(heights))
        skips[skipped] += 1
        heights = [height - (ell != skipped) for ell, height in enumerate(heights)]
    return sum(
        comb(edges, 2)
        * prod(
            sum(Fraction(d(pi, j) * (d(pi, j) - 1), len(box) * (len(box) - 1)) for j in set(box))
            for box in boxes[:ell] + boxes[ell + 1 :]
        )
        for ell, edges in skips.items()
        if edges >= 2
    )


def loop_bound(pi, k):
    """Formula (1): a lower bound on the expected number of loops in the configuration model."""
    return Fraction(sum(comb(degree, 2) for degree in pi), comb(k, 2) * (sum(pi) - 1))
