"""The pictures show the right numbers, and the command saves them."""

import io
import sys

import numpy as np
import pytest
from click.testing import CliRunner
from support import run_cli

import hyperdeg as hd
from hyperdeg import plot
from hyperdeg._cli import cli
from hyperdeg.plot._families import rescaled


@pytest.fixture
def ax():
    return pytest.importorskip("matplotlib.figure").Figure().subplots()


def line(ax, label):
    (found,) = (line for line in ax.lines if line.get_label() == label)
    return found.get_xydata().tolist()


def test_degrees(ax):
    wanted = [1, 3, 0, 2, 2, 1]
    assert plot.degrees(hd.generate(wanted, k=3, seed=1), wanted, ax=ax) is ax
    assert line(ax, "wanted") == line(ax, "obtained") == [[1, 5], [2, 3], [3, 1]]
    assert ax.get_title().startswith("All 6")


def test_swapped_degrees_are_not_called_exact(ax):
    plot.degrees(hd.Hypergraph.from_edges([[0, 1], [0, 2]]), [1, 2, 1], ax=ax)
    assert line(ax, "wanted") == line(ax, "obtained")
    assert ax.get_title().endswith("than wanted: 2")


def test_boxes(ax):
    degrees = [7, 5, 4, 3, *[2] * 10]
    plot.boxes(degrees, 3, ax=ax)
    largest, others = ax.containers
    assert sorted(largest.datavalues) == [3, 4, 5, 7]
    assert (
        list(largest.datavalues + others.datavalues)
        == sorted(hd.paper.greedy_allocation(degrees, 4).sizes)[::-1]
    )
    assert line(ax, "σ/k = 13")[0][1] == 13


def test_bounds(ax):
    counts, calls = [12, 120, 1200], []
    plot.bounds(
        lambda n: [4] * n, 3, n=counts, samples=60, seed=1, ax=ax, progress=lambda *p: calls.append(p)
    )
    assert calls[-1] == (180, 180)
    # Theorem 1 for degree 4 and k=3, by hand: 1 − 2·4²·9·4/(2·4n).
    assert line(ax, "Theorem 1") == [[n, pytest.approx(max(0, 1 - 144 / n))] for n in counts]
    points, _, (bars,) = ax.containers[0]
    assert points.get_ydata()[0] < 0.8 < points.get_ydata()[2]
    for ((_, low), (_, high)), (_, bound) in zip(bars.get_segments(), line(ax, "Theorem 8"), strict=True):
        assert 0 <= low < high <= 1 + 1e-9 and bound <= high


def test_a_rescaled_sequence_keeps_its_shape():
    shape = hd.Degrees.from_counts({9: 1, 2: 3})
    assert rescaled(shape, 400, 3).counts == {9: 100, 2: 300}
    assert rescaled(shape, 8, 4).counts == {9: 2, 3: 2, 2: 4}


def test_each_star_reaches_exactly_its_vertices(ax):
    h = hd.Hypergraph.from_edges([[0, 1, 2], [2, 3], [4], [], [5, 6, 6]], num_vertices=8)
    plot.hypergraph(h, ax=ax)
    vertex_at = {text.get_position(): int(text.get_text()) for text in ax.texts}
    assert len(vertex_at) == 8 and np.isfinite(list(vertex_at)).all()
    tips = [[vertex_at[tuple(tip)] for tip in star.get_xydata()[1::2]] for star in ax.lines[::2]]
    assert tips == [edge.tolist() for edge in h]


def test_labels_are_not_mathematics(ax):
    labels = ["$x$", r"$\nonsense{$", "_a"]
    plot.hypergraph(hd.Hypergraph.from_edges([labels]), ax=ax)
    with pytest.importorskip("matplotlib").rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(picture := io.StringIO(), format="svg")
    assert all(f">{label}<" in picture.getvalue() for label in labels)


def test_bad_input(ax, monkeypatch):
    with pytest.raises(hd.InputError, match="600"):
        plot.hypergraph(hd.generate([3] * 999, k=3), ax=ax)
    with pytest.raises(hd.InputError, match="function"):
        plot.bounds([2] * 6, 3, ax=ax)
    with pytest.raises(hd.InputError, match="Axes"):
        plot.boxes([2] * 6, 3, ax=ax.figure)
    monkeypatch.setitem(sys.modules, "matplotlib.axes", None)
    with pytest.raises(hd.MissingExtraError, match=r"hyperdeg\[plot\]"):
        plot.boxes([2] * 6, 3)


@pytest.mark.parametrize(
    ("arguments", "start"),
    [
        ("degrees --regular 30 2 -k 3 --seed 1 -o out.png", b"\x89PNG"),
        ("degrees --regular 3 2 --hypergraph edges.txt -o out.pdf", b"%PDF"),
        ("boxes --power-law 100 2 1 20 -k 4 -o out.SVG", b"<?xml"),
        ("bounds --regular 9 2 -k 3 --max-vertices 30 --samples 5 --seed 1 -o out.svg", b"<?xml"),
        ("hypergraph edges.txt -o out.svg", b"<?xml"),
    ],
)
def test_the_command_gives_the_same_bytes_each_time(arguments, start, ax, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "edges.txt").write_text("0 1\n1 2\n0 2\n")
    pictures = []
    for _ in range(2):
        result = CliRunner().invoke(cli, ["plot", *arguments.split()], catch_exceptions=False)
        assert result.exit_code == 0, result.output
        pictures.append((tmp_path / arguments.split()[-1]).read_bytes())
    assert pictures[0].startswith(start) and pictures[0] == pictures[1]


@pytest.mark.parametrize(
    ("name", "status", "message"), [("out.txt", 2, ".png"), ("out.png", 1, "not divide")]
)
def test_a_failed_command_leaves_no_file(name, status, message, ax, tmp_path):
    result = run_cli("plot", "boxes", "--regular", 10, 2, "-k", 3, "-o", tmp_path / name)
    assert result.returncode == status and message in result.stderr
    assert not list(tmp_path.iterdir())


def test_the_degrees_of_a_hypergraph_alone(ax):
    plot.degrees([[0, 1], [0, 2]], ax=ax)
    assert line(ax, "obtained") == [[1, 3], [2, 1]] and ax.get_title() == "3 vertices, 2 edges"


def test_communities_lie_on_the_diagonal_largest_first(ax):
    edges = [[0, 2], [2, 4], [0, 4], [1, 3]]
    assert plot.communities(edges, ["$b$", "a", "$b$", "a", "$b$"], ax=ax) is ax
    # Of 8 contacts, two vertices of degree 2 expect 1/2, and two of degree 1 expect 1/8.
    expected = [[0, 2, 2, 0, 0], [2, 0, 2, 0, 0], [2, 2, 0, 0, 0], [0, 0, 0, 0, 8], [0, 0, 0, 8, 0]]
    assert ax.images[0].get_array().tolist() == expected
    assert [label.get_text() for label in ax.get_yticklabels()] == ["$b$", "a"]
    assert ax.get_title() == "2 communities, mixing 0 (majority)"


def test_many_communities_and_none(ax):
    h = hd.generate(hd.Degrees.regular(3000, 2), 2, seed=1)
    with pytest.raises(hd.InputError, match="no communities"):
        plot.communities(h, ax=ax)
    plot.communities(hd.Hypergraph.from_edges(h, communities=range(3000)), ax=ax)
    assert ax.get_title() == "3,000 communities, mixing 1 (majority)"


@pytest.mark.parametrize(
    "arguments", [["degrees", "--hypergraph", "e.txt"], ["communities", "e.txt", "--communities", "c.txt"]]
)
def test_pictures_of_a_file_for_print(arguments, tmp_path, monkeypatch):
    image = pytest.importorskip("matplotlib.image")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "e.txt").write_text("a b\nb c\nc d\n")
    (tmp_path / "c.txt").write_text("a 0\nb 0\nc 1\nd 1\n")
    for output in ("p.pdf", "p.png"):
        result = CliRunner().invoke(cli, ["plot", *arguments, "-o", output, "--dpi", "50"])
        assert result.exit_code == 0 and "4 vertices, 3 edges of size 2" in result.output
    pdf = (tmp_path / "p.pdf").read_bytes()
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf
    assert image.imread("p.png").shape[:2] == (210, 320)
