"""hyperdeg beside other libraries, each in a process of its own. `report.py` presents the results."""

import json
import signal
import statistics
import subprocess
import sys
from functools import cache
from importlib import metadata

import pytest

import hyperdeg as hd

from . import contenders
from .contenders import CONTENDERS, TIME_OUT, WORKLOADS
from .report import RESULTS, duration, is_exact_and_simple, verdict

pytestmark = pytest.mark.peers


@cache
def measure(name, workload):
    """A row of the results. After a time-out, `seconds` is a lower bound and `faults` is None."""
    command = [sys.executable, contenders.__file__, name, workload]
    run = subprocess.run(command, capture_output=True, text=True, timeout=20 * TIME_OUT)
    assert run.returncode in (0, -signal.SIGALRM), run.stderr
    rounds = [json.loads(line) for line in run.stdout.splitlines() if line.startswith("{")]
    last = rounds[-1] if rounds else {"times": [TIME_OUT], "faults": None}
    package, call, _, _, random = CONTENDERS[name]
    return {
        "workload": WORKLOADS[workload].title,
        "package": package,
        "version": hd.__version__ if package == "hyperdeg" else metadata.version(package),
        "call": call,
        "random": random,
        "seconds": statistics.median(last["times"]),
        "rounds": len(last["times"]),
        "faults": last["faults"],
    }


@pytest.fixture(scope="module")
def results():
    rows = []
    yield rows
    RESULTS.parent.mkdir(exist_ok=True)
    RESULTS.write_text(json.dumps(rows, indent=1))


@pytest.mark.parametrize(
    ("workload", "name"),
    [(w, name) for w in WORKLOADS for name in CONTENDERS if w in CONTENDERS[name].workloads],
)
def test_contender(workload, name, results, record):
    results.append(row := measure(name, workload))
    record(f"{row['workload']}: {row['package']} {row['call']}: {duration(row)}, {verdict(row)}")
    assert row["package"] != "hyperdeg" or is_exact_and_simple(row)


def require_speedup(workload, peer, target, record):
    ratio = peer["seconds"] / measure("hyperdeg", workload)["seconds"]
    over = "over " * (peer["faults"] is None)
    record(
        f"{peer['workload']}: {over}{ratio:,.1f}x as fast as {peer['package']} {peer['call']} "
        f"(target: at least {target:,})"
    )
    assert ratio >= target


def test_against_xgi(record):
    require_speedup("k3-small", measure("xgi", "k3-small"), 1000, record)


@pytest.mark.parametrize("workload", contenders.GRAPHS)
@pytest.mark.parametrize("among", ["all peers", "random peers"])
def test_against_the_fastest_exact_and_simple_graph_generator(workload, among, record):
    rows = [
        measure(name, workload)
        for name, peer in CONTENDERS.items()
        if workload in peer.workloads and peer.package != "hyperdeg" and (peer.random or among == "all peers")
    ]
    # One that timed out might have been exact and simple, so it counts, with the time-out as its time.
    rivals = [row for row in rows if row["faults"] is None or is_exact_and_simple(row)]
    require_speedup(workload, min(rivals, key=lambda row: row["seconds"]), 10, record)
