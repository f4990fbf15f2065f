"""Coverage-guided fuzzing of the degree reader: ``make fuzz-degree-files``.

Any bytes must give valid degrees or an InputError, quickly. Where the fast path answers, the general
reader must agree with it.
"""

import gzip
import io
import sys
import warnings
from pathlib import Path

import atheris
import numpy as np
import openpyxl

with atheris.instrument_imports(include=["hyperdeg"]):
    import hyperdeg as hd
    from hyperdeg._io.degree_files import read_sizes
    from hyperdeg._io.tables.table import plain_numbers

# The last byte of an input picks one of these; None reads sizes.
OPTIONS = [
    *[{}] * 10,
    {"column": 2},
    {"column": "degree", "label_column": 1},
    {"label_column": 0},
    {"header": True},
    {"header": False},
    {"delimiter": "space"},
    {"delimiter": "]", "comment": "^"},
    {"thousands": ",", "comment": "none"},
    {"repeated": "sum", "missing": "skip"},
    {"repeated": "first", "missing": "zero", "sheet": 1},
    {"encoding": "shift_jis"},
    None,
]
TEXTS = [
    "# top\ndegree\n3\n12\r\n0\n",
    "3.000000000000000000e+00\n1.0\n",
    'Title,\n\n,name,degree\n0,"a ""b""",3 # hub\n1,#c,"1,000"\n2,Total,NA\n',
    "sep=;\nsize;count\n2;3,0\n3;1\n",
    '"x"\n"1" 3\n"2" 4\n',
    "name\tann\tbo\ndegree\t1\t2\n",
    "/* a */ // b\n(1, 2) ## c\n",
    "[1] 3 2\n[3] 1\n",
    "d = array([3, np.int64(2), 1e1], dtype=int) // end",
    "Counter({'a\\n': 3, (1, 2): 2})",
    '{"labels": ["a", "b"], "degrees": [1, null], "sizes": {"2": 1}}',
    '{"columns": ["degree"], "index": ["a"], "data": [[1]]}',
    '{"name": {"0": "a"}, "degree": {"0": 1}}',
    '{"a": {"degree": 1}, "b": {"degree": 2}}',
    '[{"node": "a", "degree": 1}, {"node": "b", "degree": 2}]',
    "[('a', 1), ('b', 2)]",
]


def seeds():
    yield from map(str.encode, TEXTS)
    yield from ("Zoë,1\nbo,2".encode(encoding) for encoding in ("utf-16", "cp1252", "utf-8-sig"))
    yield gzip.compress(b"1\n2\n")
    for array in (np.arange(3), np.ones((2, 2)), np.array([("a", 1)], [("name", "U1"), ("degree", "u1")])):
        np.save(buffer := io.BytesIO(), array)
        yield buffer.getvalue()
    book = openpyxl.Workbook()
    book.active.append(["a", 1])
    book.save(buffer := io.BytesIO())
    yield buffer.getvalue()


def check(data):
    content, options = data[:-1], OPTIONS[sum(data[-1:]) % len(OPTIONS)]
    fast = plain_numbers(content) if content.isascii() and b"\0" not in content else None
    if fast is not None:
        assert fast.tolist() == hd.read_degrees(io.BytesIO(content), missing="zero", comment="#").tolist()
    try:
        if options is None:
            read_sizes(io.BytesIO(content))
            return
        degrees = hd.read_degrees(io.BytesIO(content), **options)
    except hd.InputError as error:
        assert len(str(error)) < 2000
        return
    if isinstance(degrees, dict):
        assert all(type(label) is str and type(d) is int and d >= 0 for label, d in degrees.items())
    elif not isinstance(degrees, hd.Degrees):
        assert degrees.dtype == np.int64 and degrees.ndim == 1 and (degrees >= 0).all()


def main():
    corpus, artifacts = (Path(__file__).parent / name / "degree_files" for name in ("corpus", "artifacts"))
    for folder in (corpus, artifacts):
        folder.mkdir(parents=True, exist_ok=True)
    for i, seed in enumerate(seeds()):
        (corpus / f"seed-{i}").write_bytes(seed + b"\0")
    warnings.simplefilter("ignore", hd.HyperdegWarning)
    defaults = ["-timeout=20", "-max_len=6000", f"-artifact_prefix={artifacts}/"]
    atheris.Setup([sys.argv[0], *defaults, *sys.argv[1:], str(corpus)], check)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
