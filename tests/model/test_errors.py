"""An error carries its kind, place, value and argument as data."""

import copy
import pickle

import numpy as np
import pytest

import hyperdeg as hd
from hyperdeg._model.messages import Message, argument, given, place


def raised(call, *args, **options):
    with pytest.raises(hd.HyperdegError) as caught:
        call(*args, **options)
    return caught.value


def data(error):
    return type(error), error.place, error.value, error.argument


def test_a_check_in_python():
    error = raised(hd.generate, [2, -1, 2], k=3)
    assert data(error) == (hd.InputError, "the degree of vertex 1", -1, None)
    assert str(error).startswith("the degree of vertex 1 is -1; use a whole number")
    assert data(raised(hd.generate, [1] * 3, k=3, threads=0)) == (hd.InputError, None, 0, "threads")


def test_a_parser_in_the_core(saved):
    path = saved("2 3\n1 2\n2 x\n", "h.hgr")
    error = raised(hd.read, path, format="hmetis")
    assert data(error) == (hd.InputError, f"{path}, line 3", "x", None)
    assert str(error).startswith(f'{path}, line 3: "x" ')


def test_a_warning(saved):
    path = saved("a b\nb c\n#a c\nc d\n")
    with pytest.warns(hd.HyperdegWarning) as caught:
        hd.read(path)
    assert caught[0].message.argument == "comment" and 'comment="none"' in str(caught[0].message)


@pytest.mark.parametrize(
    "call",
    [
        lambda: hd.generate(hd.Degrees.regular(3 * 10**9, 10**5), k=3),
        lambda: hd.generate(range(10**15), k=3),
    ],
    ids=["core", "python"],
)
def test_too_little_memory_is_a_memory_error_and_still_an_input_error(call):
    error = raised(call)
    assert isinstance(error, MemoryError) and isinstance(error, hd.InputError)
    assert type(error) is hd.OutOfMemoryError and "of memory" in str(error)


@pytest.mark.parametrize("kind", [hd.InputError, hd.FileError, hd.OutOfMemoryError, hd.MissingExtraError])
def test_the_data_reaches_another_process(kind):
    error = kind(f"{place('line 2')}: {given(np.int8(7))} is odd; pass {argument('ids', 'text')}")
    for twin in (error, copy.copy(error), pickle.loads(pickle.dumps(error))):
        assert data(twin) == (kind, "line 2", 7, "ids")
        assert str(twin) == f"{twin}" == twin.args[0] == 'line 2: 7 is odd; pass ids="text"'


def test_an_error_without_fields():
    for error in (hd.InputError(), hd.InputError("plain"), hd.FileError(2, "absent"), hd.InputError(7)):
        assert data(error)[1:] == (None, None, None)


@pytest.mark.parametrize("text", ["\ufdd0", "a\ufdd1b", "\ufdd0[1]\ufdd1", "\ud800", '"]'])
def test_any_text_survives(text):
    assert Message(f"<{text}>") == f"<{text}>"
    assert Message(f"<{place(text)}>") == f"<{text}>"
    assert hd.InputError(given(text)).value == text


@pytest.mark.parametrize(
    "value",
    [lambda: 0, 10**5000, np.longdouble(1), 1j, {(1, 2): 3}, "x" * 10**6],
    ids=lambda value: type(value).__name__,
)
def test_any_value_can_be_named_and_pickled(value):
    error = pickle.loads(pickle.dumps(hd.InputError(f"{given(value)} {argument('x', value)}")))
    assert len(pickle.dumps(error)) < 1000 and error.argument == "x"
