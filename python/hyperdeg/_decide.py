"""`decide`."""

import time

from . import _nulls
from ._checks import edge_size
from ._decide_uniform import decide_uniform
from ._decision import Decision
from ._job import Progress, running
from ._realization.deadline import as_seconds, timed
from ._seeds import SeedLike, resolve_seed
from ._sequence import DegreesLike, as_sequence
from ._sizes import SizesLike, require_k_or_sizes


def decide(
    degrees: DegreesLike,
    k: int | None = None,
    *,
    sizes: SizesLike | None = None,
    time_limit: float | None = 10,
    seed: SeedLike = 0,
    threads: int | None = None,
    progress: Progress = False,
) -> Decision:
    """Whether a simple hypergraph with exactly these degrees exists.

    The answer is yes with a verified witness, no with a reason, or undecided: the problem is NP-complete
    for k ≥ 3. For k ≤ 2 it is always decided. Where a theorem says yes and the hypergraph is too large to
    build, or to build in time, the reason names the theorem and there is no witness. See
    ``docs/deciding.md``.

    Parameters
    ----------
    degrees, k, sizes
        As for `generate`.
    time_limit
        The seconds to spend, or None for no limit. The call returns within a second after that.
    seed
        Which witness is found. It is fixed by default, so that a call repeats.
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
    require_k_or_sizes(k, sizes)
    seconds, start = as_seconds(time_limit), time.monotonic()
    sequence, seed = as_sequence(degrees, threads), resolve_seed(seed)
    if sizes is not None:
        left = max(0.0, seconds - round(time.monotonic() - start, 1))
        return _nulls.decide_mixed(sequence, sizes, seed, left, threads, progress)
    k = edge_size(k)
    with running(threads, progress, sequence.total // k, "deciding") as job:
        return decide_uniform(sequence, k, seed, timed(job, seconds, start))
