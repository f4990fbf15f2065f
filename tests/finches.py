"""The margins of Darwin's finches on the Galápagos, from Chen, Diaconis, Holmes and Liu (2005)."""

import numpy as np

import hyperdeg as hd

SPECIES = [14, 13, 14, 10, 12, 2, 10, 1, 10, 11, 6, 2, 17]
ISLANDS = [4, 4, 11, 10, 10, 8, 9, 10, 8, 9, 3, 10, 4, 7, 9, 3, 3]
OBSERVED = 53.1


def a_table():
    """Species are vertices, and islands edges."""
    return hd.generate(SPECIES, sizes=ISLANDS, allow_parallel=True, seed=0)


def roberts_stone(samples):
    """For each sample, the mean square of the islands that two species share."""
    members = np.array([h.members for h in samples])
    tables = np.zeros((len(members), len(SPECIES), len(ISLANDS)), np.float32)
    tables[np.arange(len(members))[:, None], members, np.repeat(np.arange(len(ISLANDS)), ISLANDS)] = 1
    squares = np.square(tables @ tables.transpose(0, 2, 1)).sum(axis=(1, 2)) - np.square(SPECIES).sum()
    return squares / (len(SPECIES) * (len(SPECIES) - 1))


def most_nested():
    """A table far from the usual: each island takes the species that have the most islands left."""
    left, edges = np.array(SPECIES), []
    for size in ISLANDS:
        edges.append(np.argsort(-left, kind="stable")[:size])
        left[edges[-1]] -= 1
    return hd.Hypergraph.from_edges(edges)
