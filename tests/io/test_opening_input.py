"""Text comes out the same however its bytes arrive, and wherever they are cut into pieces."""

import gzip
import io
import sys

import pytest

import hyperdeg as hd
from hyperdeg._io.text import opened

TEXT = "ann,3\r\nZoë,1\r東京 🗼,2\n\nlast"


class Trickle(io.BytesIO):
    """A pipe that gives three bytes at a time."""

    def read(self, size):
        return super().read(min(size, 3))


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_pieces_end_with_whole_lines(encoding, pack):
    for size in range(1, 12):
        with opened(Trickle(pack(TEXT.encode(encoding)))) as file:
            pieces = [piece.decode() for piece in file.whole_lines(size)]
        assert [line for piece in pieces for line in piece.splitlines(True)] == TEXT.splitlines(True)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("é\n\n".encode() + b"\xff\n", "line 3.*not utf-8"),
        ("a\nb".encode("utf-16")[:-1], "line 2.*not utf-16"),
        (b"ann,3\nbo,2\ncy,\0\0\n", "line 3.*zero byte"),
    ],
)
def test_damage_in_a_later_piece_has_its_line(data, message):
    with pytest.raises(hd.InputError, match=message), opened(io.BytesIO(data)) as file:
        list(file.pieces(4))


def test_standard_input_is_read_and_left_open(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(b"2 1 1"))))
    assert hd.read_degrees("-").tolist() == [2, 1, 1]
    assert not sys.stdin.closed
