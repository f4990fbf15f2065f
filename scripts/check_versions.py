"""Test the versions that pyproject.toml declares, each set in an environment of its own.

    python scripts/check_versions.py [--only NAME ...] [-- PYTEST ARGUMENTS]

- oldest: the oldest Python, with every dependency and extra at its lower bound.
- newest: the newest Python among the classifiers, with the newest of the same packages.
- xgi, hypernetx, hypergraphx: the oldest Python, with that extra at its lower bounds. These libraries need
  newer packages than hyperdeg does, so they cannot join the first environment. Each runs only its own tests.

All borrow the extension that ``make build`` leaves in python/hyperdeg, which serves every Python.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

ROOT = Path(__file__).resolve().parents[1]
HOME = ROOT / ".venv-versions"
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
LIBRARIES = ("xgi", "hypernetx", "hypergraphx")
NAMES = ("oldest", "newest", *LIBRARIES)

OLDEST = PROJECT["requires-python"].removeprefix(">=")
NEWEST = "3." + max(re.findall(r"Python :: 3\.(\d+)", "\n".join(PROJECT["classifiers"])), key=int)

# The tests skip what they cannot import, so this has to fail first.
IMPORT_ALL = """
import importlib, importlib.metadata, platform, sys
for name in sys.argv[1:]:
    importlib.import_module(name)
print("Python", platform.python_version(), *(f"{n}=={importlib.metadata.version(n)}" for n in sys.argv[1:]))
"""


def run(*command: object) -> None:
    environment = os.environ | {"PYTHONPATH": str(ROOT / "python"), "UV_PYTHON_DOWNLOADS": "never"}
    subprocess.run(list(map(str, command)), cwd=ROOT, env=environment, check=True)


def lowest(requirement: str) -> str:
    if not re.fullmatch(r"[\w\[\],-]+>=[\d.]+", requirement):
        sys.exit(f"pyproject.toml has {requirement!r}; write it as name>=version, so that it can be tested")
    return requirement.replace(">=", "==")


def interpreter(version: str) -> str:
    """That Python from the PATH, or else from conda-forge."""
    name, prefix = f"python{version}", HOME / f"python{version}"
    for found in (shutil.which(name), shutil.which(name, path=prefix / "bin")):
        # A version manager may have a stub of this name that does not run.
        if found and subprocess.run([found, "-V"], capture_output=True).returncode == 0:
            return found
    if not shutil.which("micromamba"):
        sys.exit(f"put {name} on the PATH, or micromamba, which then fetches it")
    run("micromamba", "create", "-y", "-p", prefix, "-c", "conda-forge", f"python={version}")
    return str(prefix / "bin" / name)


def check(name: str, arguments: list[str]) -> None:
    if name in LIBRARIES:
        tested, group, others = EXTRAS[name], "pytest", PROJECT["dependencies"]
        arguments = [
            "tests/interop/test_libraries.py",
            "tests/io/test_peer_files.py",
            "-m",
            "peers",
            "-k",
            name,
        ]
    else:
        extras = [line for extra, lines in EXTRAS.items() if extra not in LIBRARIES for line in lines]
        tested, group, others = PROJECT["dependencies"] + extras, "test", []
    wanted = tested if name == "newest" else map(lowest, tested)
    uv, python = (sys.executable, "-m", "uv", "--quiet"), HOME / name / "bin" / "python"
    run(*uv, "venv", "--clear", "--python", interpreter(NEWEST if name == "newest" else OLDEST), HOME / name)
    run(*uv, "pip", "install", "--python", python, "--only-binary=:all:", "--group", group, *wanted, *others)
    run(python, "-c", IMPORT_ALL, *(re.split(r"[\[>]", requirement)[0] for requirement in tested))
    run(python, "-m", "pytest", "--quiet", *arguments)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--only", nargs="*", choices=NAMES, help="by default all")
    parser.add_argument("arguments", nargs="*", help="for pytest, in oldest and newest")
    options, failed = parser.parse_args(), []
    for name in options.only or NAMES:
        print(f"== {name}", flush=True)
        try:
            check(name, options.arguments)
        except subprocess.CalledProcessError:
            failed.append(name)
    if failed:
        sys.exit(f"failed: {', '.join(failed)}; see the output above")


if __name__ == "__main__":
    main()
