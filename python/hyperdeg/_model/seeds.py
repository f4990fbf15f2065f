"""From whatever ``numpy.random.default_rng`` takes to one integer that repeats a run."""

import hashlib
import secrets
from typing import Any, TypeAlias

import numpy as np

from .errors import InputError
from .messages import given

SeedLike: TypeAlias = Any
"""None, an int, a sequence of ints, a SeedSequence, a BitGenerator or a Generator."""

# JavaScript and jq would round a longer seed to another valid one.
_DRAWN_BITS = 53


def resolve_seed(seed: SeedLike) -> int:
    """The integer that stands for ``seed``. A generator is advanced, as any draw from it would."""
    if seed is None:
        return secrets.randbits(_DRAWN_BITS)
    if isinstance(seed, (int, np.integer)) and seed >= 0:
        return int(seed)
    try:
        return int(np.random.default_rng(seed).integers(2**63)) >> (63 - _DRAWN_BITS)
    except (TypeError, ValueError):
        raise InputError(
            f"the seed is {given(seed)}; use a non-negative integer, a numpy.random.Generator, or None"
        ) from None


def seed_key(seed: int) -> int:
    """The 128 bits of a resolved seed that the Rust core takes."""
    if seed < 2**128:
        return seed
    digest = hashlib.blake2b(seed.to_bytes((seed.bit_length() + 7) // 8, "little"), digest_size=16)
    return int.from_bytes(digest.digest(), "little")


def child_seed(seed: int, index: int) -> int:
    """A seed for (seed, index), hashed as a pair so that neighbouring seeds share no children."""
    pair = seed_key(seed).to_bytes(16, "little") + index.to_bytes(8, "little")
    return int.from_bytes(hashlib.blake2b(pair, digest_size=8).digest(), "little") >> (64 - _DRAWN_BITS)
