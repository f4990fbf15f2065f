"""Files that claim or unpack to far more than they hold are refused, in little memory."""

import gzip
import io
import subprocess
import sys

import numpy as np
import pytest

READ_UNDER_A_CAP = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))
import hyperdeg as hd
for path in sys.argv[1:]:
    try:
        print(hd.read(path))
    except hd.InputError as error:
        print(error)
"""


def npy_header(shape, by_column=False):
    file = io.BytesIO()
    np.lib.format.write_array_header_1_0(file, {"descr": "<u4", "fortran_order": by_column, "shape": shape})
    return file.getvalue() + bytes(12)


def bomb(start, unit):
    """8 GB in about 8 MB."""
    return gzip.compress(start) + gzip.compress(unit * (2**24 // len(unit))) * 512


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_claims_bombs_and_deep_nesting_are_refused_under_a_2_gb_cap(tmp_path):
    deep = b"[" * 10**6
    cases = {
        "claim.hgr": (b"1000000000000 4000000000\n1 2\n", "promises 1000000000000 edges"),
        "claim.npy": (npy_header((10**12, 3)), "promises 1000000000000 edges"),
        "claim.npy.gz": (gzip.compress(npy_header((10**12, 3))), "promises 1000000000000 edges"),
        "columns.npy.gz": (gzip.compress(npy_header((10**12, 3), True)), "promises 1000000000000 edges"),
        "wide.npy.gz": (gzip.compress(npy_header((1, 4 * 10**9))), "of memory"),
        "x-nverts.txt": (b"1000000000000\n", "size 1000000000000"),
        "x-simplices.txt": (b"1\n", "size 1000000000000"),
        "lines.txt.gz": (bomb(b"", b"1 2\n"), "bomb"),
        "line.hgr.gz": (bomb(b"1 1\n", b"1 "), "bomb"),
        "spaces.json.gz": (bomb(b"{", b" "), "bomb"),
        "metadata.json": (b'{"incidences": [], "metadata": {"a": ' + deep, "nesting is over"),
        "attrs.json": (b'{"incidences": [{"attrs": ' + b'{"a":' * 10**6, "nesting is over"),
        "id.json": (b'{"incidences": [{"node": ' + deep, "expected an id"),
        "lists.json": (deep, "nested too deeply"),
    }
    for name, (content, _) in cases.items():
        (tmp_path / name).write_bytes(content)
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts" / "_manifest.json").write_bytes(deep)
    cases["parts"] = (None, "nested too deeply")

    command = [sys.executable, "-c", READ_UNDER_A_CAP, *cases]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")
    for line, (_, cause) in zip(result.stdout.splitlines(), cases.values(), strict=True):
        assert cause in line
