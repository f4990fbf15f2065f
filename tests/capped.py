"""Running a command under a cap on its address space, as ``ulimit -v`` sets one."""

import os
import subprocess
import sys
from functools import cache

MB = 1 << 20
_ENVIRONMENT = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
_CAPPED = 'ulimit -c 0; ulimit -v "$0" && exec "$@"'


@cache
def bare_bytes():
    """The address space of a process that has loaded the command line and done nothing."""
    program = "import psutil, hyperdeg._cli.private; print(psutil.Process().memory_info().vms)"
    return int(subprocess.check_output([sys.executable, "-c", program], env=_ENVIRONMENT))


def run_capped(room, arguments, folder):
    """Run ``hyperdeg ARGUMENTS`` with ``room`` bytes more than it needs to start."""
    cap = (bare_bytes() + room) // 1024
    command = ["bash", "-c", _CAPPED, str(cap), sys.executable, "-m", "hyperdeg", *arguments.split()]
    return subprocess.run(command, capture_output=True, text=True, cwd=folder, env=_ENVIRONMENT, timeout=280)


def outcome(result):
    """ "result", "refused" for a clear error about memory, or else what went wrong."""
    said = result.stderr
    if result.returncode == 0:
        return "result"
    is_clear = "memory" in said and "Traceback" not in said and "internal error" not in said
    return (
        "refused"
        if result.returncode in (2, 3) and is_clear
        else f"status {result.returncode}: {said[-400:]}"
    )
