"""One statistical battery for every sampler that deals shuffled boxes into edges.

A sampler takes (layout, seed) and gives a *table*: a row for each edge and a column for each box, with
the vertex's number within that box, or −1 where the edge skips the box. Rows may come in any order.

A statistic turns tables into counts whose variance, under a true shuffle, is about their mean or less.
So `deviation` can compare any of them with a true shuffle's, in standard deviations.
"""

from functools import cache
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from scipy import sparse

import hyperdeg as hd

# Of a large box, so many balls are compared with others.
MOST_PAIRS = 1 << 17


class Layout(NamedTuple):
    """k + 1 boxes of vertices of one degree."""

    vertices: tuple[int, ...]
    degree: int

    @property
    def k(self):
        return len(self.vertices) - 1

    @property
    def degrees(self):
        return hd.Degrees.regular(sum(self.vertices), self.degree)

    @property
    def box_of(self):
        return np.repeat(np.arange(self.k + 1), self.vertices)


def tabulate(edges, layout):
    """The table of edges whose boxes each hold a stretch of consecutive vertices."""
    box = layout.box_of.astype(np.uint8)[edges]
    table = np.full((len(edges), layout.k + 1), -1, np.int32)
    np.put_along_axis(table, box, edges - np.cumsum((0, *layout.vertices), dtype=np.uint32)[box], axis=1)
    # Repair can leave an edge with two vertices of one box. It has no row, and must be rare.
    whole = (table >= 0) @ np.ones(layout.k + 1, np.uint8) == layout.k
    assert whole.mean() > 0.999, "the sampler's boxes are not the layout's"
    return table if whole.all() else table[whole]


def sample_edges(layout, seed):
    allocation = hd.paper.Allocation(layout.box_of, np.array(layout.vertices) * layout.degree)
    return tabulate(hd.paper.sample_edges(layout.degrees, allocation, seed=seed).edges, layout)


def generate(layout, seed):
    """For layouts of equal boxes, which are the ones it picks itself."""
    return tabulate(hd.generate(layout.degrees, layout.k, seed=seed).edges, layout)


def dealing(shuffle):
    """The sampler that deals out the boxes after `shuffle(size, seed, box)`, as Algorithm 2 does."""

    def sampler(layout, seed):
        sizes = np.array(layout.vertices) * layout.degree
        skipped = np.repeat(np.arange(layout.k + 1), sizes.sum() // layout.k - sizes)
        table = np.full((len(skipped), layout.k + 1), -1, np.int32)
        for box, size in enumerate(sizes.tolist()):
            table[skipped != box, box] = shuffle(size, seed, box) // layout.degree
        return table

    return sampler


@dealing
def true_shuffle(size, seed, box):
    return np.random.default_rng([box, seed]).permutation(size)


def feistel(rounds):
    """A biased sampler: too few rounds of a network whose round functions are ideal."""

    def shuffle(size, seed, box):
        rng, width = np.random.default_rng([box, seed]), 1 << size.bit_length() // 2
        moduli = [-(-size // width), width]
        halves = list(np.divmod(np.arange(moduli[0] * width), width))
        for changed in np.arange(rounds) % 2:
            noise = rng.integers(0, moduli[changed], moduli[1 - changed])
            halves[changed] = (halves[changed] + noise[halves[1 - changed]]) % moduli[changed]
        image = halves[0] * width + halves[1]
        balls = image[:size]
        while (balls >= size).any():
            balls = np.where(balls >= size, image[balls], balls)
        return balls

    return dealing(shuffle)


def sticky(share):
    """A biased sampler: this share of the balls stay behind the ball before them."""

    def shuffle(size, seed, box):
        rng = np.random.default_rng([box, seed])
        clumps = np.cumsum(rng.random(size) >= share)
        return np.argsort(rng.random(size + 1)[clumps], kind="stable")

    return dealing(shuffle)


@dealing
def strided(size, seed, box):
    """A biased sampler: position x holds ball a·x + b, for a random stride a."""
    rng = np.random.default_rng([box, seed])
    stride = next(a for a in rng.integers(1, size, 1000) if np.gcd(a, size) == 1)
    return (stride * np.arange(size) + rng.integers(size)) % size


@dealing
def added_seeds(size, seed, box):
    """A biased sampler: each output alone is perfect, but neighbouring seeds share shuffles."""
    return np.random.default_rng(seed + box).permutation(size)


def collisions(values):
    """The number of pairs of equal values."""
    values = np.sort(values)
    counts = np.diff(np.flatnonzero(np.r_[True, values[1:] != values[:-1], True]))
    return (counts * (counts - 1) // 2).sum()


def dependence(u, v, size):
    """Counts that show whether two arrays of numbers below `size` are related, place by place."""
    u, v = u[:MOST_PAIRS], v[:MOST_PAIRS]
    both = (u >= 0) & (v >= 0)
    u, v, eighth = u[both], v[both], -(-size // 8)
    difference = (u - v) % size
    return np.r_[
        len(both) - len(u),
        np.bincount(u // eighth * 8 + v // eighth, minlength=64),
        np.bincount((u & 7) * 8 + (v & 7), minlength=64),
        np.bincount(np.frexp(np.minimum(difference, size - difference))[1], minlength=32),
        np.bincount(np.frexp((u ^ v) & -(u ^ v))[1], minlength=32),
        collisions(difference),
        collisions(u ^ v),
    ]


def by_ball(table, box, values):
    """For each vertex of a box, where all have degree 1: its edge's entry in `values`."""
    rows = table[:, box] >= 0
    found = np.empty(np.count_nonzero(rows), np.int32)
    found[table[rows, box]] = values[rows]
    return found


def nearby_positions(sample, layout, seed):
    """The balls that a small last box meets lay at consecutive positions: do they share high or low bits?"""
    table = sample(layout, seed)
    balls, width = table[table[:, -1] >= 0, 0], layout.vertices[0].bit_length()
    return [collisions(part) for b in range(7, width - 1) for part in (balls % 2**b, balls >> width - 1 - b)]


def nearby_balls(sample, layout, seed):
    """Are the partners of ball x and of ball x + 2ⁱ related?"""
    table, size, counts = sample(layout, seed), layout.vertices[0], []
    for box, other in [(0, 1), (3, 2)]:
        partner = by_ball(table, box, table[:, other])
        for lag in 2 ** np.arange(box % 2, size.bit_length() - 1, 2):
            counts.append(dependence(partner[:-lag], partner[lag:], size))
    return np.concatenate(counts)


def neighbouring_seeds(sample, layout, seed):
    """Are a ball's partners related under two seeds? Are the boxes that two balls' edges skip?"""
    boxes, counts = range(layout.k + 1), []

    def view(seed):
        table = sample(layout, seed)
        skipped = (table < 0) @ np.array(boxes, np.uint8)
        return by_ball(table, 0, table[:, 1]), [by_ball(table, box, skipped)[:MOST_PAIRS] for box in boxes]

    partner, skips = view(2 * seed)
    for step in [1, 2**32, 2**64][: 1 if layout.vertices[0] > MOST_PAIRS else 3]:
        other_partner, other_skips = view(2 * seed + step)
        counts.append(dependence(partner, other_partner, layout.vertices[0]))
        counts += [np.bincount(a * 4 + b, minlength=16) for a, b in product(skips, other_skips)]
    return np.concatenate(counts)


def balls_of_one_vertex(sample, layout, seed):
    """How many vertices have 0, 1, 2, ... of their edges among those that skip a given box."""
    table, counts = sample(layout, seed), []
    for skipped, size in enumerate(layout.vertices):
        for column in np.delete(table[table[:, skipped] < 0], skipped, axis=1).T:
            counts.append(np.bincount(np.bincount(column, minlength=size), minlength=layout.degree + 1))
    return np.sum(counts, axis=0)


def shared_pairs(sample, layout, seed):
    """How many pairs of vertices share two edges, three, and more."""
    table, counts = sample(layout, seed).astype(np.int64), []
    for a, b in combinations(table.T, 2):
        edges = np.unique((a << 32 | b)[(a >= 0) & (b >= 0)], return_counts=True)[1]
        counts.append(np.bincount(np.minimum(edges, 4), minlength=5)[2:])
    return np.r_[np.concatenate(counts), np.sum(counts, axis=0)]


def short_cycles(sample, layout, seed):
    """Triangles on three boxes. Each side is an edge that skips the third box, so the edges are distinct."""
    table, size = sample(layout, seed), layout.vertices[0]

    def side(a, b, skipped):
        rows = table[table[:, skipped] < 0]
        return sparse.csr_array((np.ones(len(rows), np.int32), (rows[:, a], rows[:, b])), (size, size))

    triples = combinations(range(layout.k + 1), 3)
    counts = [(side(a, b, c) @ side(b, c, a)).multiply(side(a, c, b)).sum() for a, b, c in triples]
    return [*counts, sum(counts)]


@cache
def totals(statistic, sampler, layout, seeds):
    return sum(np.array(statistic(sampler, layout, seed)) for seed in seeds)


def distance(counts, expected):
    """The largest difference between two sets of counts, in standard deviations."""
    return np.max(np.abs(counts - expected) / np.sqrt(np.maximum(counts + expected, 1)))


def deviation(statistic, sampler, layout, runs):
    """How far the sampler's counts over so many seeds are from a true shuffle's over as many others."""
    expected = totals(statistic, true_shuffle, layout, range(10**6, 10**6 + runs))
    return distance(totals(statistic, sampler, layout, range(runs)), expected)
