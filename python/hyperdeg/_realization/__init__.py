"""Deciding and realizing any degree sequence, also where boxes and switches fail."""

from .ladder import realize as realize

__all__: list[str] = []
