"""Other tools take our communities, score them as we do, and find them."""

from itertools import combinations

import numpy as np
import pytest

import hyperdeg as hd

pytestmark = pytest.mark.peers

DEGREES = hd.Degrees.power_law(5000, 2.5, 5, 100).shuffled(seed=1)
PARTS = 10


def planted(composition):
    sizes = hd.fit_sizes(DEGREES, {2: 0.4, 3: 0.3, 5: 0.3})
    return hd.generate(DEGREES, sizes=sizes, communities=PARTS, mixing=0.1, composition=composition, seed=1)


def agreement(h, found):
    score = pytest.importorskip("sklearn.metrics").adjusted_mutual_info_score(h.communities, found)
    print(f"adjusted mutual information {score:.4f}")
    return score


def test_mt_kahypar_scores_our_partition_with_our_cut_and_finds_it(tmp_path):
    mtkahypar, h = pytest.importorskip("mtkahypar"), planted("strict")
    hd.write(h, edges := tmp_path / "h.hgr")
    hd.write_communities(h, truth := tmp_path / "truth.txt")
    library = mtkahypar.initialize(1)
    context = library.context_from_preset(mtkahypar.PresetType.DETERMINISTIC)
    context.set_partitioning_parameters(PARTS, 0.03, mtkahypar.Objective.CUT)
    context.logging = False
    theirs = library.hypergraph_from_file(str(edges), context, mtkahypar.FileFormat.HMETIS)

    cut = theirs.partitioned_hypergraph_from_file(context, PARTS, str(truth)).cut()
    print(f"cut {cut} of {h.num_edges} edges")
    assert cut == hd.verify(edges, communities=truth, composition="strict").outside_edges
    assert cut == round(0.1 * h.num_edges)
    assert agreement(h, theirs.partition(context).get_partition()) > 0.9


@pytest.mark.parametrize("composition", ["strict", "majority", "linear"])
def test_louvain_finds_them_in_the_two_section(composition):
    nx, h = pytest.importorskip("networkx"), planted(composition)
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from((u, v, 1 / (len(e) - 1)) for e in h for u, v in combinations(e.tolist(), 2))
    found = np.zeros(h.num_vertices, int)
    for number, members in enumerate(nx.community.louvain_communities(graph, seed=1)):
        found[list(members)] = number
    assert agreement(h, found) > 0.9


def by_name(h):
    return dict(zip(h.labels or range(h.num_vertices), h.communities.tolist(), strict=True))


def small(labels, communities):
    return hd.Hypergraph.from_edges([[3, 4], [0, 2, 3]], labels=labels, communities=communities)


@pytest.mark.parametrize("library", ["xgi", "hypernetx", "hypergraphx"])
@pytest.mark.parametrize("labels", [None, list("edcba")])
@pytest.mark.parametrize("communities", [[4, 0, 4, 2, 1], list("xyxzw"), None])
def test_converters_carry_them_both_ways(library, labels, communities):
    pytest.importorskip(library)
    h = small(labels, communities)
    back = getattr(hd, f"from_{library}")(getattr(hd, f"to_{library}")(h))
    assert back.equals(h)
    assert back.communities is None if communities is None else by_name(back) == by_name(h)


@pytest.mark.parametrize("odd", [None, {1, 2}])
def test_an_attribute_that_is_no_partition_is_left_behind(odd):
    theirs = pytest.importorskip("xgi").Hypergraph([["a", "b"]])
    theirs.set_node_attributes({"a": 1, "b": odd}, name="community")
    with pytest.warns(hd.HyperdegWarning, match="left behind"):
        assert hd.from_xgi(theirs).communities is None


def test_they_pass_through_the_hif_of_xgi(tmp_path):
    xgi, h = pytest.importorskip("xgi"), small(None, [4, 0, 4, 2, 1])
    hd.write(h, tmp_path / "ours.json")
    theirs = xgi.read_hif(tmp_path / "ours.json")
    assert theirs.nodes.attrs("community").asdict() == by_name(h)
    xgi.write_hif(theirs, tmp_path / "theirs.json")
    back = hd.read(tmp_path / "theirs.json")
    assert back.labels is None and by_name(back) == by_name(h)
