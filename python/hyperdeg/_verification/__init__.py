"""Checking that a hypergraph is simple and exact."""

from .result import Verification
from .verify import verify

__all__ = ["Verification", "verify"]
