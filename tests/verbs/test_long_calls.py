"""Long calls report progress, release the GIL, and end on Ctrl-C."""

import multiprocessing
import os
import signal
import threading

import numpy as np
import pytest

import hyperdeg as hd

# Minutes of work, unless it is interrupted.
ENDLESS = hd.Degrees.regular(4 * 10**9, 300)


def test_progress_rises_to_the_number_of_edges():
    calls = []
    hd.generate(hd.Degrees.regular(300_000, 30), 3, progress=lambda *call: calls.append(call))
    assert calls == sorted(calls) and calls[-1] == (3_000_000, 3_000_000)


def test_a_bar_shows_rate_and_time_left_on_standard_error(capsys):
    list(hd.stream(hd.Degrees.regular(3000, 30), 3, progress=True))
    out, err = capsys.readouterr()
    assert not out and "100%" in err and "edges/s" in err and "<00:00" in err


def test_an_error_in_the_progress_function_ends_the_call():
    with pytest.raises(ZeroDivisionError):
        hd.generate(hd.Degrees.regular(300_000, 30), 3, progress=lambda done, total: 1 / 0)


@pytest.mark.skipif(os.name != "posix", reason="sends itself a signal")
@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize(
    "work",
    [lambda s: s.shard(1, 2).num_edges, lambda s: sum(map(len, s))],
    ids=["in the core", "iterating"],
)
def test_ctrl_c_ends_the_work_and_its_threads(work, threads):
    stream, before = hd.stream(ENDLESS, 3, threads=threads), threading.active_count()
    # The timer can only fire if the GIL is free.
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        work(stream)
    timer.join()
    assert threading.active_count() <= before


def edges_in_child(seed):
    return hd.generate(hd.Degrees.regular(30_000, 30), 3, seed=seed, threads=2).edges


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_can_use_threads_again():
    expected = edges_in_child(1)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert np.array_equal(pool.apply_async(edges_in_child, (1,)).get(timeout=60), expected)
