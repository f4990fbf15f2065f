from collections.abc import Hashable, Sequence
from typing import final

import numpy as np
from numpy.typing import NDArray

from .._io.spilling import Room
from .._model.job import Job
from .._verify.goal import Goal
from .._verify.mixing import Partition
from .sequences import Ranking, _Edges

__all__ = [
    "Covering",
    "Example",
    "Faults",
    "Findings",
    "Fingerprint",
    "Member",
    "Shapes",
    "Verifier",
    "contacts",
    "count_outside",
    "locate",
    "places",
    "same_edges",
    "shapes",
    "span",
]

@final
class Member:
    vertex: int
    role: int

@final
class Example:
    member: Member
    edge: int
    together: int
    found: int
    wanted: int

@final
class Faults:
    count: int
    examples: list[Example]

@final
class Covering:
    strays: Faults
    wanted_edges: int
    wrong_copies: Faults
    in_order: bool
    has_parallel: bool

@final
class Shapes:
    sizes: dict[int, int]
    kinds: list[list[int]]
    kind_counts: list[int]

@final
class Findings:
    shapes: Shapes
    loops: Faults
    overlaps: Faults
    parallel_edges: int
    parallel_examples: list[list[Member]]
    wrong_degrees: Faults
    strangers: Faults
    covering: Covering | None
    components: int | None

@final
class Verifier:
    def __new__(
        cls,
        goal: Goal,
        original: _Edges | None,
        spare: bool,
        usual_size: int,
        incidences: int,
        room: Room,
        job: Job,
    ) -> Verifier: ...
    def add(self, edges: _Edges, is_all: bool, job: Job) -> None: ...
    def finish(self, goal: Goal, base: int, job: Job) -> Findings: ...
    def close(self) -> None: ...

@final
class Fingerprint:
    def add(
        self, edges: _Edges, labels: list[Hashable] | None, role_names: Sequence[str], job: Job
    ) -> None: ...

def count_outside(edges: _Edges, partition: Partition, first: int, job: Job) -> int: ...
def same_edges(edges: _Edges, others: _Edges, job: Job) -> bool: ...
def contacts(
    members: NDArray[np.uint32], layout: int | NDArray[np.int64], groups: NDArray[np.uint8], job: Job
) -> NDArray[np.float64]: ...
def shapes(edges: _Edges, job: Job) -> Shapes: ...
def span(degrees: Ranking | NDArray[np.int64], job: Job) -> tuple[int, int]: ...
def locate(edges: _Edges, targets: list[list[Member]], job: Job) -> list[list[int]]: ...
def places(edges: _Edges, n: int, job: Job) -> list[list[float]]: ...
