"""Many seeds from one."""

import hashlib

from .._seeds import seed_key


def child_seed(seed: int, index: int) -> int:
    """A 63-bit seed for (seed, index), hashed as a pair so that neighbouring seeds share no children."""
    pair = seed_key(seed).to_bytes(16, "little") + index.to_bytes(8, "little")
    return int.from_bytes(hashlib.blake2b(pair, digest_size=8).digest(), "little") >> 1
