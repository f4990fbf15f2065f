"""Running HiGHS so that it can be stopped at any moment.

HiGHS looks at interrupts and clocks only between phases, and on a large model one phase can take
minutes. So only a small model runs in a thread. A large one runs in a child process, which can be
killed. This file is also that child's script, and so imports nothing from the package.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypedDict, TypeVar

import numpy as np
from numpy.typing import NDArray

_T = TypeVar("_T")

_POLL_SECONDS = 0.05
_MAX_ENTRIES_IN_THREAD = 3000

# The child finds NumPy and highspy where the parent does, however the parent came by its path.
_CHILD = "import runpy, sys; sys.path[:] = sys.argv[2:]; runpy.run_path(sys.argv[1], run_name='__main__')"


class Model(TypedDict):
    """Whole numbers 0 ≤ x ≤ upper with A x = targets, where A is stored column by column."""

    starts: NDArray[np.int32]
    rows: NDArray[np.int32]
    values: NDArray[np.float64]
    upper: NDArray[np.float64]
    targets: NDArray[np.float64]
    options: dict[str, int | str]


Outcome = tuple[str, NDArray[np.float64]]
"""HiGHS's status, such as "Optimal" or "Infeasible", and x."""


def run(model: Model, poll: Callable[[], object]) -> Outcome:
    """Solve ``model``. An exception from ``poll``, or Ctrl-C, stops the solver and is raised here."""
    if len(model["rows"]) <= _MAX_ENTRIES_IN_THREAD or not sys.executable or getattr(sys, "frozen", False):
        stopped = threading.Event()
        return _await(lambda: _solve(model, stopped.is_set), stopped.set, poll)
    command = [sys.executable, "-c", _CHILD, __file__, *map(str, sys.path)]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe) as child:
        output, errors = _await(lambda: child.communicate(pickle.dumps(model)), child.kill, poll)
    if child.returncode:
        last_words = errors.decode(errors="replace").strip().rpartition("\n")[2]
        return f"exit status {child.returncode} {last_words}".strip(), np.zeros(0)
    outcome: Outcome = pickle.loads(output)
    return outcome


def _await(work: Callable[[], _T], stop: Callable[[], object], poll: Callable[[], object]) -> _T:
    """The result of ``work``, run on another thread so that this one stays open to signals."""
    with ThreadPoolExecutor(1) as pool:
        try:
            future = pool.submit(work)
            while not wait([future], _POLL_SECONDS).done:
                poll()
        except BaseException:
            stop()
            raise
    return future.result()


def _solve(model: Model, should_stop: Callable[[], bool]) -> Outcome:
    import highspy

    solver = highspy.Highs()
    # One thread, so that the answer does not depend on the number of cores.
    for name, value in {"output_flag": False, "threads": 1, **model["options"]}.items():
        solver.setOptionValue(name, value)
    columns, targets = len(model["upper"]), model["targets"]
    zeros, whole = np.zeros(columns), np.ones(columns, np.int32)
    shape = (columns, len(targets), len(model["rows"]))
    form = (int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0)
    matrix = (model["starts"], model["rows"], model["values"])
    solver.passModel(*shape, *form, zeros, zeros, model["upper"], targets, targets, *matrix, whole)
    solver.cbMipInterrupt.subscribe(lambda event: event.interrupt(should_stop()))
    solver.run()
    return solver.modelStatusToString(solver.getModelStatus()), np.array(solver.getSolution().col_value)


if __name__ == "__main__":
    parent = os.getppid()
    pickle.dump(_solve(pickle.load(sys.stdin.buffer), lambda: os.getppid() != parent), sys.stdout.buffer)
