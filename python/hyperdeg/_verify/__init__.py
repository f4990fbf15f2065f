"""Checking that a hypergraph is simple and exact."""

from .result import Verification
from .verifying import verify

__all__ = ["Verification", "verify"]
