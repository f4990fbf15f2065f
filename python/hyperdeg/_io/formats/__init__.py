"""Hypergraph files: one module a format, each with a ``scan`` and, where it can be written, a ``write``."""

from .atomic import atomic_file as atomic_file
from .batch import Batch as Batch
from .partition import write_communities
from .reading import read
from .reading import scan as scan
from .writing import write

__all__ = ["read", "write", "write_communities"]
