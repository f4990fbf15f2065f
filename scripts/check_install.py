"""Install hyperdeg three ways, each in a clean environment outside the checkout, and run the examples.

    python scripts/check_install.py [wheel] [sdist] [git]

The wheel and the sdist come from dist/ (``make dist``), and the git URL gives the last commit. Those two
are compiled in one cargo target folder, so the crates that hyperdeg depends on are compiled once.
"""

import argparse
import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
import tarfile
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
WAYS = ("wheel", "sdist", "git")

MAIN_JOB = """
import sys
from pathlib import Path

import hyperdeg as hd
import numpy as np

package = Path(hd.__file__).resolve().parent
assert package.is_relative_to(Path(sys.prefix).resolve()), package
assert (package / "py.typed").exists() and (package / "_core" / "__init__.pyi").exists()

degrees = np.asarray(hd.Degrees.power_law(100_000, 2.5, 2, 1000, k=3))
edges = hd.generate(degrees, k=3, seed=7).edges
assert np.array_equal(np.bincount(edges.ravel()), degrees)
assert (edges[:, 1:] > edges[:, :-1]).all() and len(np.unique(edges, axis=0)) == len(edges)
assert hd.decide([25, 20, 16, 15, 13, 11, 9, 8, 6], k=3).graphic
try:
    hd.to_xgi(edges)
except hd.MissingExtraError:
    pass
else:
    sys.exit("an optional package was installed with hyperdeg")
"""


def requirement(way: str) -> str:
    if way == "git":
        return f"git+{ROOT.as_uri()}"
    found = list((ROOT / "dist").glob("*-abi3-*.whl" if way == "wheel" else "*.tar.gz"))
    if len(found) != 1:
        sys.exit(f"dist/ holds {len(found)} files that could be the {way}; run make dist")
    return str(found[0])


def examples(readme: str) -> list[list[str]]:
    """The README's Python blocks as one program, then each of its shell commands that does not install."""
    blocks = re.findall(r"^```(\w*)\n(.*?)^```$", readme, re.MULTILINE | re.DOTALL)
    sessions = "\n".join(code for language, code in blocks if language == "python")
    program = "".join(example.source for example in doctest.DocTestParser().get_examples(sessions))
    script = "\n".join(code for language, code in blocks if language == "sh").replace("\\\n", "")
    commands = [shlex.split(line, comments=True) for line in script.splitlines()]
    commands = [words for words in commands if words and words[0] not in ("pip", "make", "git", "cd")]
    if not program or not commands:
        sys.exit("README.md has no Python example, or no command to run")
    if unknown := [words for words in commands if words[0] not in ("hyperdeg", "python")]:
        sys.exit(f"README.md has a command that needs a shell: {shlex.join(unknown[0])}")
    return [["python", "-c", program], *commands]


def check_contents(sdist: str) -> None:
    """An install compiles only the library, so it would not miss the crate's tests and examples."""
    with tarfile.open(sdist) as archive:
        packed = {name.partition("/")[2] for name in archive.getnames()}
    crate = [ROOT / "Cargo.lock", *ROOT.glob("src/**/*.rs"), *ROOT.glob("examples/*.rs")]
    if missing := {path.relative_to(ROOT).as_posix() for path in crate} - packed:
        sys.exit(f"the sdist lacks {', '.join(sorted(missing))}")


def check(way: str, folder: Path) -> None:
    venv.create(folder / "env", with_pip=True, symlinks=os.name != "nt")
    programs = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
    environment = {
        name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "PYO3"))
    }
    environment.setdefault("CARGO_TARGET_DIR", str(ROOT / "target" / "install"))
    # The examples print mathematical symbols, perhaps into a pipe.
    environment["PYTHONIOENCODING"] = "utf-8"
    options = ["--quiet", "--disable-pip-version-check", "--no-compile"]
    if way == "sdist":
        check_contents(requirement(way))
    if way == "wheel":
        # No compiler is within reach, and none of the dependencies may need one either.
        environment["PATH"] = str(programs)
        options += ["--only-binary", ":all:"]
        assert not shutil.which("cargo", path=environment["PATH"])

    def run(program: str, *arguments: str) -> None:
        subprocess.run([programs / program, *arguments], cwd=folder, env=environment, check=True)

    run("python", "-m", "pip", "install", *options, requirement(way))
    run("python", "-c", MAIN_JOB)
    for example in examples((ROOT / "README.md").read_text("utf-8")):
        run(*example)
    (folder / "degrees.csv").write_text("name,degree\nann,3\nbo,2\ncy,2\ndi,1\ned,1\n")
    run("hyperdeg", "generate", "degrees.csv", "-k", "3", "--seed", "7", "-o", "edges.txt")
    run("hyperdeg", "verify", "edges.txt", "--degrees", "degrees.csv")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("ways", nargs="*", metavar="WAY", help="wheel, sdist or git; by default all three")
    ways = parser.parse_args().ways or WAYS
    if not set(ways) <= set(WAYS):
        parser.error(f"choose from {', '.join(WAYS)}")
    for way in ways:
        with tempfile.TemporaryDirectory(prefix="hyperdeg-install-") as folder:
            try:
                check(way, Path(folder))
            except subprocess.CalledProcessError as error:
                sys.exit(f"{way}: failed with exit status {error.returncode}; see the output above")
        print(f"{way}: ok", flush=True)


if __name__ == "__main__":
    main()
