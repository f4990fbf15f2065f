"""Roles and attributes on their way to and from other libraries, and those libraries' objects as edges."""

import io

import numpy as np
import pandas as pd
import pytest

import hyperdeg as hd

from_edges, from_roles = hd.Hypergraph.from_edges, hd.Hypergraph.from_roles
TAILS, HEADS = [["a"], ["b", "c"], ["d"]], [["b", "c"], ["c", "d"], ["a"]]
TEAMS = {"x": ["ann", "bo", "cy"], "y": ["bo", "di"], "z": ["cy", "di", "ed"], "w": ["ann", "ed"]}


def library(name):
    return pytest.importorskip(name, reason=f"{name} is installed by make test-libraries")


def named(h):
    return [sorted(h.labels[v] if h.labels else v for v in edge.tolist()) for edge in h]


def test_networkx_graphs_and_views():
    nx = library("networkx")
    graph = nx.karate_club_graph()
    wanted = sorted(map(sorted, graph.edges()))
    for given in (graph, graph.edges, graph.edges(data=True), nx.MultiGraph(graph).edges(keys=True)):
        h = from_edges(given)
        assert sorted(named(h)) == wanted
        assert h.edge_weights.tolist() == [graph.edges[tuple(edge)]["weight"] for edge in named(h)]
    assert named(from_edges(graph.edges([4]))) == [[0, 4], [4, 6], [4, 10]]
    degrees = [degree for _, degree in graph.degree]
    assert hd.randomize(graph, seed=1).degrees().tolist() == degrees
    assert hd.verify(graph.edges, degrees).ok and hd.like(graph.edges)[1] == {2: 78}
    with pytest.raises(hd.InputError, match="NodeView"):
        from_edges(graph.nodes)


def test_networkx_arcs_have_roles():
    graph = library("networkx").DiGraph([("b", "a"), ("a", "c"), ("c", "c")])
    graph.add_node("d")
    wanted = from_roles(tail=[["b"], ["a"], ["c"]], head=[["a"], ["c"], ["c"]], labels="abcd")
    assert all(from_edges(given).equals(wanted) for given in (graph, graph.edges, graph.in_edges))


def test_two_columns_that_share_no_value():
    frame = pd.DataFrame({"paper": ["p", "q", "p"], "author": ["ann", "bo", "bo"]})
    with pytest.warns(hd.HyperdegWarning, match='frame, edge="paper", node="author"'):
        from_edges(frame)
    assert named(hd.from_pandas(frame, edge="paper", node="author")) == [["ann", "bo"], ["bo"]]
    assert from_edges(frame.to_numpy()).num_edges == 3


def test_a_matrix_keeps_its_names():
    frame = pd.DataFrame([[1, 0, 1], [0, 1, 1], [1, 1, 0], [0, 0, 1]], list("abcd"), ["s", "t", "u"])
    assert named(hd.from_scipy(frame)) == [["a", "c"], ["b", "c"], ["a", "b", "d"]]
    null = hd.to_scipy(hd.randomize(hd.from_scipy(frame), seed=2), like=frame)
    assert null.sum().equals(frame.sum()) and null.sum(axis=1).equals(frame.sum(axis=1))


def test_a_role_column():
    h = from_roles(tail=TAILS, head=HEADS)
    frame = hd.to_pandas(h)
    assert frame.values.tolist()[:3] == [[0, "a", "tail"], [0, "b", "head"], [0, "c", "head"]]
    for table in (frame, pd.read_csv(io.StringIO(frame[::-1].to_csv()))):
        assert hd.from_pandas(table).equals(h) and hd.from_pandas(table).role_names == ("tail", "head")
    assert hd.from_pandas(hd.to_pandas(h[:0])).role_names == ("tail", "head")
    assert hd.from_pandas(frame, role=False).roles is None
    assert hd.from_pandas(frame.rename(columns={"role": "side"}), role="side").equals(h)
    with pytest.warns(hd.HyperdegWarning, match="role=False"):
        hd.from_pandas(frame.assign(role=frame["role"].shift()))


def test_columns_survive_a_null_model():
    rows = [(team, name, len(name), team * 2) for team, names in TEAMS.items() for name in names]
    frame = pd.DataFrame(rows, columns=["team", "who", "age", "room"]).assign(seat=range(len(rows)))
    h = hd.randomize(hd.from_pandas(frame, edge="team", node="who"), seed=3)
    with pytest.warns(hd.HyperdegWarning, match="'seat'"):
        null = hd.to_pandas(h, like=frame, edge="team", node="who")
    assert list(null) == ["team", "who", "age", "room"]
    assert [sorted(null["who"][null["team"] == team]) for team in TEAMS] == named(h)
    assert all(age == len(who) and room == 2 * team for team, who, age, room in null.values)
    with pytest.raises(hd.InputError, match="do not match"):
        hd.to_pandas(h[::-1], like=frame, edge="team", node="who")


@pytest.mark.parametrize("convert", [hd.to_scipy, hd.to_hyperedge_index])
def test_nothing_is_dropped_in_silence(convert):
    with pytest.warns(hd.HyperdegWarning, match="roles"):
        convert(from_roles(tail=TAILS, head=HEADS))
    with pytest.warns(hd.HyperdegWarning, match="weights"):
        convert(from_edges(TAILS, edge_weights=[1, 2, 3]))


@pytest.mark.peers
@pytest.mark.parametrize("order", [("tail", "head"), ("head", "tail")])
def test_senders_are_on_the_right_side(order):
    xgi, hgx = library("xgi"), library("hypergraphx")
    h = from_roles({role: {"tail": TAILS, "head": HEADS}[role] for role in order})
    theirs = hd.to_xgi(h)
    assert [sorted(theirs.edges.tail(e)) for e in range(3)] == TAILS
    assert [sorted(theirs.edges.head(e)) for e in range(3)] == HEADS
    assert list(map(list, hd.to_hypergraphx(h).get_sources())) == TAILS
    assert list(map(list, hd.to_hypergraphx(h).get_targets())) == HEADS
    pairs = list(zip(map(tuple, TAILS), map(tuple, HEADS), strict=True))
    theirs = xgi.DiHypergraph(pairs)
    assert hd.from_xgi(theirs).equals(h, ordered=True) and from_edges(theirs.edges).equals(h)
    assert hd.from_hypergraphx(hgx.DirectedHypergraph(pairs)).equals(h, ordered=True)


@pytest.mark.peers
def test_attributes_survive_in_xgi():
    theirs = library("xgi").Hypergraph(TEAMS)
    theirs["name"] = "teams"
    theirs.set_node_attributes({name: {"age": len(name), "node": 1} for name in theirs.nodes})
    theirs.set_edge_attributes({team: {"room": team * 2} for team in TEAMS})
    assert named(from_edges(theirs.edges)) == list(TEAMS.values())
    assert named(from_edges(theirs.edges.filterby("size", 2))) == [TEAMS["y"], TEAMS["w"]]
    h = hd.randomize(theirs, seed=1)
    null = hd.to_xgi(h, like=theirs)
    assert list(map(sorted, null.edges.members())) == named(h) and null["name"] == "teams"
    assert null.edges.attrs.asdict() == theirs.edges.attrs.asdict()
    assert null.nodes.attrs.asdict() == theirs.nodes.attrs.asdict()
    null.nodes["bo"]["age"] = 0
    assert theirs.nodes["bo"]["age"] == 2
    with pytest.raises(hd.InputError, match="has the node"):
        hd.to_xgi([[0, 1]], like=theirs)


@pytest.mark.peers
def test_attributes_survive_in_the_others():
    rooms, ages = {team: {"room": team * 2} for team in TEAMS}, {"bo": {"age": 2}}
    theirs = library("hypernetx").Hypergraph(TEAMS, edge_properties=rooms, node_properties=ages)
    null = hd.to_hypernetx(hd.randomize(hd.from_hypernetx(theirs), seed=1), like=theirs)
    assert {team: (null.size(team), null.edges[team].room) for team in null.edges} == {
        team: (len(names), team * 2) for team, names in TEAMS.items()
    }
    assert null.nodes["bo"].age == 2
    edges = list(map(tuple, TEAMS.values()))
    theirs = library("hypergraphx").Hypergraph(
        edges, weights=[1, 2, 3, 4], edge_metadata=list(rooms.values())
    )
    theirs.set_node_metadata("bo", ages["bo"])
    null = hd.to_hypergraphx(hd.randomize(hd.from_hypergraphx(theirs), seed=1), like=theirs)
    assert list(null.get_edges(metadata=True).values()) == list(rooms.values())
    assert (null.get_weights(), null.get_node_metadata("bo")) == ([1, 2, 3, 4], {"age": 2})


@pytest.mark.peers
def test_communities_pass_through_the_hif_reader_of_hypergraphx(tmp_path):
    hd.write(from_edges([[0, 1], [1, 2]], communities=[5, 5, 7]), tmp_path / "h.hif")
    theirs = library("hypergraphx.readwrite.hif").read_hif(tmp_path / "h.hif")
    assert np.array_equal(hd.from_hypergraphx(theirs).communities, [5, 5, 7])
