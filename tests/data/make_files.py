"""Pin a release's files: ``python make_files.py``, with that release installed. Never write them again."""

import gzip
import hashlib
import json
import shutil
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import hyperdeg as hd

ROWS = [["ann", "bo", "cy"], ["cy", "007"], ["007", "é x", "ann", "bo"]]
LABELS, COMMUNITIES = ["ann", "bo", "cy", "007", "é x", "alone"], ["a", "a", "b", "b", "b", "c"]
FILES = [
    "txt",
    "csv",
    "tsv",
    "txt.gz",
    "parquet",
    "hmetis",
    "patoh",
    "pace",
    "mtx",
    "alist",
    "matrix",
    "incidences",
    "hif",
]
# Each is one chunk, and is begun as its empty shard 0 of 2, which keeps the samples small.
HALVES = {
    "boxes": "--regular 6000 9 -k 3 --format txt.gz",
    "shuffle": "--power-law 9000 2.5 2 50 --sizes 2:70%,3:30% --shuffle-vertices --format txt.gz",
    "planted": "--regular 60 4 -k 3 --communities 3 --mixing 0.2",
}


def arguments(name, folder):
    return ["generate", *HALVES[name].split(), "--seed", "7", "-o", f"{folder}/"]


def two_chunks():
    return hd.stream(hd.Degrees.regular(900, 74), 2, method="shuffle", seed=7, chunk_edges=1)


def digests(folder):
    """Of each part's text. The bytes of gzip are its library's."""
    parts = sorted(Path(folder).glob("part-*"))
    return [hashlib.sha256(gzip.decompress(part.read_bytes())).hexdigest() for part in parts]


if __name__ == "__main__":
    (root := Path(__file__).parent / f"files-{hd.__version__}").mkdir()
    warnings.simplefilter("ignore")
    h = hd.Hypergraph.from_edges(ROWS, labels=LABELS, communities=COMMUNITIES)
    for format in FILES:
        hd.write(h, root / f"as-{format}", format=format)
    hd.write(h, root / "folder", parts=2)
    hd.write_communities(h, root / "communities.csv")
    finished = {}
    for name in HALVES:
        command = [sys.executable, "-m", "hyperdeg"]
        subprocess.run([*command, *arguments(name, root / name), "--shard", "0/2"], check=True)
        with tempfile.TemporaryDirectory() as copy:
            shutil.copytree(root / name, copy, dirs_exist_ok=True)
            subprocess.run([*command, *arguments(name, copy)], check=True)
            finished[name] = name != "planted" and digests(copy)
    hd.write(two_chunks().shard(0, 2), root / "stream", format="txt.gz")
    with tempfile.TemporaryDirectory() as copy:
        hd.write(two_chunks(), copy, format="txt.gz", parts=2)
        finished["stream"] = digests(copy)
    (root / "finished.json").write_text(json.dumps(finished, indent=1) + "\n")
