"""Realizing any degree sequence, also where boxes and switches fail, or proving that nothing can."""

from .ladder import MAX_STIRRED, realize

__all__ = ["MAX_STIRRED", "realize"]
