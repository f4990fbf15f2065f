"""The examples in README.md and docs/ run, and their links lead somewhere.

A page's blocks run in order, in one empty folder and one namespace:

- ``python`` blocks are executed; with ``>>>`` prompts they are doctests.
- ``sh`` blocks go to bash command by command, but for those that install or build. A command that should
  fail ends with ``# exit 1``.
- ``<!-- not run: why -->`` on the line before a block skips it.
- ``<!-- needs: xgi -->`` there leaves it to ``make test-libraries``.
"""

import doctest
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import hyperdeg

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^(?:<!-- (not run|needs): (.+) -->\n+)?```(\w*)\n((?s:.*?))^```$", re.MULTILINE)
SETS_UP = re.compile(
    r"(\S*/)?(pip|pipx|uv|make|git|cargo|cd|source|\.|pytest|run|python3? -m (pip|venv|pytest))(\s|$)"
)


def commands(script):
    """Whole commands: a loop, a here-document or a continued line stays in one piece."""
    command = ""
    for line in script.splitlines(keepends=True):
        command += line
        parse = subprocess.run(["bash", "-n"], input=command, text=True, capture_output=True)
        if not parse.stderr and not line.endswith("\\\n"):
            yield command.strip()
            command = ""
    assert not command, f"unfinished command: {command}"


def run_shell(script, place):
    python = shlex.quote(sys.executable)
    prelude = f'set -eo pipefail; python() {{ {python} "$@"; }}; hyperdeg() {{ python -m hyperdeg "$@"; }}\n'
    environment = os.environ | {"PYTHONPATH": str(Path(hyperdeg.__file__).parents[1])}
    for command in commands(script):
        if command and not SETS_UP.match(command):
            wanted = re.search(r"# exit (\d+)", command)
            result = subprocess.run(
                ["bash", "-c", prelude + command], input="", text=True, capture_output=True, env=environment
            )
            assert result.returncode == int(wanted[1] if wanted else 0), (
                f"{place}: {command}\n{result.stderr}"
            )
            assert "Traceback" not in result.stderr


def run_python(code, namespace, name, line):
    if not code.startswith(">>>"):
        exec(compile("\n" * line + code, name, "exec"), namespace)
        return
    test = doctest.DocTestParser().get_doctest(code, {}, name, name, line)
    test.globs = namespace
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    assert not runner.run(test, clear_globs=False).failed, f"{name}:{line}: see the captured output"


def run_page(text, name, with_peers=False):
    namespace = {"__name__": "example"}
    for block in BLOCK.finditer(text):
        mark, detail, language, code = block.groups()
        if mark == "not run" or (mark == "needs" and not with_peers):
            continue
        if mark == "needs":
            pytest.importorskip(detail, reason=f"{detail} is installed by make test-libraries")
        line = text.count("\n", 0, block.start(4))
        if language in ("python", "pycon"):
            run_python(code, namespace, name, line)
        elif language in ("sh", "bash"):
            run_shell(code, f"{name}:{line}")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")


each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@each_page
def test_examples_run(page):
    run_page(page.read_text("utf-8"), str(page))


@pytest.mark.peers
@pytest.mark.parametrize(
    "page", [page for page in PAGES if "<!-- needs:" in page.read_text("utf-8")], ids=lambda page: page.name
)
def test_examples_with_other_libraries_run(page):
    run_page(page.read_text("utf-8"), str(page), with_peers=True)


@pytest.mark.parametrize(
    "text",
    [
        "```python\nassert 1 == 2\n```",
        "```python\n>>> 1 + 1\n3\n```",
        "```sh\ntrue\nfalse | cat\n```",
        "```sh\ntrue  # exit 1\n```",
        "```sh\nfor i in 1; do\n  hyperdeg nonsense\ndone\n```",
    ],
)
def test_a_wrong_example_fails(text):
    with pytest.raises(AssertionError):
        run_page(text, "page")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text("utf-8")))
    for path, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), f"{page.name} links to {path}"
        assert not anchor or anchor in anchors(target), f"{page.name} links to {path}#{anchor}"


@each_page
def test_make_targets_exist(page):
    targets = set(re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text(), re.MULTILINE))
    text = page.read_text("utf-8")
    code = "\n".join([*(block[4] for block in BLOCK.finditer(text)), *re.findall(r"`(make [^`\n]*)`", text)])
    assert set(re.findall(r"^make ([a-z][\w-]*)", code, re.MULTILINE)) <= targets
