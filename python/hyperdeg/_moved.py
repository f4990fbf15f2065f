"""Pickles of earlier releases name their classes by modules that have since moved."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

_VALUES = ("decision", "degrees", "errors", "hypergraph", "report", "sequence", "sizes")
_MOVED = {f"_{name}": f"_model.{name}" for name in _VALUES}
_MOVED |= {f"_{name}": f"_verbs.{name}" for name in ("bounds", "planting", "request")}
_MOVED |= dict.fromkeys(("_chunks", "_stream"), "_verbs.earlier")
_MOVED |= {"_verification": "_verify", "_verification.result": "_verify.result"}


class MovedModules:
    """The import system's last resort: an old name stands for today's module, which loads only then."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        return ModuleSpec(name, self) if package == "hyperdeg" and old in _MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        # A folder's stand-in has an empty path, so that none of its files loads again under the old name.
        today = importlib.import_module(f".{_MOVED[module.__name__.partition('.')[2]]}", "hyperdeg")
        vars(module).update(__getattr__=lambda name: getattr(today, name), __path__=[])


sys.meta_path.append(MovedModules())
