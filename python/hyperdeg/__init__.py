"""Random simple hypergraphs with exactly the degrees you ask for.

>>> import hyperdeg as hd
>>> h = hd.generate([3, 2, 2, 2, 1, 1, 1], k=3, seed=7)
>>> h.degrees().tolist()
[3, 2, 2, 2, 1, 1, 1]
"""

import importlib
from typing import TYPE_CHECKING

from . import _moved as _moved
from ._core import __version__ as __version__

# Each public name, by its module, which loads when one of them is first used. Type checkers read the imports.
_HOMES = {
    "_model.errors": "AllocationError FileError HyperdegError HyperdegWarning InputError MissingExtraError "
    "NotGraphicError OutOfMemoryError UndecidedError",
    "_model.decision": "Decision",
    "_model.degrees": "Degrees",
    "_model.hypergraph": "Hypergraph",
    "_model.report": "Report",
    "_model.roles": "Roles",
    "_verbs.bounds": "Bounds bounds",
    "_verbs.decide": "decide",
    "_verbs.enlarge": "enlarge enlarge_stream",
    "_verbs.generate": "generate",
    "_verbs.instances": "fit_sizes like",
    "_verbs.planting": "CommunitySizes",
    "_verbs.randomize": "randomize randomize_many",
    "_verbs.stream": "Stream stream",
    "_io.degree_files": "read_degrees",
    "_io.formats": "read write write_communities",
    "_verify": "Verification verify",
    "_interop": "from_hyperedge_index from_hypergraphx from_hypernetx from_pandas from_scipy from_xgi "
    "to_hyperedge_index to_hypergraphx to_hypernetx to_pandas to_scipy to_xgi",
}
_PACKAGES = ("paper", "plot")

if TYPE_CHECKING:
    from . import paper as paper, plot as plot  # noqa: I001 (one line a module)
    from ._interop import *  # noqa: F403
    from ._io.degree_files import read_degrees as read_degrees
    from ._io.formats import read as read, write as write, write_communities as write_communities
    from ._model.decision import Decision as Decision
    from ._model.degrees import Degrees as Degrees
    from ._model.errors import *  # noqa: F403
    from ._model.hypergraph import Hypergraph as Hypergraph
    from ._model.report import Report as Report
    from ._model.roles import Roles as Roles
    from ._verbs.bounds import Bounds as Bounds, bounds as bounds
    from ._verbs.decide import decide as decide
    from ._verbs.enlarge import enlarge as enlarge, enlarge_stream as enlarge_stream
    from ._verbs.generate import generate as generate
    from ._verbs.instances import fit_sizes as fit_sizes, like as like
    from ._verbs.planting import CommunitySizes as CommunitySizes
    from ._verbs.randomize import randomize as randomize, randomize_many as randomize_many
    from ._verbs.stream import Stream as Stream, stream as stream
    from ._verify import Verification as Verification, verify as verify
else:
    _HOME_OF = {name: module for module, names in _HOMES.items() for name in names.split()}
    __all__ = sorted([*_HOME_OF, *_PACKAGES, "__version__"])

    def __getattr__(name: str) -> object:
        if name in _PACKAGES:
            return importlib.import_module(f".{name}", __name__)
        if name not in _HOME_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(importlib.import_module(f".{_HOME_OF[name]}", __name__), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*__all__, *(name for name in globals() if name.startswith("__"))})
