"""Random simple hypergraphs of many shapes, built with no help from the product.

Each family takes (rng, k, scale) and returns distinct rows. ``scale`` is roughly the most edges.
"""

from itertools import chain, combinations
from math import comb

import numpy as np


def all_edges(n, k):
    return np.fromiter(chain.from_iterable(combinations(range(n), k)), np.int64).reshape(-1, k)


def distinct(rows):
    """The rows without a loop, each once."""
    rows = np.sort(rows, axis=1)
    return np.unique(rows[(rows[:, 1:] > rows[:, :-1]).all(axis=1)], axis=0)


def some_n(rng, k, scale):
    """A number of vertices with at most ``scale`` possible edges, often close to that."""
    n = k
    while comb(n + 1, k) <= scale:
        n += 1
    return int(rng.integers(k, n + 1, 2).max())


def some_weights(rng, n):
    draws = [
        rng.normal,
        rng.exponential,
        rng.uniform,
        rng.lognormal,
        lambda size: -rng.exponential(size=size),
    ]
    return draws[rng.integers(len(draws))](size=n)


def some_density(rng):
    return rng.choice([rng.random(), rng.random() ** 4, 1 - rng.random() ** 4, 1], p=[0.4, 0.3, 0.27, 0.03])


def heaviest(rng, edges, scores):
    return edges[np.argsort(-scores)[: round(some_density(rng) * len(edges))]]


def uniform(rng, k, scale):
    edges = all_edges(some_n(rng, k, scale), k)
    return heaviest(rng, edges, rng.random(len(edges)))


def threshold(rng, k, scale, noise=0.0):
    n = some_n(rng, k, scale)
    edges = all_edges(n, k)
    return heaviest(rng, edges, some_weights(rng, n)[edges].sum(axis=1) + noise * rng.normal(size=len(edges)))


def noisy_threshold(rng, k, scale):
    return threshold(rng, k, scale, 10 ** rng.uniform(-3, 0.5))


def tied_threshold(rng, k, scale):
    """Whole-number weights, with a random part of the edges that weigh exactly the threshold."""
    n = some_n(rng, k, scale)
    edges, weights = all_edges(n, k), rng.integers(0, rng.integers(2, n + 3), n)
    return heaviest(rng, edges, weights[edges].sum(axis=1) + rng.random(len(edges)))


def edited_threshold(rng, k, scale):
    """A threshold hypergraph with a few edges added or removed."""
    n = some_n(rng, k, scale)
    edges = all_edges(n, k)
    scores = some_weights(rng, n)[edges].sum(axis=1)
    present = scores > np.quantile(scores, rng.random())
    present[rng.integers(len(edges), size=rng.integers(1, 5))] ^= True
    return edges[present]


def shifted(rng, k, scale):
    """All edges that lie, vertex by vertex, below one of a few random edges."""
    edges = all_edges(some_n(rng, k, scale), k)
    tops = edges[rng.integers(len(edges), size=rng.integers(1, 8))]
    return edges[(edges[:, None] <= tops).all(axis=2).any(axis=1)]


def skewed(rng, k, scale):
    """Members drawn from a steep power law."""
    n = k + int(scale ** rng.random())
    p = np.arange(1, n + 1) ** -rng.uniform(0.5, 2.5)
    return distinct(rng.choice(n, (scale, k), p=p / p.sum()))


def hubs(rng, k, scale):
    """Up to k − 1 hubs, each missing from a few edges, over any other family."""
    if k == 1:
        return uniform(rng, k, scale)
    count = int(rng.integers(1, k))
    rest = rng.choice([uniform, skewed, noisy_threshold])(rng, k - count, scale) + count
    rows = np.column_stack([np.tile(np.arange(count), (len(rest), 1)), rest])
    missing = rng.random((len(rows), count)) < 10 ** rng.uniform(-4, -0.7)
    n = rest.max(initial=count) + 1 + rng.choice([0, 3, scale])
    rows[:, :count][missing] = rng.integers(count, n, missing.sum())
    return distinct(rows)


def covering_hubs(rng, k, scale):
    """Nearly all edges that meet a few hubs, and few others."""
    edges = all_edges(some_n(rng, k, scale), k)
    meets = (edges < rng.integers(1, k + 3)).sum(axis=1) >= rng.integers(1, 3)
    return edges[meets ^ (rng.random(len(edges)) < 10 ** rng.uniform(-4, -1))]


def core_and_tail(rng, k, scale):
    """A dense core, and many vertices of small degree whose edges lie mostly in the core."""
    core = rng.choice([uniform, threshold])(rng, k, scale)
    n, count = core.max(initial=k) + 1, int(scale ** rng.random())
    rows = rng.random((count, n)).argsort(axis=1)[:, :k] if n < 50 else rng.integers(n, size=(count, k))
    outside = rng.integers(1, k + 1) if rng.random() < 0.3 else 1
    rows[:, :outside] = n + rng.integers(1 + count // rng.integers(1, 20), size=(count, outside))
    return distinct(np.concatenate([core, rows]))


FAMILIES = [
    uniform,
    threshold,
    noisy_threshold,
    tied_threshold,
    edited_threshold,
    shifted,
    skewed,
    hubs,
    covering_hubs,
    core_and_tail,
]


def random_degrees(family, k, scale, seed):
    """The degrees of one hypergraph, in random order and at times with isolated vertices."""
    rng = np.random.default_rng([seed, k, scale])
    degrees = np.bincount(family(rng, k, scale).ravel())
    return rng.permutation(np.pad(degrees, (0, rng.choice([0, 0, 1, 20]))))


def three_partition(n, seed=0):
    """Degrees for k=3 that are graphic exactly if n numbers split into triples of sum 0, as these do.

    This is how Deza, Levin, Meesum and Onn show that the problem is NP-complete.
    """
    numbers = np.random.default_rng(seed).integers(-n * n // 20, n * n // 20, (n // 3, 3))
    numbers[:, 2] = -numbers[:, 0] - numbers[:, 1]
    edges = all_edges(n, 3)
    return np.bincount(edges[numbers.ravel()[edges].sum(axis=1) > 0].ravel(), minlength=n) + 1
