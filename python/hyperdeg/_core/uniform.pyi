from typing import ClassVar, Final, final

import numpy as np
from numpy.typing import NDArray

from .._model.job import Job
from .._verbs.null_model import Rules
from .plan import _Order
from .sequences import _Edges

__all__ = ["BLOCK_BALLS", "Draw", "NullModel", "Sample"]

BLOCK_BALLS: int

@final
class Draw:
    AUTO: ClassVar[Draw]
    EXACT: ClassVar[Draw]
    CHAIN: ClassVar[Draw]

@final
class Sample:
    members: Final[NDArray[np.uint32]]
    shared: Final[int]
    steps: Final[int | None]
    accepted: Final[int]
    needed: Final[int | None]

@final
class NullModel:
    @staticmethod
    def of(edges: _Edges, n: int, rules: Rules, block_balls: int, job: Job) -> NullModel | None: ...
    def sample(
        self, seeds: list[int], draw: Draw, steps: int | None, order: _Order | None, job: Job
    ) -> list[Sample]: ...
