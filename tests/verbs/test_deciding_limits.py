"""`decide` where time or memory is short."""

import _thread
import signal
import threading
import time
from itertools import combinations_with_replacement
from math import comb

import numpy as np
import psutil
import pytest
from hypergraph_families import three_partition
from support import by_private_method, run_cli

import hyperdeg as hd

BILLION = 10**9


@pytest.fixture
def no_witnesses(monkeypatch):
    monkeypatch.setattr("hyperdeg._model.memory.available_memory", lambda: 1 << 30)


@pytest.mark.usefixtures("no_witnesses")
@pytest.mark.parametrize(
    ("counts", "k", "graphic", "words"),
    [
        ({6: 4 * BILLION}, 3, True, "Theorem 1"),
        ({1: 4 * BILLION}, 1, True, "k=1"),
        ({3 * BILLION: 1, 1: 3 * BILLION}, 2, True, "Erdős–Gallai"),
        ({3 * BILLION: 2, 1: 3 * BILLION}, 2, False, "Erdős–Gallai"),
        ({comb(10**5 - 1, 2) - 3 * i: 50_000 for i in (1, 2)}, 3, True, "take the complement"),
        ({10**6: 3 * 10**4, 3: BILLION}, 3, True, "pass an edge"),
        ({1: 4 * BILLION}, BILLION, True, "pass an edge"),
        ({2 * BILLION: 2, 2: BILLION}, 3, False, "the 2 largest degrees"),
        ({1: 4 * BILLION}, 3, False, "does not divide"),
    ],
)
def test_a_histogram_too_large_to_list(counts, k, graphic, words):
    answer = hd.decide(hd.Degrees.from_counts(counts), k)
    assert (answer.graphic, answer.witness) == (graphic, None)
    assert words in answer.reason


def blown_up_threshold(size):
    """The counts of degrees of all triples of positive weight, with ``size`` vertices of each weight."""
    weights = (-7, -2, 2, 5)
    totals = dict.fromkeys(weights, 0)
    for members in combinations_with_replacement(weights, 3):
        ways = np.prod([comb(size, members.count(weight)) for weight in weights], dtype=object)
        for weight in members:
            totals[weight] += ways * (sum(members) > 0)
    return [total // size for total in totals.values()]


@pytest.mark.usefixtures("no_witnesses")
def test_a_large_sequence_on_the_border_is_undecided_and_one_beyond_it_is_not_graphic():
    low, *middle, high = blown_up_threshold(2000)
    answer = hd.decide(hd.Degrees.from_counts(dict.fromkeys([low, *middle, high], 2000)), 3)
    assert answer.graphic is None and "memory" in answer.reason
    answer = hd.decide(hd.Degrees.from_counts(dict.fromkeys([low - 99, *middle, high + 99], 2000)), 3)
    assert answer.graphic is False and "weigh" in answer.reason


def test_a_yes_without_a_witness_is_never_wrong():
    rng = np.random.default_rng(5)
    cases = [(rng.integers(0, rng.integers(2, 22), rng.integers(5, 10)), k) for k in (3, 4, 5) * 1500]
    proved = [case for case in cases if (answer := hd.decide(*case, time_limit=0)) and not answer.witness]
    assert len(proved) > 200
    assert all(hd.decide(*case, time_limit=None).witness for case in proved)


def test_the_time_limit_ends_a_hard_search():
    answer = hd.decide(three_partition(210), 3, time_limit=0.2)
    assert (answer.graphic, answer.witness) == (None, None)
    assert "time limit of 0.2 s" in answer.reason


def test_the_time_limit_ends_the_box_route_and_the_bound_still_answers():
    answer = hd.decide(hd.Degrees.regular(10**7, 24), 3, time_limit=0, threads=1)
    assert (answer.graphic, answer.witness) == (True, None)
    assert "Theorem 1" in answer.reason and "time limit" in answer.reason


def test_graphs_are_decided_with_no_time_at_all():
    assert hd.decide([3, 3, 2, 2], 2, time_limit=0).graphic is True
    assert hd.decide([3, 3, 1, 1], 2, time_limit=0).graphic is False


def solve_a_hard_model(seconds):
    return by_private_method("solver", three_partition(90), 3, time_limit=seconds)


def test_the_time_limit_ends_the_solver_and_its_process():
    children = psutil.Process().children()
    assert solve_a_hard_model(2) == (None, "the time limit of 2 s was spent")
    assert psutil.Process().children() == children


def test_ctrl_c_ends_the_solver_and_its_process():
    children = psutil.Process().children()

    def interrupt():
        while psutil.Process().children() == children:
            time.sleep(0.01)
        time.sleep(0.2)
        _thread.interrupt_main()

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        solve_a_hard_model(600)
    assert psutil.Process().children() == children


def test_the_solver_does_not_start_a_model_too_large_for_memory(monkeypatch):
    monkeypatch.setattr("hyperdeg._model.memory.available_memory", lambda: 1 << 25)
    assert solve_a_hard_model(600) == (None, "90 vertices have too many possible edges for the exact solver")


def test_the_solvers_process_imports_nothing_from_the_working_directory(tmp_path, monkeypatch):
    for name in ("types", "pickle", "runpy", "numpy", "highspy"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit(9)")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend("")
    assert by_private_method("solver", [4] * 24, 3).num_edges == 32


MANY_DEGREES = hd.Degrees.from_counts(dict.fromkeys(range(1, 10_001), 10))


@pytest.mark.parametrize(
    "call",
    [
        lambda: hd.bounds(MANY_DEGREES, 10_001),
        lambda: hd.generate(MANY_DEGREES, 10_001),
        lambda: hd.Degrees.power_law(4 * 10**9, 1.2, 1, 10**7),
    ],
    ids=["bounds", "generate", "power_law"],
)
def test_long_set_ups_listen_for_ctrl_c(call):
    """A handler runs during the call only where the core asks for signals, which is what lets Ctrl-C in."""
    heard = []

    def handler(*_):
        heard.append(True)
        if len(heard) == 3:
            raise KeyboardInterrupt

    before = signal.signal(signal.SIGVTALRM, handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.02, 0.02)
    try:
        with pytest.raises(KeyboardInterrupt):
            call()
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def test_the_time_limit_ends_the_allocation_of_many_boxes():
    answer = hd.decide(MANY_DEGREES, 10_001, time_limit=0.1)
    assert answer.graphic is not False and answer.witness is None
    assert "pass an edge" in answer.reason or "time limit of 0.1 s" in answer.reason


def test_a_power_law_reaches_a_far_multiple_of_k():
    degrees = hd.Degrees.power_law(10, 2.5, 1, 10**6, k=10**6)
    assert degrees.total == 10**6 and len(degrees) == 10
    result = run_cli("generate", "--power-law", 10, 2.5, 1, 10**6, "-k", 10**6)
    assert result.returncode == 1 and "only 1000000/1000000 = 1 edge" in result.stderr


def test_a_stream_refuses_what_an_inequality_refutes():
    with pytest.raises(hd.NotGraphicError, match="2 largest degrees"):
        hd.stream(hd.Degrees.from_counts({10**9: 2, 3: 10**8, 1: 7 * 10**8}), 3)
