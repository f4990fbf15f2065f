"""A degree file with two plausible readings is read rightly, or a message says so."""

import re

import pytest
from misreading import attempt
from support import data_path

import hyperdeg as hd


@pytest.mark.parametrize(("name", "vertices"), [("histogram-cnt.csv", 60), ("histogram-vertices.csv", 16)])
def test_a_histogram_is_known_by_other_headings(name, vertices):
    assert hd.read_degrees(data_path(f"faults/{name}")).num_vertices == vertices


def test_a_distribution_and_a_degree_in_words_are_pointed_out():
    with pytest.raises(hd.InputError, match="a distribution, not degrees"):
        hd.read_degrees(data_path("faults/histogram-probability.csv"))
    with pytest.warns(hd.HyperdegWarning, match="'ann', 'three'.*in digits"):
        hd.read_degrees(data_path("faults/word-degree.csv"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("degree,Anzahl\n1,30\n2,20\n", "head it count"),
        ("degree;Anteil\n1;0,75\n2;0,25\n", "distribution"),
        ("degree,share\n1,75%\n2,25%\n", "distribution"),
        ("P(k),degree\n0.7,1\n0.2,2\n", "distribution"),
        ("ann,drei\nbo,2\n", "read as a header"),
        ("3.000000000000000008e+00\n1.0\n", "not a whole number"),
        ("three\n2\n1\n", "read as a header"),
    ],
)
def test_other_degree_files_of_these_kinds_are_pointed_out(saved, content, cause):
    assert cause in attempt(saved(content, "d.csv"), hd.read_degrees)[1]


@pytest.mark.parametrize(
    "content",
    [
        "degree,count\n1,\n2,\n3,\n",
        "degree,count\n1\n2\n3\n",
        "degree count\n1\n2\n3\n",
        "degree\tcount\n1\t\n2\t\n3\t\n",
        "Degree;Frequency\n1;NA\n2;NA\n3;NA\n",
        "degree,count\n1,many\n2,some\n3,few\n",
        "degree,count\n1,#REF!\n2,#REF!\n3,#REF!\n",
        "count,degree\n,1\n,2\n,3\n",
        "degree,vertices\n1,\n2,\n3,\n",
        "degree,probability\n1,\n2,\n3,\n",
        ",degree,count\n0,1,\n1,2,\n2,3,\n",
        '{"degree": [1, 2, 3], "count": [null, null, null]}',
    ],
)
def test_a_histogram_without_its_counts_is_refused(saved, content):
    degrees, said = attempt(path := saved(content, "d.csv"), hd.read_degrees)
    assert degrees is None and "has no number" in said
    degrees, said = attempt(path, hd.read_degrees, column=int(re.search(r"column=(\d)", said)[1]))
    assert (said, degrees.tolist()) == ("", [1, 2, 3])


@pytest.mark.parametrize(
    "content",
    ["name,degree,count\nann,2,\nbo,1,\n", "degree,nodes\n2,ann\n1,bo\n", "No,degree\nann,2\nbo,1\n"],
)
def test_rows_with_labels_are_no_histogram(saved, content):
    assert attempt(saved(content, "d.csv"), hd.read_degrees) == ({"ann": 2, "bo": 1}, "")


def test_a_missing_count_is_called_a_count(saved):
    assert "line 3: the count is empty" in attempt(saved("degree,count\n1,4\n2,\n"), hd.read_degrees)[1]
