"""What makes an enlarged hypergraph like its original, measured without the product."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

import hyperdeg as hd

LARGEST_PAIRED = 25


def edge_of(h):
    return np.repeat(np.arange(h.num_edges), h.sizes())


def components(h):
    """The incidences of each component."""
    nodes = h.num_vertices + h.num_edges
    links = (np.ones(len(h.members)), (h.members, h.num_vertices + edge_of(h)))
    labels = connected_components(sparse.coo_matrix(links, (nodes, nodes)), directed=False)[1]
    return np.bincount(labels[h.members], minlength=1)


def codegrees(h, largest=LARGEST_PAIRED):
    """For each pair of vertices, the edges of at most so many vertices that hold both."""
    small = np.repeat(h.sizes() <= largest, h.sizes())
    entries = (np.ones(small.sum(), np.int32), (h.members[small], edge_of(h)[small]))
    incidence = sparse.csr_matrix(entries, (h.num_vertices, h.num_edges))
    pairs = sparse.triu(incidence @ incidence.T, 1)
    return (pairs + pairs.T).tocsr()


def statistics(h):
    """The share of pairs that repeat, the mean local clustering, and the share of the largest component."""
    pairs = codegrees(h)
    graph = (pairs > 0).astype(np.int32)
    degrees = np.diff(graph.indptr)
    closed = np.asarray((graph @ graph).multiply(graph).sum(axis=1)).ravel()
    clustering = (closed / np.maximum(degrees * (degrees - 1.0), 1))[degrees > 1].mean()
    return 1 - pairs.nnz / pairs.sum(), clustering, components(h).max() / len(h.members)


def is_alike(real, other):
    return (
        abs(real[0] - other[0]) <= 0.04
        and abs(other[1] - real[1]) <= 0.15 * real[1]
        and abs(real[2] - other[2]) <= 0.01
    )


def separate_copies(h, times):
    members = (np.arange(times)[:, None] * h.num_vertices + h.members).ravel().astype(np.uint32)
    offsets = np.concatenate([[0], np.tile(h.sizes(), times).cumsum()])
    return hd.Hypergraph._of(members, offsets, times * h.num_vertices)


def drawn_like(h, times):
    degrees, sizes = hd.like(h, times)
    return hd.generate(degrees, sizes=sizes, seed=1)
