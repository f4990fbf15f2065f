"""Counting planted communities without the product."""

import numpy as np

import hyperdeg as hd


def classes(h):
    """For each size, the numbers of its edges and their (count, size) array."""
    sizes = h.sizes()
    for size in np.unique(sizes):
        edges = np.flatnonzero(sizes == size)
        yield edges, h.members[h.offsets[edges, None] + np.arange(size)]


def belonging(h, composition):
    """Each edge's community or -1, and its number of members there."""
    labels = np.unique(h.communities, return_inverse=True)[1]
    owner, inside = np.zeros((2, h.num_edges), np.int64)
    for edges, rows in classes(h):
        held, size = np.sort(labels[rows], axis=1), rows.shape[1]
        middle = held[:, size // 2]  # A majority covers the middle.
        inside[edges] = (held == middle[:, None]).sum(axis=1)
        belongs = inside[edges] == size if composition == "strict" else 2 * inside[edges] > size
        owner[edges] = np.where(belongs, middle, -1)
    return owner, inside


def assert_planted(h, degrees, sizes, mixing, composition):
    """``h`` is simple, and has exactly these degrees, sizes and mixing."""
    assert np.array_equal(np.bincount(h.members, minlength=len(degrees)), np.asarray(degrees))
    found = {}
    for edges, rows in classes(h):
        assert (rows[:, 1:] > rows[:, :-1]).all()
        # Distinct hashes prove that the rows are distinct.
        hashes = np.sort(rows @ np.random.default_rng(0).integers(2**64, size=rows.shape[1], dtype=np.uint64))
        assert (hashes[1:] != hashes[:-1]).all()
        found[rows.shape[1]] = len(edges)
    assert found == {size: count for size, count in sizes.items() if count}
    assert (belonging(h, composition)[0] < 0).sum() == round(mixing * h.num_edges)


def witness(seed):
    """A small hypergraph with communities, and the composition to measure it by."""
    rng = np.random.default_rng(seed)
    n, composition = int(rng.integers(6, 60)), ["strict", "majority", "linear"][seed % 3]
    labels = np.unique(rng.integers(rng.integers(1, 8), size=n), return_inverse=True)[1]
    sizes, mixing, edges = (
        rng.choice(np.arange(1, 6), rng.integers(1, 4)),
        rng.choice([0, 0.1, 0.3, 0.6, 1]),
        [],
    )
    for size in rng.choice(sizes, int(n * rng.uniform(1, 4))):
        own = np.flatnonzero((labels == labels[rng.integers(n)]) | (rng.random() < mixing))
        edges.append(rng.choice(own, min(size, len(own)), replace=False))
    return hd.Hypergraph.from_edges(edges, num_vertices=n, communities=labels).simplify(), composition


def undecided_among(seeds, ours):
    """Asks for each seed's witness, with our seating or with its own. A wrong answer raises."""
    undecided = []
    for seed in seeds:
        real, composition = witness(seed)
        mixing, sizes = (
            np.mean(belonging(real, composition)[0] < 0),
            dict(enumerate(np.bincount(real.sizes()))),
        )
        communities = hd.CommunitySizes.of(np.bincount(real.communities)) if ours else real.communities
        options = {"communities": communities, "mixing": mixing, "composition": composition}
        try:
            h = hd.generate(real.degrees(), sizes=real.sizes(), seed=seed, **options)
        except hd.UndecidedError:
            undecided.append(seed)
        else:
            assert_planted(h, real.degrees(), sizes, mixing, composition)
            assert np.array_equal(np.bincount(h.communities), np.bincount(real.communities))
    return undecided
