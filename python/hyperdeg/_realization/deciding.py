"""`decide`."""

import time
from typing import Any

from .._checks import edge_size
from .._decision import Decision
from .._errors import InputError, NotGraphicError, UndecidedError
from .._hypergraph import Hypergraph
from .._job import Job, Progress, running
from .._memory import fits, size_text
from .._seeds import SeedLike, resolve_seed
from .._sequence import DegreeSequence, DegreesLike, as_sequence, require_plausible
from .._verification import verify
from .deadline import as_seconds, poll, timed
from .ladder import realize
from .problem import Problem
from .proofs import proof_of_yes, reduce_or_refute
from .search import refute_by_weights

# Where a theorem already says yes, a witness of over 1 GB is not worth its memory.
_MAX_NEEDLESS_WITNESS = 1 << 28


def decide(
    degrees: DegreesLike,
    k: int | None = None,
    *,
    sizes: Any = None,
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
    from .. import _nulls

    if (k is None) == (sizes is None):
        given = "neither k nor sizes is" if k is None else "both k and sizes are"
        raise InputError(f"{given} given; pass k for edges of one size, or sizes for mixed ones")
    seconds, start = as_seconds(time_limit), time.monotonic()
    sequence, seed = as_sequence(degrees, threads), resolve_seed(seed)
    if k is None:
        left = max(0.0, seconds - round(time.monotonic() - start, 1))
        return _nulls.decide_mixed(sequence, sizes, seed, left, threads, progress)
    k = edge_size(k)
    with running(threads, progress, sequence.total // k, "deciding") as job:
        return decide_uniform(sequence, k, seed, timed(job, seconds, start))


def decide_uniform(sequence: DegreeSequence, k: int, seed: int, job: Job) -> Decision:
    """`decide` for checked input. ``job`` holds the time limit."""
    try:
        require_plausible(sequence, k)
        problem = Problem.of(sequence.histogram, k)
        steps = reduce_or_refute(problem)
    except NotGraphicError as error:
        return Decision(False, str(error))

    too_large = not fits(4 * problem.total)
    if (too_large or problem.total > _MAX_NEEDLESS_WITNESS) and (proof := proof_of_yes(problem, steps)):
        return Decision(True, f"{proof}; this proves it, and the hypergraph is too large to build here")
    try:
        if too_large:
            refute_by_weights(problem, job.quiet())
            needed = size_text(4 * problem.total)
            return Decision(None, f"no theorem settles it, and a witness needs {needed} of memory")
        witness = realize(sequence, k, seed, job, bounded=False)
        _check(witness, sequence, k, job.quiet())
    except NotGraphicError as error:
        return Decision(False, str(error))
    except (UndecidedError, InputError) as obstacle:
        if (proof := proof_of_yes(problem, steps)) is not None:
            return Decision(True, f"{proof}; this proves it, and no witness was built: {obstacle}")
        return Decision(None, str(obstacle))
    route = witness.report and witness.report.route
    return Decision(True, f"a hypergraph with these degrees was built (route: {route}) and verified", witness)


def _check(witness: Hypergraph, sequence: DegreeSequence, k: int, job: Job) -> None:
    # Ranked already, which spares `verify` a second sort.
    unlabelled: Any = DegreeSequence(sequence.degrees, sequence.order)
    result = verify(witness.edges, unlabelled, k=k, threads=job.threads, progress=lambda *_: poll(job))
    if not result.ok:
        raise AssertionError(f"a route built a wrong hypergraph; please report this. {result}")
