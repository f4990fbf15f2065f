"""To and from other libraries. Each is imported only when its function is called."""

from .arrays import from_hyperedge_index, from_scipy, to_hyperedge_index, to_scipy
from .objects import from_hypergraphx, from_hypernetx, from_xgi, to_hypergraphx, to_hypernetx, to_xgi
from .tables import from_pandas, to_pandas

__all__ = [
    "from_hyperedge_index",
    "from_hypergraphx",
    "from_hypernetx",
    "from_pandas",
    "from_scipy",
    "from_xgi",
    "to_hyperedge_index",
    "to_hypergraphx",
    "to_hypernetx",
    "to_pandas",
    "to_scipy",
    "to_xgi",
]
