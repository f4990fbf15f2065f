"""Enlarged real hypergraphs beside their originals, as Mt-KaHyPar and NetworKit see them."""

from functools import cache

import numpy as np
import pytest
from likeness import codegrees, drawn_like, is_alike, separate_copies, statistics
from scipy import sparse
from support import data_path

import hyperdeg as hd

pytestmark = pytest.mark.peers

REAL = [
    *(f"{name}.txt" for name in ("NDC-substances", "coauth-dblp", "contact-high-school", "email-Eu")),
    *(f"{name}.hgr" for name in ("delaunay_n15", "ibm01", "ibm01.weight", "ibm10", "powersim")),
]


@cache
def library():
    return pytest.importorskip("mtkahypar").initialize(2)


def loaded(h, path):
    """The hypergraph as Mt-KaHyPar reads it from our file, and the default bisection at 3% imbalance."""
    mtkahypar = pytest.importorskip("mtkahypar")
    context = library().context_from_preset(mtkahypar.PresetType.DEFAULT)
    context.set_partitioning_parameters(2, 0.03, mtkahypar.Objective.CUT)
    context.logging = False
    hd.write(h, path)
    return library().hypergraph_from_file(str(path), context, mtkahypar.FileFormat.HMETIS), context


def cut_share(h, path):
    theirs, context = loaded(h, path)
    return theirs.partition(context).cut() / h.num_edges


@pytest.mark.parametrize(
    ("name", "times"), [*((name, 4) for name in REAL), ("ibm01.hgr", 32), ("powersim.hgr", 32)]
)
def test_an_enlarged_hypergraph_behaves_like_the_real_one(name, times, record, tmp_path):
    h = hd.read(data_path(f"local/{name}")).simplify()
    h.labels = None
    makers = [lambda h, times: h, lambda h, times: hd.enlarge(h, times, seed=1), separate_copies, drawn_like]
    made = [make(h, times) for make in makers]
    found, cuts = list(map(statistics, made)), [cut_share(one, tmp_path / "h.hgr") for one in made]
    rows = zip(
        ("repeated", "clustering", "largest", "cut %"),
        (*zip(*found, strict=True), np.multiply(cuts, 100)),
        strict=True,
    )
    figures = "; ".join(f"{what} {' / '.join(f'{value:.3f}' for value in values)}" for what, values in rows)
    record(f"{name} x {times}, real / enlarged / copies / like: {figures}")
    passes = [
        is_alike(found[0], one) and 0.5 <= cut / cuts[0] <= 2 for one, cut in zip(found, cuts, strict=True)
    ]
    assert passes == [True, True, False, False]


def test_a_published_partition_has_a_known_cut(record, tmp_path):
    h = hd.read(data_path("local/ibm01.hgr"))
    big = hd.enlarge_stream(h, 32, seed=1, communities=data_path("local/ibm01.part2.txt"))
    hd.write_communities(big, truth := tmp_path / "truth.txt")
    theirs, context = loaded(big, edges := tmp_path / "big.hgr")
    ours = hd.verify(edges, communities=truth, composition="strict", allow_parallel=True).outside_edges
    known, found = (
        theirs.partitioned_hypergraph_from_file(context, 2, str(truth)).cut(),
        theirs.partition(context).cut(),
    )
    record(f"ibm01 x 32: verify counts {ours} cut edges, and Mt-KaHyPar {known}; by itself it finds {found}")
    assert ours == known == 32 * 203


def test_the_weights_reach_mt_kahypar(tmp_path):
    h = hd.read(data_path("local/ibm01.weight.hgr"))
    theirs, _ = loaded(hd.enlarge_stream(h, 3, seed=1), tmp_path / "big.hgr")
    assert theirs.total_weight() == 3 * h.vertex_weights.sum()


def test_against_recon(compare, record):
    networkit = pytest.importorskip("networkit")
    pairs = sparse.triu(codegrees(hd.read(data_path("local/coauth-dblp.txt")), np.inf)).tocoo()
    h = hd.Hypergraph.from_edges(np.column_stack([pairs.row, pairs.col]))
    graph, made = (
        networkit.GraphFromCoo((pairs.row.astype(np.uint64), pairs.col.astype(np.uint64)), h.num_vertices),
        [],
    )
    compare(
        "DBLP's two-section x 8, against ReCoN",
        lambda: hd.enlarge(h, 8, seed=1),
        lambda: made.append(networkit.generators.LFRGenerator.fit(graph, scale=8).generate()),
        speedup=20,
        rounds=1,
    )
    theirs = hd.Hypergraph.from_edges(np.array(list(made[0].iterEdges())))
    real, ours, recon = (statistics(one)[1] for one in (h, hd.enlarge(h, 8, seed=1), theirs))
    record(f"its clustering: real {real:.3f}, enlarged {ours:.3f}, ReCoN {recon:.3f}")
