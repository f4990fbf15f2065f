"""`decide`."""

import math
import numbers
import time

from .._core import plan
from .._model.checks import bad_value
from .._model.decision import Decision
from .._model.errors import NotGraphicError
from .._model.job import Progress, running
from .._model.messages import Message
from .._model.roles import Roles
from .._model.seeds import SeedLike
from .._model.sequence import DegreesLike
from .._model.sizes import SizesLike
from .request import as_request


def as_seconds(time_limit: object) -> float:
    """A time limit as a float. None means that there is none."""
    if time_limit is None:
        return math.inf
    if isinstance(time_limit, numbers.Real) and not isinstance(time_limit, bool) and not time_limit < 0:
        seconds = math.inf if time_limit > 1e300 else float(time_limit)  # type: ignore[operator]
        if not math.isnan(seconds):
            return seconds
    raise bad_value("time_limit", time_limit, "use 0 or more seconds, or inf for no limit")


def decide(
    degrees: DegreesLike | Roles,
    k: int | tuple[int, ...] | None = None,
    *,
    sizes: SizesLike | None = None,
    time_limit: float | None = 10,
    seed: SeedLike = 0,
    allow_parallel: bool = False,
    allow_overlap: bool = False,
    threads: int | None = None,
    progress: Progress = False,
) -> Decision:
    """Whether a simple hypergraph with exactly these degrees exists.

    The answer is yes with a verified witness, no with a reason, or undecided: the problem is NP-complete
    for k ≥ 3. For k ≤ 2, and for k = (1, 1), it is always decided. Where a theorem says yes and the
    hypergraph is too large to build, or to build in time, the reason names it and there is no witness.

    Parameters
    ----------
    degrees, k, sizes, allow_overlap
        As for `generate`.
    time_limit
        The seconds to spend, or None for no limit. The call returns within a second after that.
    seed
        Which witness is found. It is fixed by default, so that a call repeats.
    allow_parallel
        Ask only for a hypergraph without loops. The Gale–Ryser condition then always decides.
    threads, progress
        As for `generate`.

    Returns
    -------
    Decision
        ``.graphic`` (True, False, or None for undecided), ``.reason`` and ``.witness``.

    Raises
    ------
    InputError
        The input is malformed. An impossible sequence is an answer, and raises nothing.

    Examples
    --------
    >>> answer = decide([3, 3, 3, 3, 3], k=3)
    >>> answer.graphic, answer.witness
    (True, <Hypergraph: 5 vertices, 5 edges of size 3>)
    >>> print(decide([2, 2, 2, 1], k=3))
    not graphic: degrees sum to 7, which k=3 does not divide; remove 1 or add 2
    """
    seconds, start = as_seconds(time_limit), time.monotonic()
    try:
        request = as_request(degrees, k, sizes, seed, threads, allow_parallel, allow_overlap=allow_overlap)
    except NotGraphicError as error:
        return Decision(False, str(error))
    order = request.order()
    with running(threads, progress, request.sizes.num_edges, "deciding") as job:
        found = plan.decide(request, order, seconds, time.monotonic() - start, job)
    witness = request.result(found["witness"], order) if found["witness"] else None
    return Decision(found["graphic"], Message(found["reason"]), witness)
