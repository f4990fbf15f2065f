"""The communities of a folder of parts: a number a vertex as ``.npy``, and their names if they have any."""

import hashlib
import os
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._model.communities import named_communities
from ..text import opened
from .atomic import atomic_file
from .labels import load_json, to_json
from .partition import numbered

NUMBERS, NAMES = "_communities.npy", "_communities.json"
# Among the manifest's parameters, where releases that know no communities pass over it.
DIGEST = "stored_communities_sha256"


@dataclass(frozen=True)
class StoredCommunities:
    numbers: NDArray[np.uint32]
    names: bytes
    """A JSON list, or nothing where the numbers are the names."""

    @classmethod
    def of(cls, communities: Any, n: int) -> "StoredCommunities":
        numbers, names = numbered(communities, n)
        return cls(numbers.astype("<u4", copy=False), b"" if names is None else to_json(names))

    @classmethod
    def load(cls, folder: str, digest: str) -> "StoredCommunities | None":
        """None if they are missing or damaged. The numbers stay on the disk."""
        names = b""
        if os.path.isfile(path := os.path.join(folder, NAMES)):
            with opened(path) as file:
                names = file.read_all(text=False)
        try:
            numbers = np.lib.format.open_memmap(os.path.join(folder, NUMBERS), "r")  # type: ignore[no-untyped-call, unused-ignore]
        except Exception:  # NumPy has no one error for a damaged header.
            return None
        found = cls(np.asarray(numbers), names)
        return found if numbers.dtype == "<u4" and numbers.ndim == 1 and found.digest() == digest else None

    def digest(self) -> str:
        digest = hashlib.sha256(self.numbers.data)
        digest.update(self.names)
        return digest.hexdigest()

    def save(self, folder: str) -> None:
        if self.names:
            with atomic_file(os.path.join(folder, NAMES), len(self.names)) as file:
                file.write(self.names)
        with atomic_file(os.path.join(folder, NUMBERS), self.numbers.nbytes) as file:
            np.save(file, self.numbers)

    def array(self) -> NDArray[Any]:
        return named_communities(self.numbers, load_json(self.names, NAMES)) if self.names else self.numbers
