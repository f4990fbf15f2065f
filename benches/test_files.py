"""Writing and reading files, against plain output of as many bytes and against NumPy."""

import os
import shutil
import subprocess
import sys
from collections import deque
from functools import cache

import numpy as np
import pytest

import hyperdeg as hd


def plain_write(path, nbytes):
    """Like hyperdeg's writers, it ends once the bytes are on the disk."""
    block = np.random.default_rng(0).integers(0, 256, 1 << 22, np.uint8).data
    with open(path, "wb") as file:
        for start in range(0, nbytes, len(block)):
            file.write(block[: nbytes - start])
        file.flush()
        os.fsync(file.fileno())


@pytest.fixture
def scratch(tmp_path):
    yield tmp_path
    shutil.rmtree(tmp_path)


@pytest.mark.parametrize("incidences", [90_000_000, pytest.param(4_500_000_000, marks=pytest.mark.large)])
def test_npy_costs_little_more_than_generating_and_a_plain_write(incidences, scratch, compare):
    nbytes, large = 4 * incidences, incidences > 2**32
    if shutil.disk_usage(scratch).free < 2.1 * nbytes:
        pytest.skip(f"needs {2.1 * nbytes / 1e9:.1f} GB free in {scratch}; set TMPDIR to a larger disk")
    degrees = hd.Degrees.regular(incidences // 30, 30)

    def generate_then_write():
        deque(hd.stream(degrees, 3, seed=7), maxlen=0)
        plain_write(scratch / "plain", nbytes)

    compare(
        f"σ = {incidences:.2g} to .npy, against generating and then a plain write",
        lambda: hd.write(hd.stream(degrees, 3, seed=7), scratch / "h.npy"),
        generate_then_write,
        at_most=1.5,
        rounds=1 if large else 3,
    )
    edges, s = np.load(scratch / "h.npy", mmap_mode="r"), hd.stream(degrees, 3, seed=7)
    last = s[len(s) - 1]
    assert edges.shape == (incidences // 3, 3) and len(last) and np.array_equal(edges[-len(last) :], last)


def test_writing_text_against_numpy(scratch, compare):
    h, path = hd.generate(hd.Degrees.regular(100_000, 30), 3, seed=7), scratch / "h.txt"
    compare(
        "writing an edge list of 10⁶ edges, against numpy.savetxt",
        lambda: hd.write(h, path),
        lambda: np.savetxt(scratch / "numpy.txt", h.edges, "%d"),
        speedup=5,
        rounds=3,
    )
    assert path.read_bytes() == (scratch / "numpy.txt").read_bytes()


def test_reading_text_against_numpy(scratch, compare):
    hd.write(hd.generate(hd.Degrees.regular(100_000, 30), 3, seed=7), path := scratch / "h.txt")
    compare(
        "reading an edge list of 10⁶ edges, against numpy.loadtxt",
        lambda: hd.read(path),
        lambda: np.loadtxt(path, np.uint32),
    )


def test_hmetis_costs_at_most_twice_npy_on_the_command_line(compare):
    def generate(format):
        arguments = ["generate", "--regular", "1e7", "30", "-k", "3", "--seed", "7", "--format", format]
        subprocess.run(
            [sys.executable, "-m", "hyperdeg", *arguments, "-o", os.devnull], capture_output=True, check=True
        )

    compare(
        "hyperdeg generate as hMETIS against .npy, to a null device, σ = 3e+08",
        lambda: generate("hmetis"),
        lambda: generate("npy"),
        at_most=2,
        rounds=3,
    )


@cache
def regular(incidences, k):
    return hd.generate(hd.Degrees.regular(incidences // 30 // 3 * 3, 30), k, seed=7)


def sample(format, incidences):
    """A hypergraph that the format can hold. A matrix has a cell for each of ``incidences``."""
    if format in ("matrix", "counts"):
        return hd.generate(hd.Degrees.regular(incidences // 1000, 3), 3 * incidences // 10**6, seed=7)
    if format in ("parts", "tns", "directed", "cnf"):
        third = hd.Degrees.regular(incidences // 90, 30)
        if format in ("parts", "tns"):
            return hd.generate(hd.Roles.parts(user=third, film=third, tag=third), (1, 1, 1), seed=7)
        degrees = (hd.Degrees.regular(incidences // 30, degree) for degree in (10, 20))
        names = ("tail", "head") if format == "directed" else ("positive", "negative")
        return hd.generate(hd.Roles(dict(zip(names, degrees, strict=True))), (1, 2), seed=7)
    h = regular(incidences, {"metis": 2, "gmt": 30, "genes": 30}.get(format, 3))
    genes = map("G{}".format, range(h.num_vertices))
    return hd.Hypergraph.from_edges(h, labels=genes) if format in ("gmt", "genes") else h


# The formats that are only read, from the text of one that is written.
MADE_FROM = {
    "counts": ("matrix", lambda text: text.replace(b"1", b"17")),
    "gmt": ("tsv", lambda text: b"".join(b"set%d\t\t%s" % pair for pair in enumerate(text.splitlines(True)))),
    "genes": ("tsv", bytes),
}


def operation(verb, format, incidences, scratch):
    """The call to time, and the bytes of its file. "genes" is an edge list with the labels of "gmt"."""
    h, path = sample(format, incidences), scratch / f"{format}-{incidences}"
    written, change = MADE_FROM.get(format, (format, None))
    (write := lambda: hd.write(h, path, format=written))()
    if change:
        if verb == "writing":
            pytest.skip(f"{format} is only read")
        path.write_bytes(change(path.read_bytes()))
    name = "tsv" if format == "genes" else format
    return write if verb == "writing" else lambda: hd.read(path, format=name), path.stat().st_size


each_verb = pytest.mark.parametrize("verb", ["reading", "writing"])
each_format = pytest.mark.parametrize(
    "format",
    [
        "patoh",
        "pace",
        "metis",
        "mtx",
        "alist",
        "matrix",
        "incidences",
        "directed",
        "parts",
        "tns",
        "cnf",
        "gmt",
        "counts",
    ],
)


@each_verb
@each_format
def test_a_text_format_costs_about_as_much_a_byte_as_an_edge_list(verb, format, scratch, compare):
    names = format, "genes" if format == "gmt" else "txt"
    (ours, size), (plain, plain_size) = (operation(verb, name, 10**7, scratch) for name in names)
    label = f"{verb} {format} against an edge list, a byte"
    compare(label, ours, plain, at_most=1.5, rounds=3, units=(size, plain_size))


@each_verb
@each_format
def test_a_text_format_takes_linear_time(verb, format, scratch, compare):
    (large, size), (small, small_size) = (operation(verb, format, 10**e, scratch) for e in (7, 6))
    label = f"{verb} {format} at 10⁷ against 10⁶, a byte"
    compare(label, large, small, at_most=1.5, rounds=3, units=(size, small_size))


def test_reading_konect_costs_about_as_much_a_byte_as_an_edge_list(scratch, compare):
    pa, csv = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.csv")
    plain, plain_size = operation("reading", "txt", 10**7, scratch)
    # As in KONECT's own files, the rows go vertex by vertex, so the edges must be gathered.
    members, path = sample("konect", 10**7).members, scratch / "out.h"
    order = np.argsort(members, kind="stable")
    with open(path, "wb") as file:
        file.write(b"% bip unweighted\n")
        rows = pa.table({"vertex": members[order] + 1, "edge": order // 3 + 1})
        csv.write_csv(rows, file, csv.WriteOptions(include_header=False, delimiter=" "))
    label, units = "reading konect against an edge list, a byte", (path.stat().st_size, plain_size)
    compare(label, lambda: hd.read(path), plain, at_most=1.5, rounds=3, units=units)
