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
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, TypeAlias, TypeVar

_T = TypeVar("_T")

_POLL_SECONDS = 0.05
_MAX_ENTRIES_IN_THREAD = 3000

# The child finds NumPy and highspy where the parent does. It is isolated, and takes no relative path, so
# that no file in the working directory can stand in for a module.
_CHILD = "import runpy, sys; sys.path += sys.argv[3:]; runpy.run_path(sys.argv[1], run_name='__main__')"

Program: TypeAlias = tuple[Any, ...]
"""The fields of the core's integer program, in the order in which `_solve` names them."""

Outcome: TypeAlias = tuple[str, list[float]]
"""HiGHS's status, such as "Optimal" or "Infeasible", and the value of each column."""


def solve(program: Program, seconds: float) -> Outcome:
    """The core's solver. Ctrl-C stops it, and so does the end of ``seconds``."""
    end = time.monotonic() + seconds
    if len(program[1]) <= _MAX_ENTRIES_IN_THREAD or not sys.executable or getattr(sys, "frozen", False):
        stopped = threading.Event()
        return _await(lambda: _solve(program, stopped.is_set), stopped.set, end)
    paths = [path for path in map(str, sys.path) if os.path.isabs(path) and path != os.getcwd()]
    command, pipe = [sys.executable, "-I", "-c", _CHILD, __file__, str(os.getpid()), *paths], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe) as child:
        output, errors = _await(lambda: child.communicate(pickle.dumps(program)), child.kill, end)
    if child.returncode:
        last_words = errors.decode(errors="replace").strip().rpartition("\n")[2]
        return f"exit status {child.returncode} {last_words}".strip(), []
    outcome: Outcome = pickle.loads(output)
    return outcome


def _await(work: Callable[[], _T], stop: Callable[[], object], end: float) -> _T:
    """The result of ``work``, run on another thread so that this one stays open to signals."""
    with ThreadPoolExecutor(1) as pool:
        try:
            future = pool.submit(work)
            while not wait([future], _POLL_SECONDS).done:
                if time.monotonic() > end:
                    stop()
        except BaseException:
            stop()
            raise
    return future.result()


def _solve(program: Program, should_stop: Callable[[], bool]) -> Outcome:
    import highspy
    import numpy as np

    starts, rows, values, upper, targets, seed, max_nodes, presolve = program
    # One thread, so that the answer does not depend on the number of cores.
    options = {
        "output_flag": False,
        "threads": 1,
        "random_seed": seed,
        "presolve": "choose" if presolve else "off",
    }
    solver = highspy.Highs()
    for name, value in (options if max_nodes is None else {**options, "mip_max_nodes": max_nodes}).items():
        solver.setOptionValue(name, value)
    zeros, whole = np.zeros(len(upper)), np.ones(len(upper), np.int32)
    shape = (len(upper), len(targets), len(rows))
    form = (int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0)
    solver.passModel(*shape, *form, zeros, zeros, upper, targets, targets, starts, rows, values, whole)
    solver.cbMipInterrupt.subscribe(lambda event: event.interrupt(should_stop()))
    solver.run()
    return solver.modelStatusToString(solver.getModelStatus()), list(solver.getSolution().col_value)


if __name__ == "__main__":
    import psutil

    # Windows keeps `getppid` after the parent's death, so the parent is watched by its number.
    parent = psutil.Process(int(sys.argv[2]))
    pickle.dump(_solve(pickle.load(sys.stdin.buffer), lambda: not parent.is_running()), sys.stdout.buffer)
