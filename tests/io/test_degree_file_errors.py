"""An ambiguous or broken degree file is refused with its place and the way out."""

import gzip
import io
import subprocess
import sys
import zipfile

import numpy as np
import pytest

import hyperdeg as hd


def read(content, **options):
    result = hd.read_degrees(io.BytesIO(content.encode() if isinstance(content, str) else content), **options)
    return result.tolist() if isinstance(result, np.ndarray) else result


@pytest.mark.parametrize(
    ("text", "message", "options", "wanted"),
    [
        ("1,3\n2,4", "line 1.*column=", {"column": 2}, {"1": 3, "2": 4}),
        ("0 3\n1 4", "line 1.*column=", {"column": 2, "label_column": 0}, [3, 4]),
        ("a,b\n1,3\n2,4", "line 2.*column=", {"column": "B"}, {"1": 3, "2": 4}),
        ("name,in_degree,out_degree\nann,1,2", "column=", {"column": "out_degree"}, {"ann": 2}),
        ("5\n1,000\n3", "line 2.*'1,000'.*thousands=", {"thousands": ","}, [5, 1000, 3]),
        ("1,000\n2,000", "line 1.*thousands=", {"thousands": "none"}, [1, 2]),
        ("degree\n1,200\n2,500", "line 2.*thousands=", {"thousands": ","}, [1200, 2500]),
        ("5\n1.000\n3", "line 2.*thousands=", {"thousands": "."}, [5, 1000, 3]),
        ("5\n1\xa0000\n3", "line 2.*thousands=", {"thousands": "space"}, [5, 1000, 3]),
        ('ann,"1,000"\nbo,2', "line 1.*thousands=", {"thousands": ","}, {"ann": 1000, "bo": 2}),
        ("1,200", "line 1.*delimiter=", {"delimiter": ","}, [1, 200]),
        ("5,1,000,3", "line 1.*delimiter=", {"delimiter": ","}, [5, 1, 0, 3]),
        ("5, 1,200, 3", "line 1.*delimiter=", {"delimiter": ","}, [5, 1, 200, 3]),
        ("a,1\nb,2\n\na,3", "line 4.*'a'.*line 1.*repeated=", {"repeated": "sum"}, {"a": 4, "b": 2}),
        ("a,1\na,3", "repeated=", {"repeated": "first"}, {"a": 1}),
        ('{"a": 1, "a": 3}', "item 2.*repeated=", {"repeated": "last"}, {"a": 3}),
        ('"a\nb",1\nc,\nd,2', "line 3.*missing=", {"missing": "zero"}, {"a\nb": 1, "c": 0, "d": 2}),
        ("a,\nb,1\nc,2", "line 1.*missing=", {"missing": "skip"}, {"b": 1, "c": 2}),
        ("who,papers\na,\nb,1", "line 2.*missing=", {"missing": "skip"}, {"b": 1}),
        ("a 1\nb\nc 2", "line 2.*missing=", {"missing": "skip"}, {"a": 1, "c": 2}),
        ("NA\n1\n2", "line 1.*missing=", {"missing": "zero"}, [0, 1, 2]),
        ("1\n#N/A\n2", "line 2.*missing=", {"missing": "zero"}, [1, 0, 2]),
        ('degree\n1\n""\n2', "line 3.*missing=", {"missing": "zero"}, [1, 0, 2]),
        ("1,,2", "line 1, field 2.*missing=", {"missing": "zero"}, [1, 0, 2]),
        (",1,2", "line 1, field 1.*missing=", {"missing": "zero"}, [0, 1, 2]),
        ("[1, null]", "item 2.*missing=", {"missing": "skip"}, [1]),
        ("a,1\n,2", "line 2.*label_column=", {"label_column": 0}, [1, 2]),
        ("a,x,1\nb,y,2", "line 1.*label_column=", {"label_column": 2}, {"x": 1, "y": 2}),
        ("name,0\na,1", "line 1.*header=True", {"header": True}, {"a": 1}),
        ("name,0\na,1", "line 1.*header=False", {"header": False}, {"name": 0, "a": 1}),
        ("a,1\n#b,2", "line 2.*comment=", {"comment": "#"}, {"a": 1}),
        ("#a,1\n#b,2", "line 1.*comment=", {"comment": "none"}, {"#a": 1, "#b": 2}),
    ],
)
def test_the_option_named_settles_it(text, message, options, wanted):
    with pytest.raises(hd.InputError, match=message):
        read(text)
    assert read(text, **options) == wanted


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no degrees"),
        ("# nothing\n\n", "no degrees"),
        ("name,degree\n", "no degrees"),
        ("1\n-2", "line 2.*'-2'"),
        ("1\n2.5", "line 2.*'2.5'"),
        ("1\n2.0000000000000000001", "line 2"),
        ("1\n9007199254740993", "line 2"),
        ("1\n1e9999", "line 2"),
        ("1\n" + "9" * 5000, "line 2"),
        ("3x\n1\n2", "line 1.*'3x'"),
        ("inf\n1\n2", "line 1.*'inf'"),
        ("a,3x\nb,1\nc,2", "line 1.*'3x'"),
        ("a,#DIV/0!\nb,1\nc,2", "line 1.*DIV"),
        ("1\n2\ntwo", "line 3.*'two'"),
        ("1\n2 %\n3", "line 2"),
        ("a,1,000\nb,2\nc,3", "line 1.*3 fields"),
        ("name,degree\na,1,000\nb,2,000", "line 2.*3 fields"),
        ("name degree\nAnn Lee 3\nBo Ek 2", "line 2.*quotes"),
        ("1 2 3\n4 5 6\n7", r"line 1.*\[ \]"),
        ('1,a\n2,"b\n3,c', "line 2.*quote"),
        ("[1, 2", "line 1.*never closed"),
        ('{"a": 1,\n"b": 2', "line 1.*never closed"),
        ("[1,, 2]", "missing"),
        ("[5, 1,200, 3]", '"1,200"'),
        ("[1, true]", "item 2"),
        ("[1, [2]]", "item 2"),
        ('{"a": 1, "b": [2, 3]}', "'b'"),
        ("[1 2 ... 3]", "shortened"),
        ("[2] * 6 + [1]", "item 2"),
        ("range(5)", "not run"),
        ("/**/" * 99 + "!", "not a number"),
        ("[1] " + "#" * 999 + "\n!", "line 1"),
        ("[" * 100_000, "nested"),
        ('{"a":' * 500 + "1" + "}" * 500, "nested"),
        (b"1\n\x00\x00\x02\xff" * 9, "zero byte"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", r"\.xlsx"),
        (b"PAR1\x15\x04\x15", "Parquet"),
        (b"PK\x03\x04broken", "damaged"),
        (b"\x93NUMPY\x01\x00\x04\x00{{{{", "damaged"),
        (gzip.compress(b"1\n" * 99, mtime=0)[:-9], "truncated"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_broken_files(content, message):
    with pytest.raises(hd.InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("text", "message", "wanted"),
    [
        ("a,1\nb,2\nTotal,3", "line 3.*sum", {"a": 1, "b": 2}),
        ("Year,2024\nname,degree\na,1\nb,2", "line 1.*above the header", {"a": 1, "b": 2}),
        ("a,about 3\nb,1\nc,2", "line 1.*heading", {"b": 1, "c": 2}),
        ("Club\na,1\nb,2", "line 1.*title", {"a": 1, "b": 2}),
        ("a,1\n# b,2\nc,3", "line 2.*comment=", {"a": 1, "c": 3}),
        ("1.000\n2.000\n3.000", "decimals.*thousands=", [1, 2, 3]),
    ],
)
def test_a_likely_reading_comes_with_a_warning(text, message, wanted):
    with pytest.warns(hd.HyperdegWarning, match=message):
        assert read(text) == wanted


@pytest.mark.parametrize(
    "options",
    [
        {"column": 0},
        {"column": 3},
        {"column": "x"},
        {"delimiter": "ab"},
        {"missing": 0},
        {"encoding": "zlib"},
    ],
    ids=str,
)
def test_bad_options(options):
    with pytest.raises(hd.InputError, match=next(iter(options))):
        read("a,1\nb,2", **options)


def test_sources_that_are_no_files(tmp_path):
    for source in (tmp_path, tmp_path / "absent", None, [1, 2]):
        with pytest.raises(hd.InputError):
            hd.read_degrees(source)


def test_pickles_are_not_loaded():
    np.save(buffer := io.BytesIO(), np.array([1, 2], object))
    with pytest.raises(hd.InputError, match="type object"):
        read(buffer.getvalue())


@pytest.mark.skipif(sys.platform != "linux", reason="sets RLIMIT_AS")
def test_huge_claims_are_refused_under_a_memory_cap(tmp_path):
    (tmp_path / "bomb.gz").write_bytes(gzip.compress(b"1\n" * 2**22) * 512)
    with open(tmp_path / "claim.npy", "wb") as file:
        np.lib.format.write_array_header_1_0(
            file, {"descr": "<i8", "fortran_order": False, "shape": (10**12,)}
        )
    (tmp_path / "deep.json").write_text("[" * 10**6 + "]" * 10**6)
    with zipfile.ZipFile(tmp_path / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", "")
        archive.filelist[0].file_size = 2**33
    script = """if True:
        import resource, sys, hyperdeg as hd
        resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
        for name in sys.argv[1:]:
            try:
                hd.read_degrees(name)
            except hd.InputError as error:
                print(error)
    """
    causes = {
        "bomb.gz": "bomb does",
        "claim.npy": "promises",
        "deep.json": "nested",
        "bomb.xlsx": "bomb does",
    }
    command = [sys.executable, "-c", script, *(tmp_path / name for name in causes)]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    assert all(cause in line for cause, line in zip(causes.values(), lines, strict=True))
