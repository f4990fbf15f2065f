"""Random simple hypergraphs with exactly the degrees you ask for.

>>> import hyperdeg as hd
>>> h = hd.generate([3, 2, 2, 2, 1, 1, 1], k=3, seed=7)
>>> h.degrees().tolist()
[3, 2, 2, 2, 1, 1, 1]
"""

from . import _moved as _moved
from . import paper, plot
from ._core import __version__
from ._interop import (
    from_hyperedge_index,
    from_hypergraphx,
    from_hypernetx,
    from_pandas,
    from_scipy,
    from_xgi,
    to_hyperedge_index,
    to_hypergraphx,
    to_hypernetx,
    to_pandas,
    to_scipy,
    to_xgi,
)
from ._io.degree_files import read_degrees
from ._io.formats import read, write, write_communities
from ._model.decision import Decision
from ._model.degrees import Degrees
from ._model.errors import (
    AllocationError,
    FileError,
    HyperdegError,
    HyperdegWarning,
    InputError,
    MissingExtraError,
    NotGraphicError,
    OutOfMemoryError,
    UndecidedError,
)
from ._model.hypergraph import Hypergraph
from ._model.report import Report
from ._verbs.bounds import Bounds, bounds
from ._verbs.decide import decide
from ._verbs.generate import generate
from ._verbs.instances import fit_sizes, like
from ._verbs.planting import CommunitySizes
from ._verbs.randomize import randomize, randomize_many
from ._verbs.stream import Stream, stream
from ._verify import Verification, verify

__all__ = [
    "AllocationError",
    "Bounds",
    "CommunitySizes",
    "Decision",
    "Degrees",
    "FileError",
    "HyperdegError",
    "HyperdegWarning",
    "Hypergraph",
    "InputError",
    "MissingExtraError",
    "NotGraphicError",
    "OutOfMemoryError",
    "Report",
    "Stream",
    "UndecidedError",
    "Verification",
    "__version__",
    "bounds",
    "decide",
    "fit_sizes",
    "from_hyperedge_index",
    "from_hypergraphx",
    "from_hypernetx",
    "from_pandas",
    "from_scipy",
    "from_xgi",
    "generate",
    "like",
    "paper",
    "plot",
    "randomize",
    "randomize_many",
    "read",
    "read_degrees",
    "stream",
    "to_hyperedge_index",
    "to_hypergraphx",
    "to_hypernetx",
    "to_pandas",
    "to_scipy",
    "to_xgi",
    "verify",
    "write",
    "write_communities",
]
