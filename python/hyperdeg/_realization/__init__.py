"""Deciding and realizing any degree sequence, also where boxes and switches fail."""

from .deciding import decide
from .ladder import realize as realize

__all__ = ["decide"]
