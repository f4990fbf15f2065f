"""Random simple hypergraphs with exactly the degrees you ask for.

>>> import hyperdeg as hd
>>> h = hd.generate([3, 2, 2, 2, 1, 1, 1], k=3, seed=7)
>>> h.degrees().tolist()
[3, 2, 2, 2, 1, 1, 1]
"""

from . import _degree_files, _formats, _libraries, _nulls, _verification, paper
from ._bounds import Bounds, bounds
from ._core import __version__
from ._decide import decide
from ._decision import Decision
from ._degree_files import *  # noqa: F403
from ._degrees import Degrees
from ._errors import (
    AllocationError,
    FileError,
    HyperdegError,
    HyperdegWarning,
    InputError,
    MissingExtraError,
    NotGraphicError,
    UndecidedError,
)
from ._formats import *  # noqa: F403
from ._generate import generate
from ._hypergraph import Hypergraph
from ._libraries import *  # noqa: F403
from ._nulls import *  # noqa: F403
from ._report import Report
from ._stream import Stream, stream
from ._verification import *  # noqa: F403

__all__ = [
    "AllocationError",
    "Bounds",
    "Decision",
    "Degrees",
    "FileError",
    "HyperdegError",
    "HyperdegWarning",
    "Hypergraph",
    "InputError",
    "MissingExtraError",
    "NotGraphicError",
    "Report",
    "Stream",
    "UndecidedError",
    "__version__",
    "bounds",
    "decide",
    "generate",
    "paper",
    "stream",
]
__all__ += _degree_files.__all__
__all__ += _formats.__all__
__all__ += _libraries.__all__
__all__ += _nulls.__all__
__all__ += _verification.__all__
