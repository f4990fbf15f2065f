"""Fuzz `hyperdeg.read`. Run it through formats.sh.

A finding is a panic, a hang, any error but InputError, or a result that breaks the promises of a Hypergraph.
"""

import io
import shutil
import sys
import warnings
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

import atheris
import numpy as np

PACKAGE = Path(find_spec("hyperdeg").origin).parent
MODULES = [path.relative_to(PACKAGE.parent).with_suffix("").parts for path in PACKAGE.rglob("*.py")]
UNRELATED = [".".join(parts).removesuffix(".__init__") for parts in MODULES if "_io" not in parts]

with atheris.instrument_imports(include=["hyperdeg"], exclude=UNRELATED):
    import hyperdeg as hd
    from hyperdeg._core import formats
    from hyperdeg._io.formats.dialect import Dialect
    from hyperdeg._model.job import Job

HEADED, SHAPES = (
    [v for v in vars(kind).values() if isinstance(v, kind)] for kind in (formats.Headed, formats.Shape)
)
FORCED = ("matrix", "incidences", "counts", "directed", "parts", "lfr")
TABLES = ("edge_list", "mtx", "alist", "konect", *FORCED)
MAIL = hd.Hypergraph.from_roles(tail=[["a"], ["b", "c,d"], []], head=[["b", "a"], ["e"], ["a"]])
TAGS = hd.Hypergraph.from_roles(user=[[0], [1]], tag=[[2, 3], [3, 4]], edge_weights=[2, 0.5])
PLAIN = hd.Hypergraph.from_edges([[0, 1, 2], [1, 2, 3], [0, 2, 4]])
LABELLED = hd.Hypergraph.from_edges([["a b", "=1+1", 'é"'], ["7", "a b"]])
SEEDS = {
    "directed": [b"1,2\t3\n4\t5,6,7\n", b'target;source\n"a,b";c # d\n'],
    "parts": [b'"","user","film"\n"1",14,14\n"2",7,NA\n', b"a\tisa\tb\n'=c\tisa\ta\n"],
    "tns": [b"# a\n1 4 7 2\n2 4 9 0.5\n"],
    "cnf": [b"c x\np cnf 3 2\n1 -2\n3 0 -1 0\n%\n0\n"],
    "gmt": [b's\thttp://x\tA\tB\nt\t\tB,0.5\t"C"\t\n'],
    "counts": [b'"","p","q","r"\n"a",0,12,0\nb,3,0,1.5\nc,0,0,7\n', b"0 3 0\n2 0 0\n0 0 5\n"],
    "konect": [b"% sym dynamic\n% 3 2 2\n1 2 +1 5\n2 1 -1 6\n2 3 1 4\n", b"% bip signed\n1 9 -1\n"],
    "lfr": [b"1\t2\n2\t1\n2\t3\n3\t2\n"],
    "foreign": [
        b"3 2\n1 1\n1\n2\n2\n1 2\n1\n1\n",
        b"e(a,b),\nf(b).\n",
        b"1 3:4:1 3\n",
        b"c\np htd 1 1\n1 1\n",
    ],
}


def written(h, format):
    file = io.BytesIO()
    hd.write(h, file, format=format)
    return file.getvalue()


def saved(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def seeds(target, scratch):
    if target == "core":
        texts = ("edge_list", "matrix", "incidences", "nets", "metis", "alist", "mtx", "json", "lists")
        return [seed for text in (*texts, *SEEDS) for seed in seeds(text, scratch)]
    if target in SEEDS:
        ours = {"directed": [MAIL], "parts": [TAGS], "tns": [TAGS]}.get(target, [])
        return [*SEEDS[target], *(written(h, target) for h in ours)]
    if target == "edge_list":
        ours = [written(h, format) for h in (PLAIN, LABELLED) for format in ("txt", "csv", "tsv")]
        marked = [b"# hyperdeg: 9 vertices\n1 2\n", b"# hyperdeg: numeric labels\n0 5\n"]
        tables = [b"Title\n,v0,v1\n0,1,2.0\n1,3,\n", b"sep=;\r\nsource;target\r\na;b # c\r\n"]
        tables += [
            b'"V1","V2","V3"\n"a","b",NA\n',
            b"a1,a2,weight\n#x,y,1\ny,z,0.5\n",
            b"# hyperdeg: integer labels\n-1 2\n",
        ]
        return [*ours, *marked, *tables, b"[1, 2]\n(3, 4e+00)\n", "1\t2\n".encode("utf-16")]
    if target == "matrix":
        named = [b"Title\nName;a;b;c\nAda;x;;x\nBen;1.0;0;1\n", b'"a" "b"\n"1" TRUE FALSE\n"2" 1 1\n']
        return [written(PLAIN, target), written(LABELLED, target), *named]
    if target == "incidences":
        konect = [b"% bip unweighted\n% 3 2 2\n1 9\n2 1\n1 1\n", b"% asym positive\n1 2 5 99\n2 3 1 99\n"]
        return [
            *(written(h, target) for h in (PLAIN, LABELLED, MAIL)),
            b"edge\tnode\tweight\ne\t1\t2\n",
            *konect,
        ]
    if target == "nets":
        weighted = [b"% c\n2 3 11\n5 1 2\n7 2 3 \n1\n1\n1\n", b"0 2 1 2 3 2\n5 0 1\n1 2\n3 4\n"]
        ours = [written(PLAIN, format) for format in ("hmetis", "patoh", "pace")]
        return [*ours, *weighted, b"c x\np ds 2 1\n1 2\n", b'"""a\n"""\n3 2\n1=1 2=0.5\n\n']
    if target == "metis":
        return [written([[0, 1], [1, 3], [0, 3]], target), b"% c\n2 1 111 2\n1 2 3 2 9\n1 2 3 1 9\n"]
    if target == "alist":
        return [written(PLAIN, target), b"2 2\n2 2\n1 2\n2 1\n1\n1 2\n1 2\n2\n"]
    if target == "mtx":
        kinds = [
            b"array real skew-symmetric\n3 3\n1\n0\n2.5\n",
            b"coordinate complex hermitian\n2 2 1\n2 1 1 0\n",
        ]
        return [written(PLAIN, target), *(b"%%MatrixMarket matrix " + kind for kind in kinds)]
    if target == "lists":
        xgi = b'{"node-data":{"1":{},"b":{}},"edge-data":{"0":{"weight":2}},"edge-dict":{"0":[1,"b"]}}'
        hypergraphx = (
            b'[{"hypergraph_type":"DirectedHypergraph"},{"type":"node","idx":1},'
            b'{"type":"edge","interaction":[[1],[2]],"metadata":{"weight":2}}]'
        )
        quoted = rb'["{\"type\":\"node\",\"name\":1}","{\"type\":\"edge\",\"name\":[1]}"]'
        lines = [b'{"nodes":[1,2],"weight":3}\n{"nodes":["a"]}\n', b"('a', 'b\\'\\xe9')\n{'c', -1}\n"]
        return [b"[[0,1],[2]]", b'[["a",1],[]]', xgi, hypergraphx, quoted, *lines]
    if target == "json":
        rich = (
            b'{"network-type":"directed","metadata":{"a":[1,{"b":null}]},"edges":[{"edge":"e","weight":2.5}],'
            b'"incidences":[{"edge":1,"node":2.0,"direction":"head","attrs":{"c":true}}]}'
        )
        return [*(written(h, "hif") for h in (PLAIN, LABELLED, TAGS)), rich, rich.replace(b"2.5", b"NaN")]
    if target == "simplices":
        return [b"2\n3\n|1\n2\n2\n3\n9\n", b"0\n1\n|7\n"]
    if target == "npy":
        arrays = [PLAIN.edges.astype(kind, order) for kind in ("<u4", ">i8", "f2") for order in "CF"]
        return [*map(saved, arrays), written(PLAIN, "npy.gz")]
    hd.write(
        hd.Hypergraph.from_edges(TAGS, labels=list("abcde"), vertex_weights=range(5)),
        scratch / "parts",
        parts=2,
    )
    return [(scratch / "parts" / "_manifest.json").read_bytes()]


def place(target, data, scratch):
    """Store ``data`` as the target's input, and return the path to read."""
    if target == "simplices":
        sizes, _, data = data.partition(b"|")
        (scratch / "x-nverts.txt").write_bytes(sizes)
    names = {
        "edge_list": ("x.txt", "x.csv", "x.tsv")[len(data) % 3],
        "nets": ("x.hgr", "x.patoh", "x.pace", "x.hgf")[len(data) % 4],
        "metis": "x.graph",
        "lists": "x.jsonl",
        "json": "x.json",
        "simplices": "x-simplices.txt",
        "npy": "x.npy",
        "manifest": "parts/_manifest.json",
    }
    path = scratch / names.get(target, f"x.{target}")
    path.write_bytes(data)
    return path.parent if target == "manifest" else path


def named_edges(h):
    return [sorted(str(v if h.labels is None else h.labels[v]) for v in edge) for edge in h]


def check(target, path):
    # Each table is read in turn as it is recognized, by force, and with some of its columns.
    forced = {"format": target} if target in FORCED else {}
    ways = [{}, forced, {**forced, "columns": [2, 1]}] if target in TABLES else [{}]
    try:
        h = hd.read(path, **ways[path.stat().st_size // 3 % len(ways)])
    except hd.InputError:
        return
    keys = h.members + (h.roles.astype(np.int64) << 32 if h.role_names else 0)
    assert h.offsets[-1] == len(keys) and all(
        (np.diff(edge.astype(np.int64)) >= 0).all() for edge in np.split(keys, h.offsets[1:])
    )
    assert not h.role_names or h.roles.max(initial=0) < len(h.role_names) == len(set(h.role_names))
    assert h.edge_weights is None or len(h.edge_weights) == len(h)
    assert h.vertex_weights is None or len(h.vertex_weights) == h.num_vertices
    if target in ("directed", "parts", "tns", "cnf") and h.role_names and h.num_vertices < 1 << 16:
        try:
            text = written(h, target)
        except hd.InputError:
            return
        back = hd.read(io.BytesIO(text))
        assert (back.roles.tolist(), back.sizes().tolist()) == (h.roles.tolist(), h.sizes().tolist())
    assert not len(h.members) or h.members.max() < h.num_vertices
    assert h.labels is None or len(set(h.labels)) == len(h.labels) == h.num_vertices
    if target not in ("edge_list", "json", "lists"):
        return
    # Whatever was read is written so that it reads back the same, or is refused.
    for format in ("txt", "csv") if h.labels is not None else ("txt",):
        try:
            text = written(h, format)
        except hd.InputError:
            continue
        assert named_edges(hd.read(io.BytesIO(text), format=format)) == named_edges(h)


def check_core(data):
    """Every parser in Rust, with no sniffer before it. That allows far more runs."""
    job, choice = Job(), len(data)
    readers = list(map(formats.Reader.headed, HEADED))
    with suppress(hd.InputError):  # It makes no edges.
        readers.pop(HEADED.index(formats.Headed.NUMBERS)).feed(data, job)
    for shape in SHAPES:
        columns, ids = [(), (1, 0)][choice // 3 % 2], [None, "text"][choice // 6 % 2]
        dialect = Dialect(
            shape, (None, ",", "\t")[choice % 3], columns=columns, ids=ids, width=3, roles=("a", "b")
        )
        readers.append(formats.Reader.table(dialect))
    for reader in readers:
        with suppress(hd.InputError):
            for rows in (reader.feed(data, job), reader.finish(job)):
                assert rows.offsets[-1] == len(rows.members)
                assert not rows.role_names or len(rows.roles) == len(rows.members)
    for parse, key in ((formats.parse_hif, "nodes"), (formats.parse_lists, "names")):
        with suppress(hd.InputError):
            parsed = parse(data, job)
            members, offsets, names = parsed.rows.members, parsed.rows.offsets, getattr(parsed, key)
            assert offsets[-1] == len(members) and members.max(initial=-1) < len(names)


def main():
    target, corpus = sys.argv[1], Path(sys.argv[2])
    warnings.simplefilter("ignore", hd.HyperdegWarning)
    scratch = corpus.with_suffix(".scratch")
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir(parents=True)
    corpus.mkdir(parents=True, exist_ok=True)
    for index, seed in enumerate(seeds(target, scratch)):
        (corpus / f"seed-{index}").write_bytes(seed)
    test = check_core if target == "core" else lambda data: check(target, place(target, data, scratch))
    atheris.Setup([sys.argv[0], *sys.argv[2:]], test)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
