"""Under any cap on its address space, a command ends in a result or a clear error, and never by a signal."""

import os
import subprocess
import sys
from collections import Counter

import pytest
from capped import MB, outcome, run_capped

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit -v")

LAW, MIXED = "--power-law 2e6 2.5 3 3000", "--sizes 2:50%,3:30%,7:20%"
INPUTS = [
    f"{LAW} -k 3 -o k3.npy",
    f"{LAW} -k 2 -o k2.txt",
    f"{LAW} {MIXED} -o mixed.hgr",
    f"{LAW} {MIXED} --format incidences -o pairs.csv",
    f"--regular 5e5 6 {MIXED} -o small.hif",
    f"--regular 2e5 6 {MIXED} --communities 50 --mixing 0.1 -o local.hgr",
]
COMMANDS = [
    "check --regular 1e7 6 -k 3",
    f"check {LAW} {MIXED}",
    "check --regular 300 20000 -k 3",
    "check degrees.txt -k 3",
    f"generate {LAW} -k 3 -o out.txt",
    f"generate {LAW} {MIXED} --shuffle-vertices --in-memory -o out.hgr",
    f"generate {LAW} -k 3 --unbiased --steps 1e6 -o out.npy",
    f"generate {LAW} -k 3 -o out.alist",
    f"generate {LAW} -k 2 --format metis -o out.graph",
    f"generate {LAW} -k 3 -o out.parquet",
    f"generate {LAW} {MIXED} --communities 1.5,5000,50000 --mixing 0.3 -o out.hgr",
    "generate --power-law 1e6 2 2 300000 -k 2 -o out.npy",
    "generate degrees.txt -k 3 -o out.npy",
    "randomize k3.npy --steps 1e6 -o out.npy",
    "randomize mixed.hgr --simplify --steps 1e6 -o out.hgr",
    "randomize pairs.csv --input-format incidences --steps 1e6 -o out.txt",
    "randomize small.hif --steps 1e6 -o out.hif",
    f"verify k3.npy {LAW}",
    "verify k2.txt --like k2.txt",
    "verify mixed.hgr --like pairs.csv --like-format incidences --ids numbers",
    "enlarge local.hgr --times 20 -o out.hgr",
]
# More caps, as in: HYPERDEG_CAP_STEP=1.03 make bench ARGS="-k every_cap"
STEP = float(os.environ.get("HYPERDEG_CAP_STEP", 1.15))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("capped")
    for arguments in INPUTS:
        command = [sys.executable, "-m", "hyperdeg", "generate", "--seed", "1", *arguments.split()]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
    (folder / "degrees.txt").write_text("".join(f"{1 + i * 7 % 5}\n" for i in range(3_000_000)))
    return folder


@pytest.mark.parametrize("command", COMMANDS)
def test_every_cap_ends_in_a_result_or_a_clear_error(command, folder, record):
    """The room grows until the command has succeeded three times running."""
    room, outcomes = 8 * MB, {}
    while [*outcomes.values()][-3:] != ["result"] * 3 and room < 6000 * MB:
        outcomes[room // MB] = outcome(run_capped(room, f"{command} --threads 4", folder))
        room = max(room + 8 * MB, int(room * STEP))
    counts = Counter(outcomes.values())
    record(f"{command}: {counts['refused']} caps refused, {counts['result']} served, up to {room // MB} MB")
    assert {room: said for room, said in outcomes.items() if said not in ("result", "refused")} == {}
    assert counts["result"]
