"""Hypergraphs with roles, read, checked and enumerated without the product."""

import csv
from collections import Counter, defaultdict
from itertools import chain, combinations, combinations_with_replacement, pairwise, product

import numpy as np
from support import data_path

import hyperdeg as hd


def real_edges(name):
    """The edges of a file in roles/, each a tuple of members for each role, without loops."""
    lines = data_path(name).read_text().splitlines()
    if name.endswith(".csv"):
        members = defaultdict(lambda: ([], [], []))
        for node, edge, role in csv.reader(lines[1:]):
            members[edge][int(role)].append(node)
        rows = members.values()
    else:
        rows = [[[v for v in cell.split(",") if v] for cell in line.split("\t")] for line in lines]
        if "umls" in name:
            rows = [[[f"{role}:{cell[0]}"] for role, cell in enumerate(row)] for row in rows]
    number = defaultdict(lambda: len(number))
    return [tuple(tuple(sorted({number[v] for v in own})) for own in row) for row in rows]


def edges_of(h):
    members, roles, count = h.members.tolist(), h.roles.tolist(), len(h.role_names)
    edges = []
    for start, stop in pairwise(h.offsets.tolist()):
        pairs = list(zip(roles[start:stop], members[start:stop], strict=True))
        assert pairs == sorted(set(pairs))
        edges.append(tuple(tuple(v for own, v in pairs if own == role) for role in range(count)))
    return edges


def streamed(stream):
    if stream.kind is None:
        return [edge for chunk in stream for edge in edges_of(chunk)]
    ends = list(pairwise(np.cumsum([0, *stream.kind])))
    return [tuple(tuple(row[a:b]) for a, b in ends) for chunk in stream for row in chunk.tolist()]


def as_hypergraph(edges, n=None):
    roles = {
        f"r{role}": [list(own) for own in column] for role, column in enumerate(zip(*edges, strict=True))
    }
    return hd.Hypergraph.from_roles(roles, num_vertices=n)


def margins(edges):
    """The degree of each (role, vertex), and the number of edges of each kind."""
    incidences = ((role, v) for edge in edges for role, own in enumerate(edge) for v in own)
    return Counter(incidences), Counter(tuple(map(len, edge)) for edge in edges)


def overlaps(edge):
    return len(set(chain(*edge))) < sum(map(len, edge))


def request_of(edges):
    """The `Roles`, and the other arguments, that ask for edges like these."""
    degrees, kinds = margins(edges)
    table = np.zeros((len(edges[0]), 1 + max(v for _, v in degrees)), int)
    for place, degree in degrees.items():
        table[place] = degree
    allowed = {"allow_parallel": len(set(edges)) < len(edges), "allow_overlap": any(map(overlaps, edges))}
    return hd.Roles({f"r{role}": own for role, own in enumerate(table)}), dict(kinds), allowed


def assert_alike(found, edges, allow_parallel=False, allow_overlap=False):
    assert margins(found) == margins(edges)
    assert all(list(own) == sorted(set(own)) for edge in found for own in edge)
    assert allow_parallel or len(set(found)) == len(found)
    assert allow_overlap or not any(map(overlaps, found))


def possible_edges(n, kind, allow_overlap):
    every = product(*(combinations(range(n), count) for count in kind))
    return [edge for edge in every if allow_overlap or not overlaps(edge)]


def all_alike(edges, allow_parallel=False, allow_overlap=False):
    """Every sorted list of edges with the margins of these."""
    (degrees, kinds), choose = (
        margins(edges),
        combinations_with_replacement if allow_parallel else combinations,
    )
    n, choices = 1 + max(v for _, v in degrees), []
    for kind, count in kinds.items():
        usable = [edge for edge in possible_edges(n, kind, allow_overlap) if margins([edge])[0] <= degrees]
        choices.append([chosen for chosen in choose(usable, count) if margins(chosen)[0] <= degrees])
    everything = (tuple(sorted(chain(*parts))) for parts in product(*choices))
    return [found for found in everything if margins(found)[0] == degrees]
