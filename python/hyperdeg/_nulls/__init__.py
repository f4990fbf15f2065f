"""Null models: edges of mixed sizes, and uniform samples."""

from .mixed import decide_mixed as decide_mixed
from .mixed import realize_mixed as realize_mixed
from .uniform import randomize, randomize_many

__all__ = ["randomize", "randomize_many"]
