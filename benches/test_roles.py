"""Roles at full size."""

from functools import cache

import numpy as np
import pytest
from support import data_path
from workloads import SHARES, power_law, shuffling

import hyperdeg as hd


@cache
def directed(n):
    """Shuffled power laws for senders and receivers, and five kinds that use them up."""
    degrees = hd.Degrees.power_law(n, 2.5, 2, int(n**0.5))
    share = degrees.total // 10
    kinds = {(1, 2): share, (2, 1): share, (1, 3): share // 2, (3, 1): share // 2}
    kinds[1, 1] = degrees.total - 3 * share - 4 * (share // 2)
    return hd.Roles(tail=degrees.shuffled(1), head=degrees.shuffled(2)), kinds, degrees


def test_three_regular_parts_against_the_boxes(compare):
    part = hd.Degrees.regular(6_666_667, 30)
    parts, whole = hd.Roles.parts(a=part, b=part, c=part), hd.Degrees.regular(3 * len(part), 30)
    ours, boxes = lambda: hd.generate(parts, (1, 1, 1), seed=7), lambda: hd.generate(whole, 3, seed=7)
    compare("k = (1, 1, 1), σ = 6e8, against the boxes", ours, boxes, at_most=1.5)


def test_mixed_kinds_against_an_unchecked_shuffle(compare):
    roles, kinds, degrees = directed(11_200_000)
    label = f"directed, mixed kinds, σ = {2 * degrees.total:.2g}, against NumPy's shuffle"
    both = np.concatenate([roles["tail"], roles["head"]])
    compare(label, lambda: hd.generate(roles, sizes=kinds, seed=7), shuffling(both), speedup=7, rounds=3)


def test_randomizing_with_roles(compare):
    roles, kinds, _ = directed(1_140_000)
    h = hd.generate(roles, sizes=kinds, seed=1)
    plain = hd.generate(h.degrees(), sizes=h.sizes(), seed=1)
    ours, without = lambda: hd.randomize(h, seed=1), lambda: hd.randomize(plain, seed=1)
    compare("randomize with roles, σ = 1e7, against the same without", ours, without, at_most=1.5)


def test_randomizing_by_size(compare):
    h = hd.generate(power_law(950_000), sizes=hd.fit_sizes(power_law(950_000), SHARES), seed=1)
    ours, without = lambda: hd.randomize(h, by_size=True, seed=1), lambda: hd.randomize(h, seed=1)
    compare("randomize by size, σ = 1e7, against the same without", ours, without, at_most=1.5)


ANY_CHUNK = """
import sys, time, hyperdeg as hd
start, n = time.perf_counter(), 3_333_333_333
roles = hd.Roles(tail=hd.Degrees.regular(n, 100), head=hd.Degrees.regular(n, 200))
stream = hd.stream(roles, (1, 2), seed=7)
assert len(stream[round(float(sys.argv[1]) * (len(stream) - 1))])
print(time.perf_counter() - start)
"""


@pytest.mark.parametrize("where", [0, 0.5, 1])
def test_any_chunk_of_a_trillion(run_python, record, where):
    seconds, peak = run_python("-c", ANY_CHUNK, where)
    record(
        f"k = (1, 2), σ = 1e12, the chunk at {where}: {seconds:.2f} s, {peak / 1e9:.2f} GB (targets: 2, 1)"
    )
    assert seconds < 2 and peak < 1e9


@pytest.mark.peers
def test_a_digraph_against_igraph(compare):
    igraph = pytest.importorskip("igraph")
    roles = directed(1_140_000)[0]
    outs, ins = (np.asarray(roles[name]).tolist() for name in roles.names)
    # Its other simple methods take minutes here.
    compare(
        "a digraph, σ = 1e7, against igraph's fast_heur_simple",
        lambda: hd.generate(roles, (1, 1), seed=7),
        lambda: igraph.Graph.Degree_Sequence(outs, ins, method="fast_heur_simple"),
        speedup=20,
        rounds=1,
    )


@pytest.mark.peers
def test_a_null_model_against_hypergraphx(compare):
    pytest.importorskip("hypergraphx")
    from hypergraphx.generation.directed_configuration_model import directed_configuration_model

    h = hd.read(data_path("roles/qna_math.tsv"), format="directed").simplify(allow_overlap=True)
    theirs = hd.to_hypergraphx(h)
    compare(
        "qna_math, against hypergraphx's directed model",
        lambda: hd.randomize(h, allow_overlap=True, seed=1),
        lambda: directed_configuration_model(theirs),
        speedup=50,
        rounds=1,
    )
