"""The thin layer stays thin, and what loads on first use is still there to be seen."""

import ast
import json
import pydoc
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

import hyperdeg as hd

PACKAGE = Path(hd.__file__).parent

LOADED = """
import json, sys
import hyperdeg as hd
h = hd.generate({"a": 2, "b": 2, "c": 1, "d": 1}, k=3, seed=1)
hd.randomize(hd.generate(hd.Degrees.regular(60, 4), k=3, seed=1), seed=1)
files = {name: getattr(module, "__file__", None) for name, module in sys.modules.items()}
print(json.dumps(files))
"""


def test_generating_and_randomizing_load_only_the_thin_layer():
    files = json.loads(subprocess.run([sys.executable, "-c", LOADED], capture_output=True, check=True).stdout)
    ours = {name: Path(file) for name, file in files.items() if name.startswith("hyperdeg") and file}
    floors = {name.split(".")[1] for name in ours if "." in name}
    assert floors == {"_core", "_model", "_moved", "_verbs"}
    assert not files.keys() & {"click", "highspy", "matplotlib", "pandas", "pyarrow", "scipy", "tqdm"}
    lines = sum(len(file.read_bytes().splitlines()) for file in ours.values() if file.suffix == ".py")
    assert 1000 < lines <= 3500


def test_dir_and_help_show_every_name_before_it_is_used():
    program = "import hyperdeg; print(*dir(hyperdeg))"
    listed = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout.split()
    assert {"read", "verify", "to_xgi", "plot", "paper", *hd.__all__} <= set(listed)
    page = pydoc.render_doc(hd, renderer=pydoc.plaintext)
    assert all(text in page for text in ("read_degrees(", "to_xgi(", "class Verification", "class Stream"))


def test_type_checkers_see_the_names_that_run():
    tree = ast.parse((PACKAGE / "__init__.py").read_text("utf-8"))
    (block,) = (node.body for node in tree.body if isinstance(node, ast.If))
    seen = {"__package__": "hyperdeg"}
    exec(compile(ast.Module(block, []), "imports", "exec"), seen)
    public = {name: value for name, value in seen.items() if not name.startswith("_")}
    assert public == {name: getattr(hd, name) for name in hd.__all__ if name != "__version__"}


def test_an_unknown_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="has no attribute 'generat'"):
        _ = hd.generat


def test_the_command_line_declares_each_option_once():
    flags = Counter(
        word.value
        for file in (PACKAGE / "_cli").glob("*.py")
        for call in ast.walk(ast.parse(file.read_text("utf-8")))
        if isinstance(call, ast.Call) and "click.option" in map(ast.unparse, [call.func, *call.args[:1]])
        for word in call.args
        if isinstance(word, ast.Constant) and word.value.startswith("-")
    )
    assert flags["--seed"] and [flag for flag, count in flags.items() if count > 1] == []
