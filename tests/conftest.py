"""What every test may assume."""

import signal

import pytest

# A shell's background job starts with SIGINT ignored, and hands that down to every child. Tests send it.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def saved(tmp_path):
    """Writes text to a file, and gives its path."""

    def saved(content, name="h.txt"):
        (tmp_path / name).write_bytes(content.encode())
        return tmp_path / name

    return saved
