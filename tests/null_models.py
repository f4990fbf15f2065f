"""What the tests and benchmarks of null models compare with: enumeration, odd starts and pair statistics."""

import warnings
from collections import Counter, defaultdict
from itertools import chain, combinations, pairwise, product

import numpy as np

import hyperdeg as hd


def as_set(h):
    """A hypergraph regardless of the order of its edges."""
    members, offsets = h.members.tolist(), h.offsets.tolist()
    return frozenset(tuple(members[start:stop]) for start, stop in pairwise(offsets))


def all_hypergraphs(degrees, sizes):
    """Every simple hypergraph with these degrees and ``sizes``, a mapping of size to count."""
    n, choices = len(degrees), []
    # A choice of edges is known by its degrees, as the digits of one number.
    for size, count in sizes.items():
        edges, by_degrees = list(combinations(range(n), size)), defaultdict(list)
        digits = [sum(100**v for v in edge) for edge in edges]
        for chosen, key in zip(
            combinations(edges, count), map(sum, combinations(digits, count)), strict=True
        ):
            by_degrees[key].append(chosen)
        choices.append(by_degrees)
    wanted = sum(degree * 100**v for v, degree in enumerate(degrees))
    return [
        frozenset(chain(*parts))
        for keys in product(*choices)
        if sum(keys) == wanted
        for parts in product(*map(dict.get, choices, keys))
    ]


def p_value_of_uniformity(samples, everything):
    """Pearson's chi-squared test of ``samples`` against equal chances for ``everything``."""
    from scipy.stats import chisquare

    seen = Counter(map(as_set, samples))
    assert set(seen) <= set(everything)
    return chisquare([seen[h] for h in everything]).pvalue


def in_communities(degrees, sizes, count):
    """A hypergraph whose edges stay within ``count`` groups of vertices, and the group of each vertex."""
    rng, n = np.random.default_rng(0), len(degrees)
    # Dealt by degree, so that every group gets its share of the hubs.
    ranked = np.argsort(degrees, kind="stable")
    order = np.concatenate([ranked[group::count] for group in range(count)])
    stubs = np.repeat(order, np.asarray(degrees)[order])
    each = rng.permutation(np.repeat(list(sizes), list(sizes.values())))
    edges, group_of = [], np.zeros(n, int)
    for group, part in enumerate(np.array_split(each, count)):
        own, stubs = np.split(stubs, [part.sum()])
        edges += hd.generate(np.bincount(own, minlength=n), sizes=part, seed=group)
        group_of[own] = group
    return hd.Hypergraph.from_edges(edges, num_vertices=n), group_of


def pair_statistics(h, group_of):
    """Of the pairs of vertices in a common edge: how many, how repeated, how assortative, how local."""
    sizes, n = h.sizes(), h.num_vertices
    pairs = []
    for size in np.unique(sizes):
        rows = h.members[h.offsets[:-1][sizes == size, None] + np.arange(size)].astype(np.int64)
        first, second = np.triu_indices(size, 1)
        pairs.append((rows[:, first] * n + rows[:, second]).ravel())
    distinct, times = np.unique(np.concatenate(pairs), return_counts=True)
    u, v = np.divmod(distinct, n)
    log_degree = np.log1p(h.degrees())
    return [
        len(distinct),
        (times * (times - 1) // 2).sum(),
        (times * log_degree[u] * log_degree[v]).sum(),
        times[group_of[u] == group_of[v]].sum(),
    ]


def statistics_from_two_starts(degrees, sizes, communities):
    """A function from (samples, share of the default steps) to the pair statistics of each start's chains."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*had to be repaired")  # A biased start is welcome.
        clustered, group_of = in_communities(degrees, sizes, communities)
        starts = [clustered, hd.generate(degrees, sizes=sizes, seed=0)]
    defaults = [hd.randomize(start, seed=0).report.steps for start in starts]

    def measure(samples, share=1):
        runs = (
            hd.randomize_many(start, samples, seed=1, steps=None if share == 1 else round(share * steps))
            for start, steps in zip(starts, defaults, strict=True)
        )
        return [np.array([pair_statistics(h, group_of) for h in run], float) for run in runs]

    return measure


def p_value_of_agreement(one, other):
    """The least p-value, over all statistics, of Welch's and of the Kolmogorov–Smirnov test."""
    from scipy.stats import ks_2samp, ttest_ind

    columns = zip(np.transpose(one), np.transpose(other), strict=True)
    return min(*ttest_ind(one, other, equal_var=False).pvalue, *(ks_2samp(*pair).pvalue for pair in columns))


def distinct_pairs(h):
    """The distinct pairs in a common edge of a uniform hypergraph, and their degree assortativity."""
    n, rows = h.num_vertices, h.edges.astype(np.int64)
    first, second = np.triu_indices(h.k, 1)
    u, v = np.divmod(np.unique(rows[:, first] * n + rows[:, second]), n)
    degrees = h.degrees()
    return len(u), np.corrcoef(degrees[np.append(u, v)], degrees[np.append(v, u)])[0, 1]
