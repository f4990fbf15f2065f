"""What the shuffle is compared with: closed forms for its defects, and uniform samples."""

from math import comb

import numpy as np
from null_models import distinct_pairs
from support import uniform_sequence

import hyperdeg as hd


def expected_defects(degrees, k):
    """The mean numbers of pairs of equal members in an edge, and of pairs of equal edges without a loop."""
    counts, total = degrees.counts, degrees.total
    powers = [sum(count * (d * (d - 1)) ** j for d, count in counts.items()) for j in range(1, k + 1)]
    symmetric = [1]  # Newton's identities
    for j in range(1, k + 1):
        symmetric.append(sum((-1) ** i * symmetric[j - 1 - i] * powers[i] for i in range(j)) // j)
    arrangements = comb(total, k) * comb(total - k, k)
    return (k - 1) * powers[0] / (2 * (total - 1)), comb(total // k, 2) * symmetric[k] / arrangements


def count_defects(edges):
    k = edges.shape[1]
    loops = sum(int((edges[:, a] == edges[:, b]).sum()) for a in range(k) for b in range(a))
    keys = edges[(edges[:, 1:] > edges[:, :-1]).all(axis=1)] @ (
        np.uint64(1 << 21) ** np.arange(k, dtype=np.uint64)
    )
    keys.sort()
    _, times = np.unique(keys[1:][keys[1:] == keys[:-1]], return_counts=True)
    return loops, int((times * (times + 1) // 2).sum())


def gaps_to_uniform(name, samples=20):
    """For each method, the larger gap of two pair statistics to `randomize`, in its standard deviations."""
    degrees, k = uniform_sequence(name)
    start = hd.generate(degrees, k, method="shuffle", seed=0)
    uniform = np.array([distinct_pairs(h) for h in hd.randomize_many(start, samples, seed=1)])
    # A count that never varied is given the spread that one differing sample would make.
    spread, gaps = uniform.std(axis=0, ddof=1).clip([samples**-0.5, 1e-9]), {}
    for method in ("shuffle", "boxes"):
        found = [
            distinct_pairs(hd.generate(degrees, k, method=method, seed=seed)) for seed in range(samples // 4)
        ]
        gaps[method] = np.abs((np.mean(found, axis=0) - uniform.mean(axis=0)) / spread).max()
    return gaps


def harsh_statistics(h, largest=25):
    """The correlation of degree and size over the incidences, and Σ C(codegree, 2) over the small edges."""
    sizes, degrees, n = h.sizes(), h.degrees()[h.members], h.num_vertices
    varies = sizes.min() < sizes.max() and degrees.min() < degrees.max()
    pairs = [np.zeros(0, np.int64)]
    for size in np.unique(sizes[sizes <= largest]):
        rows = h.members[h.offsets[:-1][sizes == size, None] + np.arange(size)].astype(np.int64)
        first, second = np.triu_indices(size, 1)
        pairs.append((rows[:, first] * n + rows[:, second]).ravel())
    times = np.unique(np.concatenate(pairs), return_counts=True)[1]
    return np.corrcoef(degrees, sizes.repeat(sizes))[0, 1] if varies else 0, (times * (times - 1) // 2).sum()
