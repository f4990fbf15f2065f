"""A file with two plausible readings is read rightly, or a message names the option that settles it."""

import json

import pytest
from misreading import attempt, counts, follow, named
from support import data_path

import hyperdeg as hd


@pytest.mark.parametrize(
    ("name", "right"),
    [
        ("konect-bip.txt", (4, 3, 7)),
        ("metis-graph.graph", (4, 5, 10)),
        ("parity.alist", (4, 3, 7)),
        ("patoh.u", (6, 4, 10)),
        ("pace.hgr", (6, 4, 10)),
        ("xgi-data.json", (5, 3, 7)),
        ("hypergraphx.json", (4, 2, 5)),
        ("simple.hgf", (5, 3, 8)),
        ("string-lists.txt", (4, 2, 5)),
        ("string-lists.jsonl", (4, 2, 5)),
        ("nan-attr.hif", (1, 1, 1)),
        ("semicolon-names.csv", (4, 3, 7)),
        ("r-na-padding.csv", (4, 3, 7)),
        ("labels-like-header.csv", (7, 3, 9)),
        ("repeated-header.csv", (3, 3, 6)),
    ],
)
def test_a_known_fault_is_read_rightly(name, right):
    h, said = attempt(data_path(f"faults/{name}"))
    assert (said, counts(h)) == ("", right)


@pytest.mark.parametrize(
    ("name", "cause", "right"),
    [
        ("named-matrix.csv", "matrix", (5, 3, 8)),
        ("float-matrix.txt", "matrix", (5, 3, 8)),
        ("hmetis-named.txt", "may be hMETIS", (4, 3, 7)),
        ("weight-column.csv", "'weight'", (5, 4, 8)),
        ("decimal-weights.txt", '"0.5".*column 3', (4, 4, 8)),
        ("hashtag-first.txt", "comment, but holds labels", (5, 3, 8)),
    ],
)
def test_the_advice_on_a_known_fault_gives_the_right_value(name, cause, right):
    assert counts(follow(data_path(f"faults/{name}"), cause)) == right


@pytest.mark.parametrize(
    ("name", "cause"), [("error-cell.tsv", 'line 1: "#N/A"'), ("thousands.tsv", 'line 2: "1,200"')]
)
def test_a_known_fault_is_blamed_on_its_cell(name, cause):
    with pytest.raises(hd.InputError, match=cause):
        hd.read(data_path(f"faults/{name}"))


def test_columns_leave_out_a_third_one():
    assert hd.read(data_path("faults/third-column.edgelist"), columns=[1, 2]).edges.shape == (6, 2)


def test_a_numbered_header_is_no_edge():
    h, said = attempt(path := data_path("faults/numbered-header.csv"))
    assert named(h) == named(hd.read(path, header=True)) == [["ann", "bo", "cy"], ["ann", "di"]]
    assert "header=True" in said


PAIRS = [[1, 2], [1, 3], [2, 3]]
FRIENDS = [["ann", "bo"], ["ann", "cy"], ["bo", "cy"]]
CLUBS = [["Ada", "Ben"], ["Ben", "Cleo"], ["Ada", "Cleo"]]
TRIANGLE = [[0, 1], [1, 2], [0, 2]]


@pytest.mark.parametrize(
    ("content", "cause", "right"),
    [
        ("1 0 1\n1 1 0\n0 1 1\n", "matrix", TRIANGLE),
        ("0,1,2\n1,0,1\n1,1,0\n0,1,1\n", "matrix", TRIANGLE),
        (",0,1,2\n0,1,0,1\n1,1,1,0\n2,0,1,1\n", "matrix", TRIANGLE),
        ("a,b,c\nTrue,False,True\nTrue,True,False\nFalse,True,True\n", "matrix", TRIANGLE),
        ("1 0\n1 1\n0 1\n", "may be a matrix", [[0, 1], [1, 2]]),
        ("Ada\t1\t0\t1\nBen\t1\t1\t0\nCleo\t0\t1\t1\n", "matrix", CLUBS),
        ("\ta\tb\tc\nAda\t1\t0\t1\nBen\t1\t1\t0\nCleo\t0\t1\t1\n", "matrix", CLUBS),
        ('"a" "b" "c"\n"Ada" 1 0 1\n"Ben" 1 1 0\n"Cleo" 0 1 1\n', "matrix", CLUBS),
        ("Clubs 2024\n\nName;1990;1991;1992\nAda;1;0;1\nBen;1;1;0\nCleo;0;1;1\n", "matrix", CLUBS),
        ("Name,a,b,c\nAda,x,,x\nBen,x,x,\nCleo,,x,x\n", "matrix", CLUBS),
        ("Name,Age,a,b,c\nAda,31,1,0,1\nBen,47,1,1,0\nCleo,25,0,1,1\n", "beside other columns", CLUBS),
        ("0 3 3 6\n0 1\n1 2\n0 2\n", "may be PaToH", TRIANGLE),
        ("4 4\n2 3\n1 3\n1 2 4\n3\n", "METIS", [[0, 1], [0, 2], [1, 2], [2, 3]]),
        ("3 3\n2 2\n2 2 2\n2 2 2\n1 3\n1 2\n2 3\n1 2\n2 3\n1 3\n", "alist", TRIANGLE),
        ("1 2 1\n1 3 1\n2 3 1\n", "column 3", PAIRS),
        ("1 2 4.0\n1 3 5.0\n2 3 6.0\n", "column 3", PAIRS),
        ("1 2 -1\n1 3 1\n2 3 -1\n", "column 3", PAIRS),
        ("1;2;0,5\n1;3;1,5\n2;3;2\n", "column 3", PAIRS),
        ("1\t2\t0,5\n1\t3\t1,5\n2\t3\t2,5\n", "column 3", PAIRS),
        ("1 2 1 1700000000\n1 3 1 1700000100\n2 3 1 1700000200\n", "column 3", PAIRS),
        ("1,2,2024-01-05\n1,3,2024-01-06\n2,3,2024-02-01\n", "column 3", PAIRS),
        ("# u v weight\n1 2 7\n1 3 8\n2 3 9\n", "column 3", PAIRS),
        ("1 2 {}\n1 3 {'weight': 3}\n2 3 {}\n", "braces", PAIRS),
        ("id,a,b\n7,1,2\n8,1,3\n9,2,3\n", "'id'", PAIRS),
        ("a,b,rating\n1,2,4\n1,3,5\n2,3,4\n", "column 3", PAIRS),
        ("ann bo 0.5\nann cy 1\nbo cy 2\n", "column 3", FRIENDS),
        ("ann,bo,3\nann,cy,1\nbo,cy,2\n", "column 3", FRIENDS),
        ("Source,Target,Type\nann,bo,Undirected\nann,cy,Undirected\nbo,cy,Undirected\n", "'Type'", FRIENDS),
        ("ann,bo,friends\nann,cy,friends\nbo,cy,friends\n", "column 3 is the same", FRIENDS),
        ("ann,bo,met at work\nann,cy,old friends\nbo,cy,twins\n", "column 3 holds free text", FRIENDS),
        ("1,2,work\n1,3,club\n2,3,school\n", "column 3 holds text", PAIRS),
        ("%ann bo cy\nbo cy\n", "comment", [["%ann", "bo", "cy"], ["bo", "cy"]]),
        ("#a #b\n#b #c\n", "comments", [["#a", "#b"], ["#b", "#c"]]),
        ("#a b\nc #a\n", "start with #", [["#a", "b"], ["#a", "c"]]),
        ("a,b;c,d\na,b;e,f\n", "both", [["a,b", "c,d"], ["a,b", "e,f"]]),
        ("from,whom\nann,bo\nann,cy\nbo,cy\n", "read as an edge", FRIENDS),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)
def test_the_advice_on_other_files_of_these_kinds_gives_the_right_value(saved, content, cause, right):
    assert named(follow(saved(content), cause)) == right


@pytest.mark.parametrize(
    ("content", "right"),
    [
        ("a1,a2,a3\nb1,b2,b3\n", [["a1", "a2", "a3"], ["b1", "b2", "b3"]]),
        ("NA,US,CA\nUS,MX,NA\n", [["CA", "NA", "US"], ["MX", "NA", "US"]]),
        ("ZA NA\nZA BW\n", [["NA", "ZA"], ["BW", "ZA"]]),
        ("0 1\n0 1\n0 1\n", [[0, 1]] * 3),
        ("0 1 5\n0 1 6\n0 1 7\n", [[0, 1, 5], [0, 1, 6], [0, 1, 7]]),
        ("5 0 1\n6 1 0\n", [[0, 1, 5], [0, 1, 6]]),
        ("% sym unweighted\n% 3 3 3\n1 2\n1 3\n2 3\n", PAIRS),
        ("#source target\n# ann bo\nann bo\nann cy\nbo cy\n", FRIENDS),
        ("V1,V2,V3\n1,2,NA\n1,3,NA\n2,3,NA\n", PAIRS),
        ("source,target\n1,2\n1,3\nsource,target\n2,3\n", PAIRS),
        ("p 3 2 hs\n1 2\n2 3\n", [[0, 1], [1, 2]]),
        ('"""Two\nedges\n"""\n3 2\n1=1 2=1\n2=1 3=1\n', [[0, 1], [1, 2]]),
        ('"""Two edges"""\n3 2\n1=1 2=1\n2=1 3=1\n', [[0, 1], [1, 2]]),
        (json.dumps([json.dumps({"type": "edge", "name": pair}) for pair in PAIRS]), PAIRS),
        ("edge,node\ne,ann\nf,ann\ng,bo\ne,bo\nf,cy\ng,cy\n", FRIENDS),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)
def test_a_file_with_one_reading_is_read_in_silence(saved, content, right):
    h, said = attempt(saved(content))
    assert (said, named(h)) == ("", right)


PEOPLE = ["ann", "bo", "cy", "di", "ed", "flo", "gus", "hal", "ida", "jo"]
TEAMS = [sorted(PEOPLE[(i + step) % 10] for step in (0, 1, far)) for far in (3, 5) for i in range(10)]


def as_csv(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    "widen",
    [
        lambda i, team: [*team, "checked"],
        lambda i, team: [*team, "checked" if i else "Remarks"],
        lambda i, team: [*team, ["work", "club", "family"][i % 3]],
        lambda i, team: [*team, f"met in week {i}"],
        lambda i, team: [*team, "ask them again" * (i == 7)],
        lambda i, team: [*team, "ok" * (i % 5 == 1)],
        lambda i, team: [*team, "work", f"met in week {i}"],
        lambda i, team: [*team, i / 8, "work"],
        lambda i, team: [f"team-{i * 7}", *team],
        lambda i, team: ["work", *team],
        lambda i, team: [team[0], ["knows", "likes"][i % 2], *team[1:]],
    ],
)
def test_a_column_of_text_is_pointed_out(saved, widen):
    path = saved(as_csv(widen(i, team) for i, team in enumerate(TEAMS)), "h.csv")
    assert named(follow(path, "was read as a vertex")) == TEAMS
    assert attempt(path, ids="text")[1] == ""


def test_a_category_beside_sparse_edges_is_pointed_out(saved):
    pairs = [[f"a{i}", f"a{i + 900}"] for i in range(1000)]
    path = saved(as_csv([*pair, "xyz"[i % 3]] for i, pair in enumerate(pairs)), "h.csv")
    assert named(follow(path, "column 3 shares no value")) == list(map(sorted, pairs))


def test_a_note_after_edges_of_any_size_is_pointed_out(saved):
    path = saved(as_csv([*team[: 2 + i % 2], "checked"] for i, team in enumerate(TEAMS)), "h.csv")
    assert "the last cell of each row is the same" in attempt(path)[1]


@pytest.mark.parametrize(
    "rows",
    [
        TEAMS,
        [[f"user{i % 7}", f"item{i % 11}", f"tag{i % 3}"] for i in range(60)],
        [[PEOPLE[i % 10], f"item{i % 7}", ["New York", "San Jose"][i % 2]] for i in range(30)],
        [[f"a{i}", f"b{i}", f"c{i}"] for i in range(30)],
        [[f"hub{i // 300}", f"a{i % 50}", f"hub{i // 300 + 1}"] for i in range(900)],
        [*TEAMS, ["ann", "bo", "cy", "guest"]],
    ],
)
def test_columns_of_members_are_read_in_silence(saved, rows):
    h, said = attempt(saved(as_csv(rows), "h.csv"))
    assert (said, named(h)) == ("", list(map(sorted, rows)))


RAGGED = [team[: 2 + i % 2] for i, team in enumerate(TEAMS)]


@pytest.mark.parametrize("name", ["h.csv", "h.tsv"])
@pytest.mark.parametrize(
    ("at", "row", "cause"),
    [
        (1, ["Spring term", "", ""], "line 2: 'Spring term'.*stands alone"),
        (9, ["Autumn"], "line 10: 'Autumn'.*stands alone"),
        (20, ["Source: the registry"], "line 21: 'Source.*stands alone"),
        (20, ["Total", "20"], "line 21: 'Total'.*last row"),
        (7, ["ann", "jo", "ask them again"], "line 8: 'ask them again'.*a note"),
    ],
)
def test_text_among_edges_of_any_size_is_pointed_out(saved, name, at, row, cause):
    rows = [*RAGGED[:at], row, *RAGGED[at:]]
    path = saved(as_csv(rows).replace(",", "\t" if name == "h.tsv" else ","), name)
    assert named(follow(path, cause)) == [sorted(filter(None, row)) for row in rows]


def test_a_title_that_is_made_a_comment_is_no_edge(saved):
    h, said = attempt(saved(as_csv([*RAGGED[:9], ["# Autumn"], *RAGGED[9:]]), "h.csv"))
    assert (said, named(h)) == ("", RAGGED)


@pytest.mark.parametrize(
    "rows",
    [
        [*RAGGED, ["ann"], ["kim"]],
        [*RAGGED, *([f"loner{i}"] for i in range(20))],
        [*RAGGED, ["ann", "Rio De Janeiro"], ["bo", "ice cream"]],
        [["Total", "bo"], *RAGGED, ["Total", "ann"]],
    ],
)
def test_odd_members_are_read_in_silence(saved, rows):
    h, said = attempt(saved(as_csv(rows), "h.csv"))
    assert (said, named(h)) == ("", list(map(sorted, rows)))


def test_our_own_edges_may_look_like_titles(tmp_path):
    hd.write(hd.Hypergraph.from_edges([*RAGGED, ["Autumn"]]), tmp_path / "h.csv")
    h, said = attempt(tmp_path / "h.csv")
    assert (said, named(h)) == ("", [*RAGGED, ["Autumn"]])


def test_a_tab_before_some_rows_may_be_a_missing_cell(saved):
    assert named(follow(saved("1\t2\n\t1\t3\n2\t3\n", "h.tsv"), "line 2 starts with a tab")) == PAIRS
    assert "line 3 starts with a tab" in attempt(saved("ann\tbo\nann\tcy\n\tbo\tcy\n", "h.tsv"))[1]
    h, said = attempt(saved("\t1\t2\n\t1\t3\n\t2\t3\n", "h.tsv"))
    assert (said, named(h)) == ("", PAIRS)


def as_hif(edges):
    return json.dumps({"incidences": [{"edge": e, "node": v} for e, edge in enumerate(edges) for v in edge]})


def as_xgi(edges):
    return json.dumps({"edge-dict": dict(enumerate(edges))})


@pytest.mark.parametrize("spell", [as_csv, json.dumps, as_hif, as_xgi])
@pytest.mark.parametrize("other", ["JOSÉ", "josé", "José.", "Jose\u0301", "Ｊosé"])
def test_labels_that_look_alike_are_pointed_out(saved, spell, other):
    edges = [["José", "bo"], [other, "cy"]]
    assert named(follow(saved(spell(edges)), "look alike")) == list(map(sorted, edges))


@pytest.mark.parametrize("pair", [["a", "A"], ["aB3", "Ab3"], ["xYz", "XyZ"], ["v1", "v1."]])
def test_codes_may_differ_in_case(saved, pair):
    assert attempt(saved(as_csv([[pair[0], "bo"], [pair[1], "bo"]])))[1] == ""


@pytest.mark.parametrize("name", ["h.csv", "h.hif"])
def test_our_own_labels_may_look_alike(tmp_path, name):
    hd.write(hd.Hypergraph.from_edges([["Ann", "ANN"], ["Ann", "bo"]]), tmp_path / name)
    assert attempt(tmp_path / name)[1] == ""


@pytest.mark.parametrize("keys", [("source", "target"), ("src_id", "dst_id"), ("node1", "node2")])
def test_a_list_beside_the_ends_of_an_edge_holds_no_members(saved, keys):
    records = [{**dict(zip(keys, pair, strict=True)), "tags": ["old", "close"]} for pair in FRIENDS]
    assert named(follow(saved("\n".join(map(json.dumps, records)), "h.jsonl"), "has the keys")) == FRIENDS


def test_a_list_of_members_may_have_a_source(saved):
    records = [{"source": "survey", "people": pair} for pair in FRIENDS]
    h, said = attempt(saved("\n".join(map(json.dumps, records)), "h.jsonl"))
    assert (said, named(h)) == ("", FRIENDS)


INCIDENCES = "node,edge\nann,1\nbo,1\nann,2\ncy,2\nbo,3\ncy,3\n"


@pytest.mark.parametrize("vertices", [PEOPLE, range(10)])
def test_incidences_with_no_header_are_pointed_out(saved, vertices):
    edges = [sorted(vertices[PEOPLE.index(name)] for name in team) for team in TEAMS]
    path = saved(as_csv([v, e] for e, edge in enumerate(edges) for v in edge))
    assert 'format="incidences"' in attempt(path)[1]
    h, said = attempt(path, format="incidences", columns=[1, 2])
    assert (said, named(h)) == ("", edges)


def test_a_sorted_graph_is_no_list_of_incidences(saved):
    assert attempt(saved(as_csv([v, v + step] for v in range(10) for step in (1, 2))))[1] == ""


def test_incidences_below_two_rows_of_headings(saved):
    assert named(follow(saved("Details,Values\n" + INCIDENCES), "list of incidences")) == FRIENDS


@pytest.mark.parametrize(
    ("row", "cause"),
    [("Total,12", "'Total' was read as a vertex"), ("di,NaN", "line 8: 'NaN'"), ("di,３", "line 8")],
)
def test_a_row_that_is_no_incidence_is_pointed_out(saved, row, cause):
    assert follow(saved(f"{INCIDENCES}{row}\n"), cause).num_edges == 4


def test_the_row_names_of_r_are_no_members(saved):
    assert named(attempt(saved('"V1" "V2"\n"1" "ann" "bo"\n"2" "ann" "cy"\n"3" "bo" "cy"\n'))[0]) == FRIENDS


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "holds no edges"),
        ("# nothing yet\n\n", "holds no edges"),
        ("a,b\n#REF!,c\n", 'line 2: "#REF!"'),
        ("a,b\nc,#DIV/0!\n", 'line 2: "#DIV/0!"'),
        ("1 2 3\n1 4 1,200\n", 'line 2: "1,200"'),
        ("1;2;3\n1;4;2.000\n", "line 2: '2.000'"),
        ("1,2\n3,4\nsource,target\n5,6\n", "line 3"),
        ("a,b,c\na,d,NA\n", "line 2: 'NA' was read as a label"),
        ('"a","b","c"\n"a","d",NA\n', "line 2: 'NA' was read as an empty cell"),
        ("source,target\n", "read as an edge"),
        ("a,b,c\n,d,e\n,d,f\n,e,f\n", "line 2: field 1 is empty"),
        ("V1,V2\nbo,cy\ndi,NA\n", "line 3: 'NA' was read as a label"),
        (",a,b,c\nAda,1,0,1\nBen,1,1,0\nCy,0,1,1\nTotal,2,2,2\n", 'line 5: "2" in column 2'),
        (",a,b,c\nAda,1,,1\nBen,1,1,0\n", "line 2: an empty cell was read as 0"),
        ("3 0 0 1\n0 2 0 0\n0 0 1 4\n", "may be a matrix"),
        ('"V1","V2","V3"\n"a","b","c"\n"a","d","NA"\n', "line 3: 'NA' was read as a label"),
        ("V1,V2,V3\n\xe9,b,c\ne\u0301,d,NA\n", "look alike"),
        ("*Vertices 2\n1 a\n2 b\n*Edges\n1 2\n", "Pajek"),
        ("graph [\n node [\n id 1\n ]\n]\n", "GML"),
        ('<?xml version="1.0"?>\n<graphml>\n', "XML"),
        ("c a graph\np edge 2 1\ne 1 2\n", "DIMACS"),
        ("e1(a,b),\ne2(b,c).\n", "a name before"),
    ],
    ids=lambda value: value[:24],
)
def test_what_no_option_settles_is_pointed_out(saved, content, cause):
    assert cause in attempt(saved(content))[1]


@pytest.mark.parametrize("blank", ["\xa0", "\v", ", # none"])
@pytest.mark.parametrize("above", [0, 1])
def test_a_row_with_no_cell_is_no_crash(saved, blank, above):
    attempt(saved("1,2\n" * above + f"{blank}\n" + "2,3\n" * 12))


def test_an_edge_list_named_like_a_metis_graph_is_still_read(saved):
    assert named(follow(saved("1 2\n1 3\n2 3\n", "h.graph"), "does not fit")) == PAIRS


@pytest.mark.parametrize("columns", [[2, 3], ["tutor", "pupil"], ("Pupil", 2)])
def test_columns_are_chosen_by_name_or_number(saved, columns):
    path = saved('id\ttutor\tpupil\tnote\n\tann\tbo\t\n8\tann\tcy\t"a\tb"\n9\tbo\tcy\tok\n', "h.tsv")
    assert named(hd.read(path, columns=columns, header=True)) == FRIENDS


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ([0, 1], "counted from 1"),
        ([], "counted from 1"),
        ([1, 4], "no column 4"),
        (["x"], "no column 'x'"),
        ([1, 1], "twice"),
    ],
)
def test_a_wrong_column_is_refused(saved, columns, cause):
    with pytest.raises(hd.InputError, match=cause):
        hd.read(saved("1 2 3\n4 5 6\n"), columns=columns)
